import { UserError } from '../../../core/errors.js';
import type { Baseline, MeasuredJob } from './baseline.js';
import type { Testbed } from './testbed.js';
import { Trials, type Objection, type Subject, type TrialResult } from './trial.js';

export interface Case extends Subject {
  /** Asked only about a mutant that has survived in the running app. */
  mayBeRemembered: () => boolean;
}

/** Chooses the quickest trial that can be trusted with a mutant. */
export class Judge {
  readonly #baseline: Baseline;
  readonly #trials: Trials;
  /** Mutants come in the order of the code, so the job that noticed one is likely to notice the next. */
  #lastObjector: MeasuredJob | undefined;
  /** Why each job, or else the start, last failed under a static mutant. */
  readonly #lastReasons = new Map<MeasuredJob | undefined, string>();

  constructor(testbed: Testbed, baseline: Baseline) {
    this.#baseline = baseline;
    this.#trials = new Trials(testbed, baseline);
  }

  /** Throws where a test has begun to fail without any mutant. */
  async judge({ id, hitLimit, mayBeRemembered }: Case): Promise<TrialResult> {
    const { once, isRepeatable } = this.#baseline;
    const subject = { id, hitLimit };
    let result: TrialResult;
    if (!isRepeatable) result = await this.#runInOrder(subject);
    else if (id in once) result = await this.#startWith(subject);
    else result = await this.#switchIn(subject, mayBeRemembered);
    this.#lastObjector = result.objection?.by?.job ?? this.#lastObjector;
    return result;
  }

  async #startWith(subject: Subject): Promise<TrialResult> {
    const jobs = this.#likeliestFirst(this.#baseline.jobs);
    const result = await this.#trials.inNewApp(subject, jobs);
    if (!result.objection) return result;
    const { by, reason } = result.objection;
    // A job that needs another before it, or a file that is damaged, fails in the same way each time.
    const isDoubtful = (this.#lastReasons.get(by?.job) ?? reason) === reason;
    this.#lastReasons.set(by?.job, reason);
    return isDoubtful && (await this.#withoutMutant(jobs, result)) ? this.#runInOrder(subject) : result;
  }

  async #switchIn(subject: Subject, mayBeRemembered: () => boolean): Promise<TrialResult> {
    const { jobs, uneven } = this.#baseline;
    const covering = jobs.filter(({ coverage }) => subject.id in coverage);
    const result = await this.#trials.inRunningApp(subject, this.#likeliestFirst(covering));
    const { objection, hits } = result;
    if (!objection) {
      const isDoubtful = hits === 0 || uneven.has(subject.id) || mayBeRemembered();
      return isDoubtful ? this.#runInOrder(subject) : result;
    }
    // This mutant or an earlier one may have left something in the app's memory that fails every later test.
    const isOwnDoing = hits > 0 || objection.kind === 'timeout';
    return isOwnDoing && (await this.#trials.isWithdrawn(objection)) ? result : this.#runInOrder(subject);
  }

  /** Does what `indenture run` would: with the mutant, and if that fails, without. */
  async #runInOrder(subject: Subject): Promise<TrialResult> {
    const { jobs } = this.#baseline;
    const result = await this.#trials.inNewApp(subject, jobs);
    if (!result.objection) return result;
    const objection = await this.#withoutMutant(jobs, result);
    if (objection) {
      throw new UserError(
        'a test that passed at first now fails without any mutant, so no score would be true',
        {
          output: objection.reason,
          fix: 'it may be flaky, or depend on a file or a service that a test or a mutant has changed and no reset reaches',
        },
      );
    }
    return result;
  }

  /** Repeats a trial in a new app, as far as it got. */
  async #withoutMutant(jobs: readonly MeasuredJob[], trial: TrialResult): Promise<Objection | undefined> {
    return (await this.#trials.inNewApp(undefined, jobs.slice(0, Math.max(1, trial.jobs)))).objection;
  }

  #likeliestFirst(jobs: readonly MeasuredJob[]): MeasuredJob[] {
    const rank = (job: MeasuredJob): number => job.durationMs / (job === this.#lastObjector ? 10 : 1);
    return jobs.toSorted((one, other) => rank(one) - rank(other));
  }
}
