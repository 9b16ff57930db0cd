import type { MutationTestResult } from 'mutation-testing-report-schema/api';
import type { Config } from '../core/config.js';
import type { Secrets } from '../core/redaction/secrets.js';
import type { DataOptions } from '../suites/stage/data-sets.js';
import type { Suite } from '../suites/test.js';

/** Judges one kind of mutant. Secrets are still in its report. When interrupted, it cleans up and throws. */
export type Mutate = (options: MutateOptions) => Promise<MutationTestResult>;

export interface MutateOptions extends DataOptions {
  config: Config;
  /** With only their chosen tests. */
  suites: Suite[];
  /** How `suites` were chosen, for another process that has to load the same. */
  choice: SuiteChoice;
  workers: number | undefined;
  signal: AbortSignal;
  /** Must learn every secret that the report may hold. */
  secrets: Secrets;
  progress: MutationProgress;
}

export interface SuiteChoice {
  /** As they were typed, from the current folder. None stands for the config's suites. */
  paths: string[];
  grep: RegExp | undefined;
  tags: string[] | undefined;
}

export interface MutationProgress {
  /** What the run is busy with from now on, such as "Judging 120 mutants". */
  activity(description: string): void;
  /** How far that activity has come. */
  advance(done: number, total: number): void;
}
