import type { Exchange } from '../../core/exchange.js';
import type { Json } from '../../core/json.js';
import { TestLog } from '../../suites/test-log.js';
import { NEEDS_APP, type ReplayOutcome } from './outcome.js';
import type { RecordedJob, RecordedTest } from './recording.js';
import type { Alteration } from './tape.js';
import type { Lane, Theatre } from './theatre.js';

/** A replay waits for nothing, so a test that takes this much longer than it did is caught in a loop. */
export const timeForReplay = (recordedMs: number): number => 2000 + 2 * recordedMs;

/** Runs a job's tests against their tapes, with the exchanges altered. */
export async function replay(
  { tests }: RecordedJob,
  alter: Alteration,
  lane: Lane,
  theatre: Theatre,
): Promise<ReplayOutcome> {
  const { signal, secrets } = theatre.options;
  const captures = new Map<string, Json>();
  for (const recorded of tests) {
    const { test, tape, result } = recorded;
    const playback = tape.play(alter);
    const common = { stage: playback.stage, companions: lane.companions };
    const log = new TestLog();
    await test.prepare?.({ ...common, secrets, signal });
    const controller = new AbortController();
    const timer = setTimeout(() => controller.abort(), timeForReplay(result.durationMs));
    try {
      await test.run({ ...common, log, captures, signal: controller.signal, patienceMs: 0 });
    } catch (error) {
      log.failOn(error, test.line);
    } finally {
      clearTimeout(timer);
    }
    if (controller.signal.aborted || playback.hasDiverged(log.hasFailed)) return NEEDS_APP;
    // A known bug fails with or without the mutant.
    if (log.hasFailed && result.status === 'passed')
      return { status: 'killed', by: recorded, isByContract: false, failure: log.failures[0] };
  }
  return { status: 'survived' };
}

/** The first way in which an altered exchange breaks the contract. */
export function judgeByContract(
  test: RecordedTest,
  exchange: Exchange,
  { contract }: Theatre,
): ReplayOutcome | undefined {
  const verdicts = test.test.followsContract ? (contract?.judge(exchange).verdicts ?? []) : [];
  const [failure] = verdicts.flatMap(({ failures }) => failures);
  return failure && { status: 'killed', by: test, isByContract: true, failure };
}
