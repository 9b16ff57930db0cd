import type { Exchange } from '../../core/exchange.js';
import { startSandbox } from '../../suites/postman/replay/sandbox-thread.js';
import { changeBetween } from '../../suites/postman/response-change.js';
import type { TurnScripts } from '../../suites/postman/script-record.js';
import { NEEDS_APP, type ReplayOutcome } from './outcome.js';
import { durationOf, type RecordedJob } from './recording.js';
import { timeForReplay } from './replay.js';
import type { Lane } from './theatre.js';

const NO_SCRIPTS: TurnScripts = { before: [], request: '', after: [] };
const scriptsOfJobs = new WeakMap<RecordedJob, TurnScripts[]>();

/** Runs a collection's scripts on its recording. Newman has its own HTTP client, so no tape could stand in for the app. */
export async function replayScripts(
  job: RecordedJob,
  altered: ReadonlyMap<Exchange, Exchange>,
  { companions }: Lane,
): Promise<ReplayOutcome> {
  const { tests } = job;
  const turns = scriptsOfJobs.get(job) ?? tests.map(({ scripts }) => scripts ?? NO_SCRIPTS);
  scriptsOfJobs.set(job, turns);
  const changes = tests.flatMap(({ sightings }, turn) =>
    sightings.flatMap(({ exchange, position }) => {
      const response = altered.get(exchange)?.response;
      return response ? { turn, exchange: position, ...changeBetween(exchange.response, response) } : [];
    }),
  );
  const verdict = await companions.of(startSandbox).judge(turns, changes, timeForReplay(durationOf(job)));
  if (verdict.status === 'passed') return { status: 'survived' };
  const by = verdict.status === 'failed' && tests[verdict.turn];
  if (!by) return NEEDS_APP;
  const failure = { path: '', message: verdict.message, line: by.test.line };
  return { status: 'killed', by, isByContract: false, failure };
}
