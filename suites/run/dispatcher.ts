import type { Secrets } from '../../core/redaction/secrets.js';
import type { TestResult } from '../../core/results.js';
import { Companions } from '../companions.js';
import type { Contract } from '../contract.js';
import type { Janitor } from '../stage/janitor.js';
import type { Stages } from '../stage/stages.js';
import type { Suite, Test } from '../test.js';
import { Worker, type Dispatch, type Job } from './worker.js';

/** What shares state stays together; every other test is a job of its own. */
export function jobsOf(suites: readonly Suite[]): Job[] {
  return suites.flatMap((suite) =>
    suite.isolation === 'suite'
      ? { suite, tests: suite.tests }
      : suite.tests.map((test) => ({ suite, tests: [test] })),
  );
}

export interface DispatchOptions {
  contract: Contract | undefined;
  secrets: Secrets;
  bail: boolean;
  signal: AbortSignal;
  /** Gets each result as its test ends, and gives what is to be kept of it. */
  keep(result: TestResult, test: Test): TestResult;
}

/** Hands the jobs to the stages as they come free. `close` must be called. */
export class Dispatcher {
  /** In the order in which they are handed out. */
  readonly jobs: readonly Job[];
  /** Those of each worker. */
  readonly #companions: Companions[];
  readonly #results: Map<Job, TestResult[]>;
  #taken = 0;
  #leftWorkUndone = false;
  #mustStop = false;

  constructor(jobs: readonly Job[], workers: number, janitor: Janitor) {
    this.#results = new Map(jobs.map((job) => [job, []]));
    this.#companions = jobs.slice(0, workers).map(() => new Companions(janitor));
    // A sequence is long and cannot be split, so it should not be left for the end.
    const rank = ({ suite }: Job): number => (suite.sequence ? 0 : 1);
    this.jobs = workers > 1 ? jobs.toSorted((one, other) => rank(one) - rank(other)) : jobs;
  }

  get workerCount(): number {
    return this.#companions.length;
  }

  /** Lets each of the first sequences start what it needs, beside the worker that will take it. */
  warmUp(): void {
    const sequences = this.jobs.flatMap(({ suite }) => suite.sequence ?? []);
    for (const [index, companions] of this.#companions.entries()) sequences[index]?.warmUp(companions);
  }

  /** In the order of the files, whichever worker was quicker. */
  get results(): TestResult[] {
    return [...this.#results.values()].flat();
  }

  /** Whether a test that should have run was not started. */
  get leftWorkUndone(): boolean {
    return this.#leftWorkUndone;
  }

  /** Ends when every worker has, and only then throws what stopped one of them. */
  async run(stages: Stages, options: DispatchOptions): Promise<void> {
    const { contract, secrets, signal, bail } = options;
    const dispatch: Dispatch = {
      data: stages.data,
      contract,
      secrets,
      signal,
      mayGoOn: () => !(this.#leftWorkUndone ||= this.#mustStop || signal.aborted),
      hasMoreJobs: () => this.#taken < this.jobs.length,
      report: (job, test, result) => {
        this.#results.get(job)?.push(options.keep(result, test));
        this.#mustStop ||= bail && result.status === 'failed';
      },
    };
    const workers = stages.all
      .slice(0, this.workerCount)
      .map((stage, index) => new Worker(stage, this.#companions[index] as Companions, dispatch));
    await allSettledOrThrow(workers.map((worker) => this.#work(worker)));
  }

  async close(): Promise<void> {
    await Promise.all(this.#companions.map((companions) => companions.close()));
  }

  async #work(worker: Worker): Promise<void> {
    try {
      for (let job; !this.#leftWorkUndone && (job = this.jobs[this.#taken++]);) await worker.run(job);
    } catch (error) {
      this.#mustStop = true;
      throw error;
    } finally {
      await worker.companions.close();
    }
  }
}

/** `Promise.all` would let the tear-down begin while the others are still at work. */
export async function allSettledOrThrow(tasks: Promise<void>[]): Promise<void> {
  for (const outcome of await Promise.allSettled(tasks))
    if (outcome.status === 'rejected') throw outcome.reason;
}
