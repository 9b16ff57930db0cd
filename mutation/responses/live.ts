import type { Exchange } from '../../core/exchange.js';
import type { Test } from '../../suites/test.js';
import { mutated, operationOf, type Mutant } from './mutant.js';
import type { Outcome } from './outcome.js';
import type { RecordedJob } from './recording.js';
import { stageWith } from './stage-with.js';
import type { Lane, Theatre } from './theatre.js';

/** What held in time in the recording, and does not hold after this, is taken never to hold. */
const patienceFor = (recordedMs: number): number => 250 + 4 * recordedMs;

/** Runs a job against the app, with the mutant put into every response of its operation. */
export async function judgeLive(
  mutant: Mutant | undefined,
  { job, tests }: RecordedJob,
  lane: Lane,
  theatre: Theatre,
): Promise<Outcome> {
  let outcome: Outcome = { status: 'survived' };
  let [position, hasOwnFailure] = [0, false];
  const alter = (exchange: Exchange): Exchange => {
    const { response } = exchange;
    if (!mutant || response?.status !== mutant.status) return exchange;
    const operation = operationOf({ ...exchange, operation: theatre.contract?.judge(exchange).operation });
    return operation === mutant.operation
      ? { ...exchange, response: mutated(mutant, response) ?? response }
      : exchange;
  };
  const wrap = (test: Test): Test => ({
    ...test,
    run: async (context) => {
      const { stage, log } = context;
      const altered = stageWith(stage, {
        send: async (request, signal) => alter(await stage.send(request, signal)),
        open: async (request, signal) => {
          const stream = await stage.open(request, signal);
          return { read: async (...until) => alter(await stream.read(...until)) };
        },
      });
      const patienceMs = patienceFor(tests[position]?.result.durationMs ?? 0);
      await test.run({ ...context, stage: test.bug === undefined ? altered : stage, patienceMs });
      hasOwnFailure = log.hasFailed;
    },
  });
  await theatre.perform(job, lane, {
    wrap,
    onResult: (test, { status, failures: [failure] }) => {
      if (test.skip !== undefined) return true;
      // A mutant can lead a collection on another path, with more turns than were recorded.
      const by = tests[position++] ?? tests.at(-1);
      if (status !== 'failed' || test.bug !== undefined || !by) return true;
      outcome = {
        status: 'killed',
        by,
        isByContract: !hasOwnFailure && failure?.check !== undefined,
        failure,
      };
      return false;
    },
  });
  return outcome;
}
