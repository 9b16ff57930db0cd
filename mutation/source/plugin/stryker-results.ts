import {
  DryRunStatus,
  MutantRunStatus,
  TestStatus,
  type CompleteDryRunResult,
  type MutantRunResult,
  type TestResult,
} from '@stryker-mutator/api/test-runner';
import type { Secrets } from '../../../core/redaction/secrets.js';
import type { Baseline, MeasuredJob } from './baseline.js';
import type { TrialResult } from './trial.js';

/** Every worker has the same jobs in the same order. */
const idOf = (job: MeasuredJob, { jobs }: Baseline): string => String(jobs.indexOf(job));

/**
 * To Stryker, a job is one test. Its incremental mode takes a test to be the lines from its position to the
 * next one's, which would miss a change in a background, an outline or a hook. With no position, it is the file.
 */
export function dryRunResultOf(baseline: Baseline, isIncremental: boolean): CompleteDryRunResult {
  const tests = baseline.jobs.map(
    (
      {
        job: {
          suite,
          tests: [first],
        },
        durationMs,
      },
      index,
    ): TestResult => {
      const own = suite.isolation === 'test' ? first : undefined;
      return {
        id: String(index),
        name: own ? `${suite.name} › ${own.name}` : suite.name,
        status: TestStatus.Success,
        timeSpentMs: Math.ceil(durationMs),
        fileName: suite.file,
        startPosition: own && !isIncremental ? { line: own.line - 1, column: 0 } : undefined,
      };
    },
  );
  const perTest = Object.fromEntries(baseline.jobs.map(({ coverage }, index) => [String(index), coverage]));
  return { status: DryRunStatus.Complete, tests, mutantCoverage: { static: baseline.once, perTest } };
}

export function mutantRunResultOf(
  { objection, jobs }: TrialResult,
  baseline: Baseline,
  secrets: Secrets,
): MutantRunResult {
  if (!objection) return { status: MutantRunStatus.Survived, nrOfTests: jobs };
  const reason = secrets.mask(objection.reason);
  if (objection.kind === 'timeout') return { status: MutantRunStatus.Timeout, reason };
  const killedBy = objection.by ? [idOf(objection.by.job, baseline)] : [];
  return { status: MutantRunStatus.Killed, killedBy, failureMessage: reason, nrOfTests: jobs };
}
