import type { Exchange } from '../../core/exchange.js';
import type { TurnContext } from '../../suites/postman/collection-run.js';
import type { Test } from '../../suites/test.js';
import { mutated, operationOf, type Mutant } from './mutant.js';
import type { Outcome } from './outcome.js';
import { durationOf, isOfApi, type RecordedJob, type RecordedTest } from './recording.js';
import { stageWith } from './stage-with.js';
import type { Lane, Theatre } from './theatre.js';

/** What held in time in the recording, and does not hold after this, is taken never to hold. */
const patienceFor = (recordedMs: number): number => 250 + 4 * recordedMs;

/** What a mutant makes last this long is taken never to end, which a CI job would notice. */
const timeLimitFor = (recordedMs: number): number => 5000 + 10 * recordedMs;

/** Runs a job against the app, with the mutant put into every response of its operation. */
export async function judgeLive(
  mutant: Mutant,
  recorded: RecordedJob,
  lane: Lane,
  theatre: Theatre,
): Promise<Outcome> {
  const { job, tests } = recorded;
  const limitMs = timeLimitFor(durationOf(recorded));
  let spentMs = 0;
  let outcome: Outcome = { status: 'survived' };
  let [position, hasOwnFailure] = [0, false];
  const alter = (exchange: Exchange): Exchange => {
    const { response } = exchange;
    if (response?.status !== mutant.status || !isOfApi(exchange, lane.stage.baseUrl)) return exchange;
    // Newman has followed a redirect before it tells of it.
    if (job.suite.sequence && response.body.partial === 'omitted') return exchange;
    const operation = operationOf({ ...exchange, operation: theatre.contract?.judge(exchange).operation });
    return operation === mutant.operation
      ? { ...exchange, response: mutated(mutant, response) ?? response }
      : exchange;
  };
  const wrap = (test: Test): Test => ({
    ...test,
    timeoutMs: Math.min(test.timeoutMs, limitMs),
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
      const changed: TurnContext = { ...context, stage: altered, alter, patienceMs };
      await test.run(test.bug === undefined ? changed : { ...context, patienceMs });
      hasOwnFailure = log.hasFailed;
    },
  });
  await theatre.perform(job, lane, {
    wrap,
    onResult: (test, { status, durationMs, failures: [failure] }) => {
      if (test.skip !== undefined) return true;
      // A mutant can lead a collection on another path, with more turns than were recorded.
      const inTurn = tests[position++];
      const isSame = (other: RecordedTest | undefined): boolean =>
        other?.test.line === test.line && other.test.name === test.name;
      const by = isSame(inTurn) ? inTurn : (tests.find(isSame) ?? tests.at(-1));
      spentMs += durationMs;
      const isEndless = inTurn === undefined && spentMs > limitMs;
      if ((status !== 'failed' && !isEndless) || test.bug !== undefined || !by) return true;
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
