import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { basename } from 'node:path';
import type { Config } from '../../core/config.js';
import { messageOf } from '../../core/errors.js';
import { concealTest, redactResults } from '../../core/redaction/redact-results.js';
import type { Secrets } from '../../core/redaction/secrets.js';
import { summarize, type Results, type TestResult } from '../../core/results.js';
import type { Contract } from '../contract.js';
import type { DataOptions } from '../stage/data-sets.js';
import { defaultWorkerCount, Stages } from '../stage/stages.js';
import type { Suite } from '../test.js';
import { contractOf } from './configured-contract.js';
import { allSettledOrThrow, Dispatcher, jobsOf } from './dispatcher.js';
import { revisionOf } from './revision.js';

export interface RunOptions extends DataOptions {
  workers: number | undefined;
  bail: boolean;
  /** Aborting it ends the run early, with the results so far. Its reason says why. */
  signal: AbortSignal;
  secrets: Secrets;
  progress: Progress;
  /** Stages that outlive the run, for the caller to close. Those that run already are used as they are. */
  keptStages?: Stages;
}

export interface Progress {
  /** What the run is busy with before its tests, such as "Starting the app". */
  preparing(activity: string): void;
  starting(tests: number, workers: number): void;
  /** Secrets that are only known by their value are still in it. */
  testEnded(result: TestResult): void;
}

export interface RunOutcome {
  results: Results;
  /** What stopped the run after its tests had begun. */
  error?: unknown;
}

/** Seeds, starts the stages, runs the suites, and stops all again. Throws where no test could begin. */
export async function runSuites(
  suites: readonly Suite[],
  config: Config,
  options: RunOptions,
): Promise<RunOutcome> {
  const { secrets, signal, progress, seed, now, workers = defaultWorkerCount(config.settings) } = options;
  const [startedAt, started] = [new Date().toISOString(), performance.now()];
  const revision = revisionOf(config.folder);
  const stages = options.keptStages ?? new Stages(config, secrets);
  const dispatcher = new Dispatcher(jobsOf(suites), workers, stages.janitor);
  // Every worker listens.
  setMaxListeners(0, signal);
  let contract: Contract | undefined;
  let error: unknown;
  try {
    contract = await setUp(stages, suites, dispatcher, config, options);
    if (suites.length > 0) progress.starting(expectedCount(suites), dispatcher.workerCount);
    const keep = (result: TestResult): TestResult => {
      const concealed = concealTest(result, secrets, config.settings.report?.bodies);
      progress.testEnded(concealed);
      return concealed;
    };
    await dispatcher.run(stages, { contract, secrets, bail: options.bail, signal, keep });
  } catch (thrown) {
    if (!signal.aborted && dispatcher.results.length === 0) throw thrown;
    if (!signal.aborted) error = thrown;
  } finally {
    await dispatcher.close().finally(() => (options.keptStages ? undefined : stages.close()));
  }

  const tests = dispatcher.results;
  const bailed = dispatcher.leftWorkUndone ? 'a test failed, and --bail was given' : undefined;
  const cause: unknown = signal.aborted ? signal.reason : error;
  const stoppedBecause = cause === undefined ? bailed : messageOf(cause);
  const durationMs = Math.round(performance.now() - started);
  const results: Results = {
    version: 1,
    run: {
      id: randomUUID(),
      name: runNameOf(suites, config),
      startedAt,
      durationMs,
      seed,
      now: now.toISOString(),
      ...(await revision),
      stoppedBecause,
    },
    summary: summarize(tests, stoppedBecause === undefined),
    tests,
    coverage: contract?.coverage(tests.flatMap(({ exchanges }) => exchanges)),
  };
  return { results: redactResults(results, secrets), error };
}

export function runNameOf(suites: readonly Suite[], { settings, folder }: Config): string {
  return settings.name ?? (suites.length === 1 ? suites[0]?.name : undefined) ?? basename(folder);
}

function expectedCount(suites: readonly Suite[]): number {
  return suites.reduce((count, { tests, sequence }) => count + tests.length * (sequence?.iterations ?? 1), 0);
}

async function setUp(
  stages: Stages,
  suites: readonly Suite[],
  dispatcher: Dispatcher,
  config: Config,
  options: RunOptions,
): Promise<Contract | undefined> {
  const { signal, progress } = options;
  const { jobs, workerCount } = dispatcher;
  dispatcher.warmUp();
  progress.preparing('Preparing the data');
  await stages.prepare(suites, workerCount, options, signal);
  progress.preparing('Starting the app');
  const firstData = jobs.slice(0, workerCount).map(({ suite }) => stages.data.of(suite.fixtures));
  await allSettledOrThrow(
    stages.all.slice(0, workerCount).map((stage, index) => stage.start(firstData[index], signal)),
  );
  return stages.all[0] && contractOf(config, stages.all[0], signal);
}
