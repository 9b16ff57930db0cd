import type { Failure, Results, TestResult } from '../core/results.js';
import { groupBy } from '../core/grouping.js';
import { describeGate, verdictOf } from './verdict.js';
import { describeFailure, shorten, withVisibleControls } from './wording.js';

type Attributes = Record<string, string | number | undefined>;

const MAX_MESSAGE_LENGTH = 500;
const MAX_TEXT_LENGTH = 20_000;

/**
 * A run as JUnit XML, for Jenkins, GitLab and GitHub. A known bug is a skipped test there.
 *
 * @example writeAtomically('junit.xml', junitXml(results));
 */
export function junitXml(results: Results): string {
  const { run, tests } = results;
  const timestamp = new Date(run.startedAt).toISOString().slice(0, 19);
  const suites = Array.from(
    groupBy(tests, ({ suite }) => suite),
    ([name, members]) => {
      const time = seconds(members.reduce((sum, test) => sum + test.durationMs, 0));
      const attributes = { name, ...countsOf(members, 0), time, timestamp, file: members[0]?.file };
      return parent('testsuite', attributes, testCases(members), 1);
    },
  );
  const problems = problemsOf(results);
  if (problems.length > 0) {
    const cases = problems.map(({ name, message }) =>
      parent('testcase', { name, classname: run.name, time: 0 }, [leaf('error', { message }, message)], 2),
    );
    suites.push(
      parent('testsuite', { name: run.name, ...countsOf([], cases.length), time: 0, timestamp }, cases, 1),
    );
  }
  const counts = countsOf(tests, problems.length);
  const root = parent('testsuites', { name: run.name, ...counts, time: seconds(run.durationMs) }, suites, 0);
  return `<?xml version="1.0" encoding="UTF-8"?>\n<!-- Written by Indenture -->\n${root}\n`;
}

/** JUnit has no word for a run that stopped, was empty or missed a gate, and would show each as green. */
function problemsOf(results: Results): { name: string; message: string }[] {
  const message = whyUnfinished(results);
  return [
    ...(message === undefined ? [] : [{ name: 'every test had its turn', message }]),
    ...(results.missedGates ?? []).map((missed) => ({
      name: `the ${missed.gate} gate`,
      message: describeGate(missed),
    })),
  ];
}

function whyUnfinished(results: Results): string | undefined {
  const { run, summary } = results;
  if (!summary.complete)
    return `the run did not finish${run.stoppedBecause ? `: ${run.stoppedBecause}` : ''}`;
  // A shard may be empty by chance; the merged run is judged as a whole.
  return verdictOf(results).outcome === 'empty' && !run.shard ? 'no test ran' : undefined;
}

function countsOf(tests: readonly TestResult[], errors: number): Attributes {
  return {
    tests: tests.length + errors,
    failures: tests.filter(({ status }) => status === 'failed').length,
    errors,
    skipped: tests.filter(({ status }) => status === 'skipped' || status === 'known-bug').length,
  };
}

function testCases(tests: readonly TestResult[]): string[] {
  // GitLab keeps only one test of a name, which could hide a failure behind a pass.
  const taken = new Set<string>();
  const repeats = new Map<string, number>();
  return tests.map((test) => {
    let name = test.name;
    while (taken.has(name)) {
      const repeat = (repeats.get(test.name) ?? 1) + 1;
      repeats.set(test.name, repeat);
      name = `${test.name} (${repeat})`;
    }
    taken.add(name);
    const attributes = {
      name,
      classname: test.suite,
      file: test.file,
      line: test.line || undefined,
      assertions: test.checks.length,
      time: seconds(test.durationMs),
    };
    return parent('testcase', attributes, outcomeOf(test), 2);
  });
}

function outcomeOf(test: TestResult): string[] {
  if (test.status === 'passed') return [];
  if (test.status === 'skipped') return [leaf('skipped', { message: test.skipReason })];
  const [first] = test.failures;
  const text = test.failures.map((failure) => explain(failure, test)).join('\n\n');
  if (test.status === 'known-bug')
    return [leaf('skipped', { message: `known bug ${test.bug ?? ''}`.trim() }, text)];
  const message = shorten(first ? describeFailure(first) : 'failed', MAX_MESSAGE_LENGTH);
  return [leaf('failure', { message, type: first?.subject ?? 'failure' }, text)];
}

function explain(failure: Failure, test: TestResult): string {
  const exchange = test.exchanges[failure.exchange ?? -1];
  const line = failure.line ?? test.line;
  return [
    describeFailure(failure),
    failure.expected !== undefined && `  expected: ${failure.expected}`,
    failure.actual !== undefined && `  actual: ${failure.actual}`,
    exchange &&
      `  ${exchange.request.method} ${exchange.request.url} -> ${exchange.response?.status ?? 'no response'}`,
    `  at ${test.file}${line > 0 ? `:${line}` : ''}`,
    failure.output,
  ]
    .filter(Boolean)
    .join('\n');
}

const seconds = (milliseconds: number): string => (milliseconds / 1000).toFixed(3);

function parent(name: string, attributes: Attributes, children: readonly string[], depth: number): string {
  if (children.length === 0) return leaf(name, attributes);
  const newLine = `\n${'  '.repeat(depth)}`;
  const inside = children.map((child) => `${newLine}  ${child}`).join('');
  return `<${name}${attributeText(attributes)}>${inside}${newLine}</${name}>`;
}

function leaf(name: string, attributes: Attributes, text = ''): string {
  const start = `<${name}${attributeText(attributes)}`;
  return text === ''
    ? `${start}/>`
    : `${start}>${escape(shorten(text, MAX_TEXT_LENGTH), /[&<>\r]/g)}</${name}>`;
}

function attributeText(attributes: Attributes): string {
  return Object.entries(attributes)
    .map(([key, value]) => (value === undefined ? '' : ` ${key}="${escape(String(value), /[&<>"\t\n\r]/g)}"`))
    .join('');
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function escape(text: string, special: RegExp): string {
  return withVisibleControls(text).replace(
    special,
    (found) => ENTITIES[found] ?? `&#${found.charCodeAt(0)};`,
  );
}
