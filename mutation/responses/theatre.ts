import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { TestResult } from '../../core/results.js';
import { Companions } from '../../suites/companions.js';
import type { Contract } from '../../suites/contract.js';
import { contractOf } from '../../suites/run/configured-contract.js';
import { allSettledOrThrow, jobsOf } from '../../suites/run/dispatcher.js';
import { Worker, type Job } from '../../suites/run/worker.js';
import type { LiveStage } from '../../suites/stage/live-stage.js';
import { defaultWorkerCount, Stages } from '../../suites/stage/stages.js';
import type { Test } from '../../suites/test.js';
import type { MutateOptions } from '../options.js';

/** A stage, and what the formats keep beside it. */
export interface Lane {
  stage: LiveStage;
  companions: Companions;
}

export interface Performance {
  /** Gives the test to run in place of each of the job's. */
  wrap(test: Test): Test;
  /** Gets each test as the job has it, with its result. False ends the job there. */
  onResult(test: Test, result: TestResult): boolean;
}

/** Stages that stay up while jobs are run on them again and again. */
export class Theatre {
  readonly jobs: Job[];
  contract: Contract | undefined;
  readonly #stages: Stages;
  #lanes: Lane[] = [];

  private constructor(readonly options: MutateOptions) {
    this.jobs = jobsOf(options.suites);
    this.#stages = new Stages(options.config, options.secrets);
  }

  /** Starts the stages, hands them to `work`, and stops them however that ends. */
  static async use<Result>(
    options: MutateOptions,
    work: (theatre: Theatre) => Promise<Result>,
  ): Promise<Result> {
    const theatre = new Theatre(options);
    try {
      await theatre.#start();
      return await work(theatre);
    } finally {
      await Promise.all(theatre.#lanes.map(({ companions }) => companions.close())).finally(() =>
        theatre.#stages.close(),
      );
    }
  }

  dataOf({ suite }: Job): ReturnType<Stages['data']['of']> {
    return this.#stages.data.of(suite.fixtures);
  }

  /** Does the work for each item on the lane that is free first, and gives the results in the items' order. */
  async inLanes<Item, Result>(
    items: readonly Item[],
    work: (item: Item, lane: Lane) => Promise<Result>,
  ): Promise<Result[]> {
    const { signal, progress } = this.options;
    const results: Result[] = [];
    const queue = items.entries();
    let [done, hasThrown] = [0, false];
    const workOn = async (lane: Lane): Promise<void> => {
      for (const [index, item] of queue) {
        // Replays never wait for anything, so a signal would get no turn.
        if (index % 50 === 0) await nextTurn();
        if (hasThrown || signal.aborted) return;
        results[index] = await work(item, lane).catch((error: unknown) => {
          hasThrown = true;
          throw error;
        });
        progress.advance((done += 1), items.length);
      }
    };
    await allSettledOrThrow(this.#lanes.map(workOn));
    signal.throwIfAborted();
    return results;
  }

  /** Runs a job against the app, as `indenture run` does. */
  async perform({ suite, tests }: Job, lane: Lane, performance: Performance): Promise<void> {
    const { signal, secrets } = this.options;
    const originals = new Map<Test, Test>();
    const wrap = (test: Test): Test => {
      const wrapped = performance.wrap(test);
      originals.set(wrapped, test);
      return wrapped;
    };
    const { sequence } = suite;
    const turns = function* (): Generator<Test, void> {
      for (const test of sequence?.turns(tests) ?? []) yield wrap(test);
    };
    let goesOn = true;
    const worker = new Worker(lane.stage, lane.companions, {
      data: this.#stages.data,
      contract: this.contract,
      secrets,
      signal,
      // Only verdicts count. How long a test may wait is for `wrap` to say.
      patienceFor: () => undefined,
      mayGoOn: () => goesOn && !signal.aborted,
      hasMoreJobs: () => true,
      report: (_job, test, result) =>
        void (goesOn = performance.onResult(originals.get(test) ?? test, result)),
    });
    await worker.run(
      sequence
        ? { suite: { ...suite, sequence: { ...sequence, turns } }, tests }
        : { suite, tests: tests.map(wrap) },
    );
  }

  async #start(): Promise<void> {
    const { config, suites, signal, workers = defaultWorkerCount(config.settings) } = this.options;
    const stages = this.#stages;
    setMaxListeners(0, signal);
    await stages.prepare(suites, Math.min(workers, this.jobs.length), this.options, signal);
    this.#lanes = stages.all.map((stage) => ({ stage, companions: new Companions(stages.janitor) }));
    const firstData = this.jobs.map((job) => this.dataOf(job));
    await allSettledOrThrow(stages.all.map((stage, index) => stage.start(firstData[index], signal)));
    this.contract = stages.all[0] && (await contractOf(config, stages.all[0], signal));
  }
}
