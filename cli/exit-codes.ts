import type { Results } from '../core/results.js';
import { verdictOf } from '../reporters/verdict.js';

export const EXIT = {
  ok: 0,
  /** A test failed or a gate was missed. */
  failed: 1,
  /** Bad usage, bad input, no test found, or the app would not start. */
  badInput: 2,
} as const;

/** The exit code that says what the reports say. */
export function exitCodeOf(results: Results): number {
  const { outcome } = verdictOf(results);
  // A shard may be empty by chance; the merged run is judged as a whole.
  if (outcome === 'empty') return results.run.shard ? EXIT.ok : EXIT.badInput;
  return outcome === 'passed' ? EXIT.ok : EXIT.failed;
}
