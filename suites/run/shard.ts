import { createHash } from 'node:crypto';
import { relative, sep } from 'node:path';
import type { Shard } from '../../core/results.js';
import type { Suite, Test } from '../test.js';
import { jobsOf } from './dispatcher.js';
import type { Job } from './worker.js';

/**
 * One shard's part of the suites. The shards are consecutive stretches of about the same number of tests,
 * so that each needs few suites' data. A job, whose tests share state, goes whole to where its middle falls.
 *
 * @example takeShard(suites, { index: 2, total: 3 }, config.folder).suites;
 */
export function takeShard(
  suites: readonly Suite[],
  { index, total }: Shard,
  folder: string,
): { suites: Suite[]; shard: Shard } {
  const jobs = jobsOf(suites);
  const whole = jobs.reduce((sum, job) => sum + weightOf(job), 0);
  const own = new Set<Test>();
  let before = 0;
  for (const job of jobs) {
    const middle = before + weightOf(job) / 2;
    if (Math.floor((middle * total) / whole) === index - 1) for (const test of job.tests) own.add(test);
    before += weightOf(job);
  }
  return {
    suites: suites
      .map((suite) => ({ ...suite, tests: suite.tests.filter((test) => own.has(test)) }))
      .filter(({ tests }) => tests.length > 0),
    shard: { index, total, of: digestOf(jobs, folder) },
  };
}

const weightOf = ({ suite, tests }: Job): number => tests.length * (suite.sequence?.iterations ?? 1);

/** Shards that split different lists would leave tests out in silence, so the merge compares this. */
function digestOf(jobs: readonly Job[], folder: string): string {
  const hash = createHash('sha256');
  for (const job of jobs) {
    const file = relative(folder, job.suite.file).replaceAll(sep, '/');
    hash.update(JSON.stringify([file, weightOf(job), job.tests.map(({ name }) => name)]));
  }
  return hash.digest('hex').slice(0, 12);
}
