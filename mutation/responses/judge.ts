import type { Exchange } from '../../core/exchange.js';
import type { TestResult } from '../../core/results.js';
import { refuseFailedTests } from '../red-suite.js';
import type { FoundMutant, Site } from './find-mutants.js';
import { judgeLive } from './live.js';
import { mutated } from './mutant.js';
import { NEEDS_APP, type Outcome, type ReplayOutcome } from './outcome.js';
import { failedIn, recordJob, type RecordedJob } from './recording.js';
import { judgeByContract, replay } from './replay.js';
import { replayScripts } from './replay-scripts.js';
import type { Lane, Theatre } from './theatre.js';

/** Tells for each mutant whether a test notices it: on the recording where that can tell, and else against the app. */
export class Judge {
  /** How many times a job had to go back to the app. */
  liveRuns = 0;
  readonly #theatre: Theatre;
  readonly #replayable = new Map<RecordedJob, Promise<boolean>>();
  readonly #lastJobs = new Map<Lane, RecordedJob>();

  constructor(theatre: Theatre) {
    this.#theatre = theatre;
  }

  async judge(mutant: FoundMutant, lane: Lane): Promise<Outcome> {
    const theatre = this.#theatre;
    const altered = new Map<Exchange, Exchange>();
    const alter = ({ sighting: { exchange } }: Site): void =>
      void altered.set(exchange, {
        ...exchange,
        response: mutated(mutant, exchange.response) ?? exchange.response,
      });

    const undecided: RecordedJob[] = [];
    for (const [job, sites] of byJob(mutant.sites)) {
      sites.forEach(alter);
      const outcome = await this.#replay(job, altered, lane);
      if (outcome.status === 'killed') return outcome;
      if (outcome.status !== 'survived') undecided.push(job);
    }
    for (const { test, sighting } of mutant.sites) {
      const outcome = judgeByContract(test, altered.get(sighting.exchange) ?? sighting.exchange, theatre);
      if (outcome?.status === 'killed') return outcome;
    }
    for (const job of undecided) {
      await this.#clearMemory(job, lane);
      this.liveRuns += 1;
      const outcome = await judgeLive(mutant, job, lane, theatre);
      if (outcome.status === 'killed') return outcome;
    }
    return { status: 'survived' };
  }

  async #replay(
    job: RecordedJob,
    altered: ReadonlyMap<Exchange, Exchange>,
    lane: Lane,
  ): Promise<ReplayOutcome> {
    if (job.job.suite.sequence) return replayScripts(job, altered, lane);
    if (this.#lastJobs.get(lane) !== job) await this.#clearMemory(job, lane);
    if (!(await this.#canReplay(job, lane))) return NEEDS_APP;
    return replay(job, (exchange) => altered.get(exchange) ?? exchange, lane, this.#theatre);
  }

  /**
   * A test that sends the time or a random value cannot pass even on its unchanged recording.
   * One that leaves something behind, as with a write of its own `fetch`, passes there only once.
   */
  #canReplay(job: RecordedJob, lane: Lane): Promise<boolean> {
    const passes = (): Promise<boolean> => this.#passesUnchanged(job, lane);
    const known = this.#replayable.get(job) ?? passes().then((hasPassed) => hasPassed && passes());
    this.#replayable.set(job, known);
    return known;
  }

  /** Test files keep values, as with Pactum's `stores`. One from an earlier mutant could fail the job under every later one. */
  async #clearMemory(job: RecordedJob, lane: Lane): Promise<void> {
    const { suite, tests } = job.job;
    if (suite.sequence || !tests.some(({ prepare }) => prepare)) return;
    this.#lastJobs.set(lane, job);
    const failures = async (): Promise<TestResult[]> =>
      failedIn([await recordJob(job.job, lane, this.#theatre)]);
    if ((await this.#passesUnchanged(job, lane)) || (await failures()).length === 0) return;
    await lane.companions.close();
    const failed = await failures();
    this.#theatre.options.signal.throwIfAborted();
    refuseFailedTests(
      failed,
      ' when run apart from the others',
      'tests that build on each other need `isolation: suite`',
    );
  }

  async #passesUnchanged(job: RecordedJob, lane: Lane): Promise<boolean> {
    return (await replay(job, (exchange) => exchange, lane, this.#theatre)).status === 'survived';
  }
}

function byJob(sites: readonly Site[]): Map<RecordedJob, Site[]> {
  const groups = new Map<RecordedJob, Site[]>();
  for (const site of sites) groups.set(site.job, [...(groups.get(site.job) ?? []), site]);
  return groups;
}
