import type { Exchange } from '../../core/exchange.js';
import type { Json } from '../../core/json.js';
import { learnSecretsOf } from '../../core/redaction/redact-results.js';
import type { TestResult } from '../../core/results.js';
import type { Variables } from '../../core/template.js';
import type { FixtureValues } from '../../fixtures/seed.js';
import type { Answered } from '../../matchers/checks/check.js';
import { isAnswered } from '../../suites/http/transport.js';
import type { TurnContext } from '../../suites/postman/collection-run.js';
import { reachesScripts, type TurnScripts } from '../../suites/postman/script-record.js';
import type { Job } from '../../suites/run/worker.js';
import type { Test } from '../../suites/test.js';
import { operationOf } from './mutant.js';
import { Tape } from './tape.js';
import type { Lane, Theatre } from './theatre.js';

/** One run of every job against the app. */
export type Recording = RecordedJob[];

export interface RecordedJob {
  job: Job;
  /** Those that ran, in order. */
  tests: RecordedTest[];
}

export interface RecordedTest {
  test: Test;
  result: TestResult;
  tape: Tape;
  /** What stands in for the tape in a Postman collection. */
  scripts?: TurnScripts | undefined;
  /** The API's responses. A test that did not pass has none: it vouches for nothing. */
  sightings: Sighting[];
}

/** A response, with what the test knew when it came. */
export interface Sighting {
  exchange: Answered;
  /** Among the test's exchanges. */
  position: number;
  operation: string;
  /** The line that sent the request. */
  line: number;
  baseUrl: string;
  variables: Variables;
  captures: ReadonlyMap<string, Json>;
  fixtures: FixtureValues | undefined;
}

export function record(theatre: Theatre): Promise<Recording> {
  return theatre.inLanes(theatre.jobs, (job, lane) => recordJob(job, lane, theatre));
}

export async function recordJob(job: Job, lane: Lane, theatre: Theatre): Promise<RecordedJob> {
  const tests: RecordedTest[] = [];
  let finish: ((result: TestResult) => Omit<RecordedTest, 'test' | 'result'>) | undefined;
  const wrap = (test: Test): Test => ({
    ...test,
    run: (context) => {
      const { stage, log } = context;
      const { baseUrl, variables } = stage;
      const tape = new Tape(stage);
      const captures = new Map<Exchange, Map<string, Json>>();
      let scripts: TurnScripts | undefined;
      finish = ({ status }) => {
        tape.keepOnly(log.exchanges);
        const sightings = log.exchanges.flatMap((exchange, position): Sighting[] => {
          const isSeen = !scripts || reachesScripts(scripts, position);
          if (status !== 'passed' || !isSeen || !isOfApi(exchange, baseUrl) || !isAnswered(exchange))
            return [];
          const known = {
            baseUrl,
            variables,
            captures: captures.get(exchange) ?? new Map(),
            fixtures: theatre.dataOf(job)?.fixtures,
          };
          return [
            {
              exchange,
              position,
              operation: operationOf(exchange),
              line: log.exchangeLines[position] ?? test.line,
              ...known,
            },
          ];
        });
        return { tape, scripts, sightings };
      };
      const recording = tape.recording(log, (exchange) => captures.set(exchange, new Map(context.captures)));
      const watched: TurnContext = { ...context, stage: recording, keepScripts: (kept) => (scripts = kept) };
      return test.run(watched);
    },
  });
  const onResult = (test: Test, result: TestResult): boolean => {
    for (const exchange of result.exchanges) learnSecretsOf(exchange, theatre.options.secrets);
    if (test.skip === undefined)
      tests.push({ test, result, ...(finish?.(result) ?? { tape: new Tape(lane.stage), sightings: [] }) });
    finish = undefined;
    return true;
  };
  await theatre.perform(job, lane, { wrap, onResult });
  return { job, tests };
}

/** Without an app or a base URL, a collection names its own hosts. */
export const isOfApi = ({ request }: Exchange, baseUrl: string): boolean =>
  baseUrl === '' || request.url.startsWith(`${baseUrl}/`);

export const durationOf = ({ tests }: RecordedJob): number =>
  tests.reduce((sum, { result }) => sum + result.durationMs, 0);

export function failedIn(recording: Recording): TestResult[] {
  return recording
    .flatMap(({ tests }) => tests.map(({ result }) => result))
    .filter(({ status }) => status === 'failed');
}

/** Each sighting of one recording, with the same request's in another. */
export function* pairsOf(one: Recording, other: Recording): Generator<[Sighting, Sighting]> {
  for (const [jobAt, { tests }] of one.entries()) {
    for (const [testAt, { sightings }] of tests.entries()) {
      for (const [at, sighting] of sightings.entries()) {
        const twin = other[jobAt]?.tests[testAt]?.sightings[at];
        const isAlike =
          twin?.line === sighting.line && twin.exchange.request.method === sighting.exchange.request.method;
        if (isAlike) yield [sighting, twin];
      }
    }
  }
}
