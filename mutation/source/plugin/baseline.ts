import { UserError } from '../../../core/errors.js';
import type { TestResult } from '../../../core/results.js';
import type { Job } from '../../../suites/run/worker.js';
import type { Account } from '../agent/messages.cjs';
import { addCoverage } from './switchboard.js';
import type { Testbed } from './testbed.js';

type Coverage = Account['coverage'];

/** Only code that never yields keeps an agent from answering. */
const TIME_TO_ANSWER_MS = 30_000;

export interface MeasuredJob {
  job: Job;
  coverage: Coverage;
  durationMs: number;
  slowestTestMs: number;
  failed: TestResult | undefined;
}

/** How the suites go without a mutant, and which mutants each job reaches. */
export interface Baseline {
  jobs: MeasuredJob[];
  startMs: number;
  slowestRequestMs: number;
  /** What runs only once in a process: as it starts, or on first use. Such a mutant needs a start of its own. */
  once: Coverage;
  /** What runs more often the first time, so that a part of its work may be remembered. */
  uneven: Set<string>;
  /** What a login reaches. Unset where that is not known. */
  login: Coverage | undefined;
  /** False where the tests pass only in an app that has not served them before. */
  isRepeatable: boolean;
}

/** Runs every job twice in one new app: the second time shows what the app has remembered. */
export async function measureBaseline(testbed: Testbed, signal: AbortSignal): Promise<Baseline> {
  const [firstJob] = testbed.jobs;
  if (!firstJob) throw new UserError('no test can notice a mutant: each is skipped or a known bug');
  const gauge = new Gauge(testbed, signal);
  await testbed.stop();
  await gauge.take();
  const started = performance.now();
  await testbed.start(firstJob, signal);
  const startMs = performance.now() - started;
  const once = await gauge.take();
  await testbed.loadContract(signal);
  await gauge.take();

  const first = await gauge.pass();
  const second = first.some(({ failed }) => failed) ? [] : await gauge.pass();
  const isRepeatable = second.length > 0 && !second.some(({ failed }) => failed);
  const [reachedFirst, reachedAgain] = [totalOf(first), isRepeatable ? totalOf(second) : {}];
  const uneven = new Set<string>();
  for (const [id, count] of Object.entries(reachedFirst)) {
    const again = reachedAgain[id];
    if (again === undefined) addCoverage(once, { [id]: count });
    else if (again < count) uneven.add(id);
  }
  const jobs = first.map((measured, index) =>
    withSlowerTimes(measured, isRepeatable ? second[index] : undefined),
  );
  const login = isRepeatable ? await gauge.logins(firstJob) : undefined;
  return { jobs, startMs, slowestRequestMs: gauge.slowestRequestMs, once, uneven, login, isRepeatable };
}

const totalOf = (jobs: readonly MeasuredJob[]): Coverage =>
  jobs.reduce((total, { coverage }) => addCoverage(total, coverage), {});

/** The coverage stays the first's: what only a second time reaches, no real run does. */
function withSlowerTimes(first: MeasuredJob, second: MeasuredJob = first): MeasuredJob {
  return {
    ...first,
    durationMs: Math.max(first.durationMs, second.durationMs),
    slowestTestMs: Math.max(first.slowestTestMs, second.slowestTestMs),
  };
}

/** Reads the agents' counters between the things that it does. */
class Gauge {
  slowestRequestMs = 0;

  constructor(
    readonly testbed: Testbed,
    readonly signal: AbortSignal,
  ) {}

  /** What was reached since the last call. */
  async take(): Promise<Coverage> {
    const accounts = await this.testbed.switchboard.switchTo({ isMeasuring: true }, TIME_TO_ANSWER_MS);
    if (accounts.isStuck)
      throw new UserError('a process of the app is always busy, so no mutant can be switched in it');
    this.slowestRequestMs = Math.max(this.slowestRequestMs, accounts.slowestRequestMs);
    return accounts.coverage;
  }

  async pass(): Promise<MeasuredJob[]> {
    const { testbed, signal } = this;
    const measured: MeasuredJob[] = [];
    for (const job of testbed.jobs) {
      // A token that is kept would hide that this job, too, depends on the login.
      testbed.stage.forgetLogins();
      const started = performance.now();
      const { failed, slowestTestMs } = await testbed.run(job, { signal, learnsSecrets: true });
      const durationMs = performance.now() - started;
      measured.push({ job, failed, durationMs, slowestTestMs, coverage: await this.take() });
    }
    return measured;
  }

  async logins(job: Job): Promise<Coverage | undefined> {
    try {
      await this.testbed.logInAll(job, this.signal);
      return await this.take();
    } catch (error) {
      // An identity may exist only in another suite's fixtures.
      if (error instanceof UserError) return undefined;
      throw error;
    }
  }
}
