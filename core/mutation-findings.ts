import type { FileEdit } from './edit-file.js';

/** A response mutant that no test noticed, as the parts of a sentence. */
export interface Survivor {
  operation: string;
  status: number;
  /** What can be wrong, such as "`price`". */
  subject: string;
  /** Ends "… can be", such as "null". */
  effect: string;
  /** Higher is worse. */
  harm: number;
  /** Of a request that gets such a response. */
  file: string;
  line: number;
}

/** The expectations that would kill survivors. */
export interface Tightening {
  /** The YAML suites that get some, by their absolute paths. */
  changes: FileEdit[];
  /** How many expectations that is. */
  additions: number;
  snippets: Snippet[];
}

/** Lines for a person to add to a request that is not edited for them. */
export interface Snippet {
  file: string;
  line: number;
  lines: string[];
}
