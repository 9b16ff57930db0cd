import { formatDuration } from '../../core/duration.js';
import { coverageTotals, type Results, type TestResult } from '../../core/results.js';
import { cut, failureLines } from './annotations.js';

/** GitHub drops a step's summary that is larger than 1 MiB. */
const MAX_LIST_BYTES = 400_000;
const MAX_LISTED = 50;

export interface Judgement {
  isGreen: boolean;
  headline: string;
  remarks: readonly string[];
  /** The mutation score, where there is one. */
  score?: number | undefined;
}

/**
 * A run as Markdown for the job's page. Users' text stands only in lines of HTML, where Markdown is not read.
 *
 * @example appendFileSync(process.env.GITHUB_STEP_SUMMARY, jobSummary(results, judgement));
 */
export function jobSummary(results: Results, { isGreen, headline, remarks, score }: Judgement): string {
  const { run, summary, tests, coverage } = results;
  const figures = Object.entries({
    Passed: summary.passed,
    Failed: summary.failed,
    'Known bugs': summary.knownBugs,
    Skipped: summary.skipped,
    ...(coverage && { 'Contract coverage': `${coverageTotals(coverage).percent}%` }),
    ...(score !== undefined && { 'Mutation score': `${score}%` }),
    Time: formatDuration(run.durationMs),
  });
  const row = (cells: unknown[]): string => `| ${cells.join(' | ')} |`;
  const blocks = [
    `<h2>${isGreen ? '✅' : '❌'} ${code(run.name)}: ${text(headline)}</h2>`,
    `<p>${remarks.map(text).join(' ')}</p>`,
    [figures.map(([name]) => name), figures.map(() => '--:'), figures.map(([, value]) => value)]
      .map(row)
      .join('\n'),
    ...listOf(
      'Failed',
      tests.filter(({ status }) => status === 'failed'),
    ),
    ...listOf(
      'Known bugs',
      tests.filter(({ status }) => status === 'known-bug'),
    ),
  ];
  return `${blocks.join('\n\n')}\n\n`;
}

function listOf(heading: string, tests: readonly TestResult[]): string[] {
  if (tests.length === 0) return [];
  let bytes = 0;
  const entries = tests
    .slice(0, MAX_LISTED)
    .map(entryOf)
    .filter((entry) => (bytes += Buffer.byteLength(entry)) <= MAX_LIST_BYTES);
  const rest = tests.length - entries.length;
  return [`### ${heading}`, ...entries, ...(rest > 0 ? [`${rest} more are in the reports.`] : [])];
}

function entryOf(test: TestResult): string {
  const { suite, name, file, line, bug, status } = test;
  const title = [
    code(`${suite} › ${name}`),
    `in ${code(line > 0 ? `${file}:${line}` : file)}`,
    ...(bug === undefined ? [] : [`(bug ${code(bug)})`]),
  ];
  const details = failureLines(test).map(text).join('&#10;');
  return `<details${status === 'failed' ? ' open' : ''}><summary>${title.join(' ')}</summary><pre>${details}</pre></details>`;
}

/** In code, GitHub makes no links of addresses, @names and #numbers. */
const code = (content: string): string => `<code>${text(content)}</code>`;

/** A line break could end the HTML, so it is written as an entity too. */
function text(content: string): string {
  return cut(content).replace(/[&<>\p{Cc}]/gu, (character) => `&#${character.charCodeAt(0)};`);
}
