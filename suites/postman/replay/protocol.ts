import type { ResponseChange, TurnScripts } from '../script-record.js';

// What a worker and its sandbox thread say to each other. Each question gets one verdict.

export interface Change extends ResponseChange {
  turn: number;
  exchange: number;
}

export interface Question {
  /** Names the recording. */
  run: number;
  /** Sent with the first question about it. */
  turns?: readonly TurnScripts[] | undefined;
  changes: readonly Change[];
}

export type ScriptVerdict =
  | { status: 'passed' }
  | { status: 'failed'; turn: number; message: string }
  /** The collection would go another way than was recorded. */
  | { status: 'unknown' };

export const UNKNOWN = { status: 'unknown' } as const;
