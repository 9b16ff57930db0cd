import { formatDuration } from '../../../core/duration.js';
import { UserError } from '../../../core/errors.js';
import { describeFailed } from '../../red-suite.js';
import type { ActiveMutant } from '../agent/messages.cjs';
import type { Baseline, MeasuredJob } from './baseline.js';
import type { Accounts } from './switchboard.js';
import type { Testbed } from './testbed.js';

/** On top of a multiple of what the same work took without a mutant, for a machine that is busy now and then. */
const SPARE_MS = { work: 3000, eventually: 500, request: 100 };
const allowance = (usualMs: number, spareMs: number): number => Math.ceil(3 * usualMs + spareMs);

/** Where a trial ended early. */
export interface Objection {
  kind: 'failure' | 'timeout';
  reason: string;
  /** Unset where the app did not get as far as a test. */
  by?: { job: MeasuredJob; tests: number } | undefined;
}

export interface TrialResult {
  objection: Objection | undefined;
  /** How many jobs ran. */
  jobs: number;
  /** How often the mutant was reached. */
  hits: number;
}

export type Subject = Pick<ActiveMutant, 'id' | 'hitLimit'>;

/** Runs jobs with one mutant or none, within limits that come from the baseline. */
export class Trials {
  /** Whether the running app was started with a mutant. */
  #isTainted = false;

  constructor(
    readonly testbed: Testbed,
    readonly baseline: Baseline,
  ) {}

  /** Switches the mutant on in the app that is running, and off again. */
  async inRunningApp(subject: Subject, jobs: readonly MeasuredJob[]): Promise<TrialResult> {
    const { testbed, baseline } = this;
    if (this.#isTainted) await this.#stop();
    const [first] = jobs;
    if (first) await testbed.start(first.job, new AbortController().signal);
    // A token must neither hide the mutant nor outlive it.
    const touchesLogin = baseline.login === undefined || subject.id in baseline.login;
    if (touchesLogin) testbed.stage.forgetLogins();
    await this.#switchTo(subject, true);
    const result = await this.#conclude(subject, await this.#runJobs(jobs));
    if (touchesLogin) testbed.stage.forgetLogins();
    return result;
  }

  /** Starts the app anew, with the mutant on from its first line. */
  async inNewApp(subject: Subject | undefined, jobs: readonly MeasuredJob[]): Promise<TrialResult> {
    await this.#stop();
    await this.#switchTo(subject, false);
    this.#isTainted = subject !== undefined;
    const [first] = jobs;
    const objection =
      first &&
      (await this.#inTime('the start', this.baseline.startMs, (signal) => this.#start(first, signal)));
    return this.#conclude(subject, objection ? { objection, jobs: 0 } : await this.#runJobs(jobs));
  }

  /** Whether the test that objected is content again, in the same app, now that the mutant is off. */
  async isWithdrawn({ by }: Objection): Promise<boolean> {
    return by !== undefined && (await this.#runJob(by.job, by.tests)) === undefined;
  }

  async #start({ job }: MeasuredJob, signal: AbortSignal): Promise<undefined> {
    await this.testbed.start(job, signal);
  }

  async #stop(): Promise<void> {
    await this.testbed.stop();
    this.#isTainted = false;
  }

  #switchTo(subject: Subject | undefined, outlivesCrash: boolean): Promise<Accounts> {
    const stallMs = allowance(this.baseline.slowestRequestMs, SPARE_MS.request);
    const setting = subject ? { mutant: { ...subject, stallMs, outlivesCrash } } : {};
    return this.testbed.switchboard.switchTo(setting, stallMs + SPARE_MS.work);
  }

  async #runJobs(jobs: readonly MeasuredJob[]): Promise<Omit<TrialResult, 'hits'> & { last?: MeasuredJob }> {
    for (const [index, job] of jobs.entries()) {
      const objection = await this.#runJob(job);
      if (objection) return { objection, jobs: index + 1 };
    }
    return { objection: undefined, jobs: jobs.length, last: jobs.at(-1) };
  }

  async #runJob(job: MeasuredJob, tests = Infinity): Promise<Objection | undefined> {
    const patienceMs = allowance(job.slowestTestMs, SPARE_MS.eventually);
    const by = { job, tests };
    // A job on other fixtures may have to start the app again.
    const objection = await this.#inTime(
      'the test',
      job.durationMs + this.baseline.startMs,
      async (signal) => {
        const outcome = await this.testbed.run(job.job, { signal, patienceMs, tests });
        by.tests = outcome.tests;
        return outcome.failed && { kind: 'failure', reason: describeFailed(outcome.failed) };
      },
    );
    return objection && { ...objection, by };
  }

  async #inTime(
    what: string,
    usualMs: number,
    work: (signal: AbortSignal) => Promise<Objection | undefined>,
  ): Promise<Objection | undefined> {
    const limitMs = allowance(usualMs, SPARE_MS.work);
    const signal = AbortSignal.timeout(limitMs);
    let objection: Objection | undefined;
    try {
      objection = await work(signal);
      if (!signal.aborted) return objection;
    } catch (error) {
      if (error instanceof UserError) objection = { kind: 'failure', reason: error.message };
      else if (!signal.aborted) throw error;
    }
    // It may be half started, or in a loop that no counter sees.
    await this.testbed.stage.stopApp();
    return signal.aborted || !objection
      ? { kind: 'timeout', reason: `${what} did not end within ${formatDuration(limitMs)}` }
      : objection;
  }

  /** Switches the mutant off. What the agents saw explains a failure better than the test can. */
  async #conclude(
    subject: Subject | undefined,
    { objection, jobs, last }: Omit<TrialResult, 'hits'> & { last?: MeasuredJob },
  ): Promise<TrialResult> {
    const { hits, crash, stalled, isStuck } = await this.#switchTo(undefined, false);
    const by = objection?.by ?? (last && { job: last, tests: Infinity });
    const because = (kind: Objection['kind'], reason: string): TrialResult => ({
      objection: { kind, reason, by },
      jobs,
      hits,
    });
    if (isStuck) {
      await this.#stop();
      return because('timeout', 'the app is stuck in a loop');
    }
    if (subject && hits > subject.hitLimit)
      return because('timeout', `an endless loop: the mutant was reached over ${subject.hitLimit} times`);
    if (crash !== undefined) return because('failure', `the app crashed with ${crash}`);
    if (stalled !== undefined && objection) return because('timeout', `${stalled} was never answered`);
    return { objection, jobs, hits };
  }
}
