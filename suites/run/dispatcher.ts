import type { TestResult } from '../../core/results.js';
import { Companions } from '../companions.js';
import type { Contract } from '../contract.js';
import type { Stages } from '../stage/stages.js';
import type { Suite } from '../test.js';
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
  bail: boolean;
  signal: AbortSignal;
  /** Gets each result as its test ends, and gives what is to be kept of it. */
  keep(result: TestResult): TestResult;
}

/** Hands the jobs to the stages as they come free. */
export class Dispatcher {
  readonly #results: Map<Job, TestResult[]>;
  #taken = 0;
  #leftWorkUndone = false;
  #mustStop = false;

  constructor(readonly jobs: readonly Job[]) {
    this.#results = new Map(jobs.map((job) => [job, []]));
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
    const { contract, signal, bail } = options;
    const dispatch: Dispatch = {
      data: stages.data,
      contract,
      signal,
      mayGoOn: () => !(this.#leftWorkUndone ||= this.#mustStop || signal.aborted),
      hasMoreJobs: () => this.#taken < this.jobs.length,
      report: (job, result) => {
        this.#results.get(job)?.push(options.keep(result));
        this.#mustStop ||= bail && result.status === 'failed';
      },
    };
    const workers = stages.all.map((stage) => new Worker(stage, new Companions(stages.janitor), dispatch));
    await allSettledOrThrow(workers.map((worker) => this.#work(worker)));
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
