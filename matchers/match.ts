import { messageOf } from '../core/errors.js';
import { parseJson, type Json } from '../core/json.js';
import { formatPath, valueAt } from '../core/path.js';
import type { Mismatches } from './mismatch.js';
import { compileDocumentPattern, compileJsonPattern, type PatternOptions } from './pattern/compile.js';
import { createVocabulary, type CustomPatterns } from './pattern/vocabulary.js';
import { toJson, toPlain } from './plain-values.js';
import type { Mistake } from './verdict.js';

export interface MatchOptions {
  /** Your own types and expanders. */
  patterns?: CustomPatterns | undefined;
}

export interface Mismatch {
  /** Such as `hydra:member[0].title`. Empty for the whole value. */
  path: string;
  /** The pattern at that place; `undefined` where nothing should be. */
  expected: unknown;
  /** The value at that place; `undefined` where there is none. */
  actual: unknown;
  message: string;
}

export interface MatchResult {
  ok: boolean;
  mismatches: Mismatch[];
}

/**
 * Matches a value against a pattern, and names every mismatch. A malformed pattern never matches.
 * @example match({ id: 7, tags: ['a'] }, { id: '@integer@', tags: ['@string@', '@...@'] }).ok // true
 */
export function match(value: unknown, pattern: unknown, options: MatchOptions = {}): MatchResult {
  return attempt(value, pattern, options).result;
}

/** As `match`, and tells whether anything was compared at all. */
export function attempt(
  value: unknown,
  pattern: unknown,
  options: MatchOptions,
): { result: MatchResult; isMalformed: boolean } {
  const mistakes: Mistake[] = [];
  const template = toJson(pattern, 'pattern', mistakes) ?? null;
  const compiled = compileDocumentPattern(template, optionsFor(options, mistakes));
  const problems = mistakes.map((mistake) => {
    const where = mistake.offset === undefined ? '' : ` at character ${mistake.offset + 1}`;
    return {
      path: mistake.path,
      expected: valueAt(template, mistake.path),
      message: explain(mistake, where),
    };
  });
  const unreadable: Mistake[] = [];
  const json = toJson(value, 'value', unreadable);
  const isMalformed = problems.length + unreadable.length > 0;
  return { result: resultOf(isMalformed ? [...problems, ...unreadable] : compiled.match(json)), isMalformed };
}

/**
 * Matches JSON text against lenient JSON, in which types need no quotes. Numbers of any size stay exact.
 * @example matchJson('{"id": 7}', '{"id": @integer@}').ok // true
 */
export function matchJson(bodyText: string, patternText: string, options: MatchOptions = {}): MatchResult {
  const mistakes: Mistake[] = [];
  const pattern = compileJsonPattern(patternText, optionsFor(options, mistakes));
  const problems = mistakes.map((mistake) => {
    const lines = patternText.slice(0, mistake.offset ?? 0).split('\n');
    const where = ` at line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
    return { path: [], expected: patternText, message: explain(mistake, where) };
  });
  if (problems.length > 0) return resultOf(problems);
  let body: Json;
  try {
    body = parseJson(bodyText.replace(/^\uFEFF/, ''));
  } catch (error) {
    const message = `the text is not JSON: ${messageOf(error)}`;
    return resultOf([{ path: [], expected: patternText, actual: bodyText, message }]);
  }
  try {
    return resultOf(pattern.match(body));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return resultOf([{ path: [], expected: patternText, message: 'the JSON is nested too deeply' }]);
  }
}

function optionsFor({ patterns }: MatchOptions, mistakes: Mistake[]): PatternOptions {
  const vocabulary = patterns === undefined ? undefined : createVocabulary(patterns);
  return { vocabulary, compatible: true, report: (mistake) => mistakes.push(mistake) };
}

function explain({ message, fix }: Mistake, where: string): string {
  return `malformed pattern${where}: ${message}${fix === undefined ? '' : ` (${fix})`}`;
}

function resultOf(found: Mismatches): MatchResult {
  const mismatches = found.map(({ path, expected, actual, message }) => ({
    path: formatPath(path),
    expected: toPlain(expected),
    actual: toPlain(actual),
    message,
  }));
  return { ok: mismatches.length === 0, mismatches };
}
