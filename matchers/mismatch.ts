import type { Failure } from '../core/results.js';
import { ExactNumber, stringifyJson, type Json } from '../core/json.js';
import { formatPath, type Path } from '../core/path.js';
import type { Verdict } from './verdict.js';

/** One place where a value is not what was expected. */
export interface Mismatch {
  path: Path;
  message: string;
  /** Absent when nothing should be there. */
  expected?: Json | undefined;
  /** Whether `expected` is the text of a pattern rather than a value. */
  isPattern?: boolean | undefined;
  /** Absent when nothing is there. */
  actual?: Json | undefined;
}

export type Mismatches = readonly Mismatch[];

export const NO_MISMATCHES: Mismatches = Object.freeze([]);

/** The same mismatches, seen from further up in the document. */
export function under(path: Path, mismatches: Mismatches): Mismatches {
  if (mismatches.length === 0 || path.length === 0) return mismatches;
  return mismatches.map((mismatch) => ({ ...mismatch, path: [...path, ...mismatch.path] }));
}

/** Names a value for a message. Text is never quoted, because it may be a secret. */
export function kindOf(value: Json): string {
  if (typeof value === 'string') return value === '' ? 'empty text' : 'text';
  if (Array.isArray(value)) return value.length === 0 ? 'an empty list' : 'a list';
  if (value === null || typeof value !== 'object' || value instanceof ExactNumber) return String(value);
  return 'an object';
}

/**
 * Mismatches as the failures of a verdict.
 * @example failuresOf('database', pattern.match(rows, variables))
 */
export function failuresOf(subject: Failure['subject'], mismatches: Mismatches): Verdict['failures'] {
  return mismatches.map(({ path, message, expected, isPattern, actual }) => ({
    subject,
    path: formatPath(path),
    message,
    ...(expected !== undefined && {
      expected: isPattern === true && typeof expected === 'string' ? expected : jsonText(expected),
    }),
    ...(actual !== undefined && { actual: jsonText(actual) }),
  }));
}

function jsonText(value: Json): string {
  try {
    return typeof value === 'object' ? stringifyJson(value) : JSON.stringify(value);
  } catch (error) {
    // JSON.parse reads any depth, but JSON.stringify runs out of stack.
    if (error instanceof RangeError) return '"(nested too deeply to show)"';
    throw error;
  }
}
