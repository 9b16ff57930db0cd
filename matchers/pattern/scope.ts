import type { Json } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import type { Template, Variables } from '../../core/template.js';
import type { Mismatch, Mismatches } from '../mismatch.js';
import type { Mistake } from '../verdict.js';
import type { Vocabulary } from './vocabulary.js';

export const MAX_DEPTH = 200;

export interface PatternOptions {
  vocabulary?: Vocabulary | undefined;
  /** Whether `{{name}}` is filled in. */
  placeholders?: boolean | undefined;
  /** Whether objects may have other keys, at any depth. */
  open?: boolean | undefined;
  /** Whether values are text without types, as in headers, XML and CSV. */
  untyped?: boolean | undefined;
  /** Whether it may have been written for PHP Matcher, which lets some pointless patterns pass. */
  compatible?: boolean | undefined;
  report: (mistake: Mistake) => void;
}

/** The options in force at one place of a pattern. */
export interface Scope extends PatternOptions {
  path: Path;
  depth: number;
  /** Compiles a pattern that stands inside this one. */
  compile: (template: Template, scope: Scope) => Matcher;
}

/** A compiled part of a pattern. */
export interface Matcher {
  match: (value: Json, variables: Variables) => Mismatches;
  /** What to show as expected. */
  shown: (variables: Variables) => Pick<Mismatch, 'expected' | 'isPattern'>;
  /** Whether the value may be absent. */
  optional?: boolean;
}

/** A mistake `offset` characters into the text that is being read. */
export class PatternError extends Error {
  constructor(
    message: string,
    readonly offset = 0,
    readonly fix?: string,
  ) {
    super(message);
  }
}

export function inside(scope: Scope, step: string | number): Scope {
  return { ...scope, path: [...scope.path, step], depth: scope.depth + 1 };
}

export function complain(scope: Scope, message: string, details: Partial<Mistake> = {}): void {
  scope.report({ ...details, path: scope.path, message });
}

/** Reports what PHP Matcher accepts, though it cannot mean what its author thought. */
export function doubt(scope: Scope, message: string, details: Partial<Mistake> = {}): void {
  if (scope.compatible !== true) complain(scope, message, details);
}

/** Stands in for a pattern with a mistake, so that it can never pass. */
export function broken(message: string): Matcher {
  return { match: (actual) => [{ path: [], message, actual }], shown: () => ({}) };
}

/** Runs `compile`, and turns a `PatternError` into a reported mistake. */
export function reportingErrors(scope: Scope, compile: () => Matcher): Matcher {
  try {
    return compile();
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    complain(scope, error.message, { offset: error.offset, fix: error.fix });
    return broken(error.message);
  }
}
