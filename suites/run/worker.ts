import { setTimeout as sleep } from 'node:timers/promises';
import { formatDuration } from '../../core/duration.js';
import type { Json } from '../../core/json.js';
import type { Secrets } from '../../core/redaction/secrets.js';
import type { TestResult } from '../../core/results.js';
import type { Companions } from '../companions.js';
import type { Contract } from '../contract.js';
import { isAnswered } from '../http/transport.js';
import { RunStopper } from '../set-up-errors.js';
import type { DataSets } from '../stage/data-sets.js';
import type { LiveStage } from '../stage/live-stage.js';
import { TestLog } from '../test-log.js';
import type { Suite, Test } from '../test.js';
import { LateWrites } from './late-writes.js';
import { resultOf } from './test-result.js';

/** An app can log an error, or die, just after its last response. */
const LAST_BREATH_MS = 30;

/** Tests that run in order on one stage, after one reset. */
export interface Job {
  suite: Suite;
  tests: Test[];
}

export interface Dispatch {
  data: DataSets;
  contract: Contract | undefined;
  secrets: Secrets;
  /** Aborted when the run is interrupted: the running test is dropped. */
  signal: AbortSignal;
  /** Set where only verdicts count: gives how long a test may wait, and none waits for the app's log. */
  patienceFor?: (test: Test) => number | undefined;
  /** Whether a further test may start. */
  mayGoOn(): boolean;
  hasMoreJobs(): boolean;
  report(job: Job, test: Test, result: TestResult): void;
}

/** What the tests of one job share. */
interface JobState {
  job: Job;
  /** The tests that have not had their turn yet. */
  waiting: Iterator<Test, void>;
  isReset: boolean;
  captures: Map<string, Json>;
}

/** Runs jobs on its stage, and watches over each test: its time, the app's life, and the contract. */
export class Worker {
  readonly #lateWrites: LateWrites;

  constructor(
    readonly stage: LiveStage,
    readonly companions: Companions,
    readonly dispatch: Dispatch,
  ) {
    this.#lateWrites = new LateWrites(stage);
  }

  async run(job: Job): Promise<void> {
    const waiting = (job.suite.sequence?.turns(job.tests) ?? job.tests)[Symbol.iterator]();
    const state: JobState = { job, waiting, isReset: false, captures: new Map() };
    let test = nextOf(waiting);
    while (test && this.dispatch.mayGoOn()) test = await this.#runTest(test, state);
  }

  /** Gives the test that follows, which in a sequence only this one's end can tell. */
  async #runTest(test: Test, state: JobState): Promise<Test | undefined> {
    const { job, waiting } = state;
    const log = new TestLog();
    let durationMs = 0;
    const report = (): void => this.dispatch.report(job, test, resultOf(job.suite, test, log, durationMs));
    if (test.skip !== undefined) {
      report();
      return nextOf(waiting);
    }
    try {
      await this.#getReady(test, state);
      durationMs = await this.#runInTime(test, log, state.captures);
    } catch (error) {
      if (error instanceof RunStopper) {
        log.failSetUp(error.message, { line: test.line, output: error.output });
        report();
      }
      log.failOn(error, test.line);
    }
    if (this.dispatch.signal.aborted) return undefined;
    const following = nextOf(waiting);
    if (!following && !this.dispatch.hasMoreJobs() && this.stage.isWatched) await sleep(LAST_BREATH_MS);
    await this.#lookAfterApp(log);
    for (const { message, output } of this.stage.stubs.takeFaults()) log.failSetUp(message, { output });
    if (job.suite.isolation === 'test')
      await this.#lateWrites.inspect(test, log, () => this.#runAgain(test, state));
    this.#lateWrites.note(test, log);
    this.#checkContract(test, log);
    report();
    return following;
  }

  async #runAgain(test: Test, state: JobState): Promise<TestLog | undefined> {
    const log = new TestLog();
    try {
      await this.#getReady(test, { ...state, isReset: false });
      await this.#runInTime(test, log, new Map());
    } catch (error) {
      log.failOn(error, test.line);
    }
    return this.dispatch.signal.aborted ? undefined : log;
  }

  async #getReady(test: Test, state: JobState): Promise<void> {
    const { stage, companions } = this;
    const { data, secrets, signal } = this.dispatch;
    if (state.isReset) await stage.resume(signal);
    else await stage.reset(data.of(state.job.suite.fixtures), signal);
    state.isReset = true;
    await test.prepare?.({ stage, companions, secrets, signal });
  }

  /** Gives how long the test took. */
  async #runInTime(test: Test, log: TestLog, captures: Map<string, Json>): Promise<number> {
    const started = performance.now();
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    this.dispatch.signal.throwIfAborted();
    const timer = setTimeout(abort, test.timeoutMs);
    this.dispatch.signal.addEventListener('abort', abort);
    try {
      await test.run({
        stage: this.stage,
        companions: this.companions,
        log,
        signal: controller.signal,
        captures,
        patienceMs: this.dispatch.patienceFor?.(test),
      });
    } finally {
      clearTimeout(timer);
      this.dispatch.signal.removeEventListener('abort', abort);
    }
    const durationMs = performance.now() - started;
    if (controller.signal.aborted && !this.dispatch.signal.aborted) {
      const message = `the test took longer than its timeout of ${formatDuration(test.timeoutMs)}`;
      log.fail(message, { line: test.line, output: this.stage.output || undefined });
      // It may be stuck, or finish its work in the middle of the next test.
      await this.stage.stopApp();
    }
    return durationMs;
  }

  async #lookAfterApp(log: TestLog): Promise<void> {
    const death = await this.stage.takeDeath(log.exchanges.some(({ error }) => error !== undefined));
    if (death) {
      log.failSetUp(death.message, { output: death.output || undefined });
      return;
    }
    // The cause of a server error is in the server's log.
    const [first] = log.failures;
    const hasServerError = log.exchanges.some(({ response }) => (response?.status ?? 0) >= 500);
    if (!first || !hasServerError || !this.stage.isWatched || this.dispatch.patienceFor) return;
    await sleep(LAST_BREATH_MS);
    first.output ??= this.stage.output || undefined;
  }

  #checkContract(test: Test, log: TestLog): void {
    const { contract } = this.dispatch;
    if (!contract || !test.followsContract || log.isSetUpBroken) return;
    for (const [position, exchange] of log.exchanges.entries()) {
      if (!isAnswered(exchange) || !exchange.request.url.startsWith(`${this.stage.baseUrl}/`)) continue;
      const { operation, verdicts } = contract.judge(exchange);
      exchange.operation = operation;
      for (const verdict of verdicts)
        log.check(verdict, { exchange: position, line: log.exchangeLines[position] });
    }
  }
}

function nextOf(tests: Iterator<Test, void>): Test | undefined {
  const { done, value } = tests.next();
  return done ? undefined : value;
}
