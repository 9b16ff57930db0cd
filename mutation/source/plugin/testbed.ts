import { join } from 'node:path';
import type { Config } from '../../../core/config.js';
import { concealTest } from '../../../core/redaction/redact-results.js';
import type { Secrets } from '../../../core/redaction/secrets.js';
import type { TestResult } from '../../../core/results.js';
import { LiteralText } from '../../../core/template.js';
import { Companions } from '../../../suites/companions.js';
import type { Contract } from '../../../suites/contract.js';
import { contractOf } from '../../../suites/run/configured-contract.js';
import { jobsOf } from '../../../suites/run/dispatcher.js';
import { Worker, type Job } from '../../../suites/run/worker.js';
import type { DataOptions } from '../../../suites/stage/data-sets.js';
import type { LiveStage } from '../../../suites/stage/live-stage.js';
import { Stages } from '../../../suites/stage/stages.js';
import type { Suite, Test } from '../../../suites/test.js';
import { Switchboard } from './switchboard.js';

export interface JobOptions {
  /** Aborting it drops the running test. */
  signal: AbortSignal;
  /** The longest that an `eventually` waits. */
  patienceMs?: number;
  /** Ends the job after this many results. */
  tests?: number;
  /** Whether the exchanges of tests that pass are searched for secrets too. */
  learnsSecrets?: boolean;
}

export interface JobOutcome {
  /** Of the first test that failed. The secrets under their keys are masked in it. */
  failed?: TestResult | undefined;
  /** How many tests had their turn. */
  tests: number;
  slowestTestMs: number;
}

/** A known bug fails with or without a mutant. It runs only where later tests may build on it. */
const canNotice = ({ skip, bug }: Test): boolean => skip === undefined && bug === undefined;

/** One stage whose app has an agent in it, and the jobs that can be run there. */
export class Testbed {
  readonly jobs: Job[];
  readonly switchboard: Switchboard;
  readonly #stages: Stages;
  readonly #companions: Companions;
  #contract: Contract | undefined;

  constructor(
    readonly config: Config,
    readonly suites: readonly Suite[],
    readonly secrets: Secrets,
  ) {
    this.jobs = jobsOf(suites).filter(({ tests }) => tests.some(canNotice));
    const app = config.settings.app && { ...config.settings.app };
    this.#stages = new Stages({ ...config, settings: { ...config.settings, app } }, secrets);
    this.#companions = new Companions(this.#stages.janitor);
    this.switchboard = new Switchboard(join(this.#stages.janitor.folder, 'switchboard'));
    const nodeOptions = app?.env?.NODE_OPTIONS ?? process.env.NODE_OPTIONS ?? '';
    const inherited = nodeOptions instanceof LiteralText ? nodeOptions.text : String(nodeOptions);
    if (app) app.env = { ...app.env, ...this.switchboard.environment(inherited) };
  }

  get stage(): LiveStage {
    return this.#stages.all[0] as LiveStage;
  }

  /** Builds the data. The app is not started yet. */
  async prepare(options: DataOptions, signal: AbortSignal): Promise<void> {
    this.jobs.find(({ suite }) => suite.sequence)?.suite.sequence?.warmUp(this.#companions);
    await this.switchboard.open();
    await this.#stages.prepare(this.suites, 1, options, signal);
  }

  /** Starts the app where it is not running, and puts the job's data in place. */
  async start(job: Job, signal: AbortSignal): Promise<void> {
    await this.stage.takeDeath(false);
    await this.stage.start(this.#stages.data.of(job.suite.fixtures), signal);
  }

  async stop(): Promise<void> {
    await this.stage.stopApp();
    this.switchboard.forgetAgents();
  }

  async loadContract(signal: AbortSignal): Promise<void> {
    this.#contract = await contractOf(this.config, this.stage, signal);
  }

  /** Logs in anew as each identity. Throws where one cannot. */
  async logInAll(job: Job, signal: AbortSignal): Promise<void> {
    await this.stage.reset(this.#stages.data.of(job.suite.fixtures), signal);
    this.stage.forgetLogins();
    for (const name of Object.keys(this.config.settings.auth ?? {}))
      await this.stage.credentialsOf(name, signal);
  }

  /** Resets the data and runs the job, up to its first failure. */
  async run(
    job: Job,
    { signal, patienceMs, tests = Infinity, learnsSecrets }: JobOptions,
  ): Promise<JobOutcome> {
    const { secrets } = this;
    const outcome: JobOutcome = { tests: 0, slowestTestMs: 0 };
    const worker = new Worker(this.stage, this.#companions, {
      data: this.#stages.data,
      contract: this.#contract,
      secrets,
      signal,
      patienceFor: ({ bug }) => (bug === undefined ? patienceMs : 0),
      mayGoOn: () => !outcome.failed && outcome.tests < tests && !signal.aborted,
      hasMoreJobs: () => true,
      report: (_job, test, result) => {
        const hasNoticed = result.status === 'failed' && canNotice(test);
        const concealed = hasNoticed || learnsSecrets ? concealTest(result, secrets, 'none') : undefined;
        if (hasNoticed) outcome.failed = concealed;
        outcome.tests += 1;
        outcome.slowestTestMs = Math.max(outcome.slowestTestMs, result.durationMs);
      },
    });
    await worker.run(job);
    return outcome;
  }

  async close(): Promise<void> {
    // Stryker allows two seconds for this, which is what an app gets to heed SIGTERM.
    const impatience = setTimeout(this.#stages.janitor.cleanUp, 1000);
    try {
      await Promise.all([this.#companions.close(), this.#stages.all[0]?.stopApp()]);
    } finally {
      clearTimeout(impatience);
      this.switchboard.close();
      await this.#stages.close();
    }
  }
}
