import { formatDuration } from '../../core/duration.js';
import { coverageTotals, type Coverage, type Results } from '../../core/results.js';
import { displayPath } from '../../core/source-file.js';
import { describeGate, verdictOf } from '../verdict.js';
import { counted, formatCount } from '../wording.js';
import { formatFailedTest } from './failed-test.js';
import { colorsFor, oneLine, type Colors } from './style.js';

/** What follows the tests: each failure, the contract's coverage, and the totals. */
export function formatRunSummary(results: Results): string {
  const colors = colorsFor(process.stdout);
  const failed = results.tests.filter(({ status }) => status === 'failed');
  const parts = [
    ...failed.map((test, index) => formatFailedTest(test, index + 1, colors)),
    ...(results.coverage ? [formatCoverage(results.coverage, colors)] : []),
    [formatTotals(results, colors), ...shortfallsOf(results).map((line) => colors.red(line))].join('\n'),
  ];
  return `\n${parts.join('\n\n')}`;
}

/** Why a run without a failed test is not green. */
function shortfallsOf(results: Results): string[] {
  const isEmpty = verdictOf(results).outcome === 'empty' && !results.run.shard;
  return [
    ...(isEmpty ? ['No test ran: all were skipped'] : []),
    ...(results.missedGates ?? []).map(describeGate),
  ];
}

export function formatWrittenFiles(paths: readonly string[]): string {
  const { cyan } = colorsFor(process.stdout);
  const label = (path: string): string => (path.endsWith('.html') ? 'Report: ' : 'Written:');
  return paths.map((path) => `${label(path)} ${cyan(oneLine(displayPath(path)))}`).join('\n');
}

function formatCoverage(coverage: Coverage, { green, yellow, bold }: Colors): string {
  const { hit, total, percent } = coverageTotals(coverage);
  const width = coverage.operations.reduce((widest, { operation }) => Math.max(widest, operation.length), 0);
  const rows = coverage.operations.map(({ operation, statuses }) => {
    const marks = statuses.map(({ status, hits }) =>
      hits > 0 ? green(`✓ ${status}`) : yellow(`○ ${oneLine(status)}`),
    );
    return `  ${oneLine(operation).padEnd(width)}  ${marks.join('  ')}`;
  });
  return [
    `${bold('Contract coverage:')} ${percent}%, ${hit} of ${counted(total, 'documented response')} seen`,
    ...rows,
  ].join('\n');
}

function formatTotals({ summary, run }: Results, { green, red, yellow, dim }: Colors): string {
  const { passed, failed, skipped, knownBugs, assertions, complete } = summary;
  const counts = [
    (complete && passed > 0 ? green : String)(`${formatCount(passed)} passed`),
    failed > 0 && red(`${formatCount(failed)} failed`),
    knownBugs > 0 && yellow(counted(knownBugs, 'known bug')),
    skipped > 0 && `${formatCount(skipped)} skipped`,
  ];
  const details = `(${counted(assertions.passed + assertions.failed, 'check')}, ${formatDuration(run.durationMs)})`;
  const label = run.shard ? `Tests of shard ${run.shard.index}/${run.shard.total}` : 'Tests';
  const totals = `${label}: ${counts.filter(Boolean).join(', ')} ${dim(details)}`;
  return complete
    ? totals
    : `${totals}\n${red('The run is incomplete')}: ${oneLine(run.stoppedBecause ?? 'it stopped early')}`;
}
