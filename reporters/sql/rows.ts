import type { Results, TestResult } from '../../core/results.js';
import { answeredExchanges, timingOf } from '../timings.js';
import { describeFailure } from '../wording.js';
import type { DETAIL, RESUME, Row } from './tables.js';

const hundredths = (milliseconds: number): number => Math.round(milliseconds * 100) / 100;

export function resumeRow({ run, summary, tests, missedGates = [] }: Results): Row<typeof RESUME> {
  const timing = timingOf(answeredExchanges(tests));
  return {
    run_id: run.id,
    collection: run.name,
    started_at: new Date(run.startedAt).toISOString().replace('T', ' ').replace('Z', ''),
    duration_ms: Math.round(run.durationMs),
    complete: Number(summary.complete),
    passed: summary.passed,
    failed: summary.failed,
    skipped: summary.skipped,
    known_bugs: summary.knownBugs,
    missed_gates: missedGates.length,
    requests: tests.reduce((sum, { exchanges }) => sum + exchanges.length, 0),
    ms_avg: timing.count > 0 ? hundredths(timing.average) : null,
    ms_p95: timing.count > 0 ? hundredths(timing.p95) : null,
    commit_sha: run.commit ?? null,
    branch: run.branch ?? null,
  };
}

export function detailRow(test: TestResult, index: number, runId: string): Row<typeof DETAIL> {
  const failing = test.failures.find((failure) => failure.exchange !== undefined)?.exchange;
  const exchange = test.exchanges[failing ?? -1] ?? test.exchanges.at(-1);
  const response = exchange?.response;
  // Some imports know of a response but not its size, or even its status.
  const isSizeKnown = response && !(response.body.partial === 'omitted' && response.body.size === 0);
  return {
    run_id: runId,
    position: index + 1,
    suite: test.suite,
    test: test.name,
    status: test.status,
    failure: test.failures.length > 0 ? test.failures.map(describeFailure).join('\n') : null,
    method: exchange?.request.method ?? null,
    url: exchange?.request.url ?? null,
    response_code: response && response.status > 0 ? response.status : null,
    response_time: response ? hundredths(exchange.durationMs) : null,
    response_size: isSizeKnown ? response.body.size : null,
  };
}
