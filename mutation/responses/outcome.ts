import type { Failure } from '../../core/results.js';
import type { RecordedTest } from './recording.js';

export type Outcome =
  | { status: 'survived' }
  | { status: 'killed'; by: RecordedTest; isByContract: boolean; failure: Failure | undefined }
  | { status: 'ignored'; reason: string };

/** What a recording cannot tell: the mutant changes what a test asks next. */
export const NEEDS_APP = { status: 'needs-app' } as const;

export type ReplayOutcome = Outcome | typeof NEEDS_APP;
