import type { Path } from '../core/path.js';
import type { Failure } from '../core/results.js';

/** The outcome of one check. It holds when `failures` is empty. */
export interface Verdict {
  /** A sentence for people, such as "The status is 201". */
  description: string;
  /** The entry of the expectation that asked for the check, such as `['hydra', 'totalItems']`. */
  origin: Path;
  failures: Pick<Failure, 'subject' | 'path' | 'message' | 'expected' | 'actual'>[];
}

/** Something wrong with an expectation itself, found when it is compiled. */
export interface Mistake {
  /** From the top of what was compiled. */
  path: Path;
  message: string;
  fix?: string | undefined;
  /** Whether it is in the entry's key rather than its value. */
  inKey?: boolean | undefined;
  /** How many characters into the text it is. */
  offset?: number | undefined;
}
