import type { Suite, Test } from '../test.js';

export interface Selection {
  /** Tried on "suite › test". */
  grep?: RegExp | undefined;
  /** A test needs one of the plain tags, and none of those that start with `!`. */
  tags?: readonly string[] | undefined;
  /** For files named as `events.yaml:12`: the lines, each inside a test to run. */
  lines?: ReadonlyMap<string, readonly number[]> | undefined;
}

/** The suites with only their selected tests. */
export function selectTests(suites: readonly Suite[], selection: Selection): Suite[] {
  return suites
    .map((suite) => ({ ...suite, tests: selectedOf(suite, selection) }))
    .filter(({ tests }) => tests.length > 0);
}

function selectedOf(suite: Suite, selection: Selection): Test[] {
  const isSelected = (test: Test): boolean => matches(test, suite, selection);
  if (suite.isolation === 'test') return suite.tests.filter(isSelected);
  // Tests that share state cannot run without those before them.
  return suite.tests
    .slice(0, suite.tests.findLastIndex(isSelected) + 1)
    .filter((test) => !isExcluded(test, selection));
}

function matches(test: Test, suite: Suite, selection: Selection): boolean {
  const { grep, tags = [], lines } = selection;
  const wanted = tags.filter((tag) => !tag.startsWith('!'));
  const holds = (line: number): boolean =>
    suite.tests.findLast((other) => other.line <= line)?.line === test.line;
  return (
    (grep?.test(`${suite.name} › ${test.name}`) ?? true) &&
    (wanted.length === 0 || wanted.some((tag) => hasTag(test, tag))) &&
    !isExcluded(test, selection) &&
    (lines?.get(suite.file)?.some(holds) ?? true)
  );
}

const isExcluded = (test: Test, { tags = [] }: Selection): boolean =>
  tags.some((tag) => tag.startsWith('!') && hasTag(test, tag.slice(1)));

/** Gherkin writes a tag with `@`, and YAML without. */
const hasTag = (test: Test, tag: string): boolean => test.tags.includes(tag.replace(/^@/, ''));
