import { UserError } from '../../core/errors.js';
import { suggestOrList } from '../../core/suggest.js';
import type { Suite, Test } from '../test.js';
import { suiteNameOf } from './test-result.js';

export interface Selection {
  /** Tried on "suite › test". */
  grep?: RegExp | undefined;
  /** A test needs one of the plain tags, and none of those that start with `!`. */
  tags?: readonly string[] | undefined;
  /** Postman folders. A collection has already dropped what is outside them; other suites are dropped here. */
  folders?: readonly string[] | undefined;
  /** For files named as `events.yaml:12`: the lines, each inside a test to run. */
  lines?: ReadonlyMap<string, readonly number[]> | undefined;
}

/** The suites with only their selected tests. */
export function selectTests(suites: readonly Suite[], selection: Selection): Suite[] {
  const { folders = [] } = selection;
  refuseUnknownFolders(folders, suites);
  return suites
    .filter(({ sequence }) => folders.length === 0 || sequence)
    .map((suite) => ({ ...suite, tests: selectedOf(suite, selection) }))
    .filter(({ tests }) => tests.length > 0);
}

function refuseUnknownFolders(folders: readonly string[], suites: readonly Suite[]): void {
  const known = new Set(suites.flatMap(({ sequence }) => sequence?.folders ?? []));
  const unknown = folders.find((folder) => !known.has(folder));
  if (unknown === undefined) return;
  throw new UserError(`--folder: no collection has a folder or request \`${unknown}\``, {
    fix: suggestOrList(unknown, known, 'there are'),
  });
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
    test.line <= line && !suite.tests.some((other) => other.line > test.line && other.line <= line);
  return (
    (grep?.test(`${suiteNameOf(suite, test)} › ${test.name}`) ?? true) &&
    (wanted.length === 0 || wanted.some((tag) => hasTag(test, tag))) &&
    !isExcluded(test, selection) &&
    (lines?.get(suite.file)?.some(holds) ?? true)
  );
}

const isExcluded = (test: Test, { tags = [] }: Selection): boolean =>
  tags.some((tag) => tag.startsWith('!') && hasTag(test, tag.slice(1)));

/** Gherkin writes a tag with `@`, and YAML without. */
const hasTag = (test: Test, tag: string): boolean => test.tags.includes(tag.replace(/^@/, ''));
