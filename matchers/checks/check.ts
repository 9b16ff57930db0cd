import type { Exchange, HttpResponse } from '../../core/exchange.js';
import { textOf, type Json } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import type { Failure } from '../../core/results.js';
import { isTemplateObject, LiteralText, type Template, type Variables } from '../../core/template.js';
import { failuresOf, type Mismatches } from '../mismatch.js';
import type { Pattern, PatternOptions } from '../pattern/compile.js';
import { filled, hasPlaceholders, noVariables } from '../pattern/placeholders.js';
import type { Vocabulary } from '../pattern/vocabulary.js';
import type { Mistake, Verdict } from '../verdict.js';

/** A file that an expectation names. */
export interface ExpectationFile {
  text: string;
  /** Reports a mistake `offset` characters into `text`. */
  report(mistake: { message: string; offset: number; fix?: string | undefined }): void;
}

export interface CompileContext {
  vocabulary?: Vocabulary | undefined;
  isGraphql?: boolean | undefined;
  report(mistake: Mistake): void;
  /**
   * Reads a file that the entry at `origin` asks for. `name` counts from the suite's folder, and is
   * already resolved where one schema refers to another. For a file that cannot be read, it throws
   * a `UserError`, or reports that and gives nothing.
   */
  readFile(name: string, origin: Path): ExpectationFile | undefined;
}

export type Answered = Exchange & { response: HttpResponse };

export type Check = (exchange: Answered, variables: Variables) => Verdict[];

/** A check that needs the body to be JSON. */
export interface JsonCheck {
  origin: Path;
  appliesTo?: (response: HttpResponse) => boolean;
  judge: (body: Json, variables: Variables, response: HttpResponse) => Verdict[];
}

export const IN_SUITE = { placeholders: true };

export function verdictOf(
  description: string,
  origin: Path,
  mismatches: Mismatches,
  subject: Failure['subject'] = 'body',
): Verdict {
  return { description, origin, failures: failuresOf(subject, mismatches) };
}

/** The options for a pattern that is written in a suite, at `origin`. */
export function optionsAt(
  origin: Path,
  context: CompileContext,
  more: Partial<PatternOptions> = {},
): PatternOptions {
  const report = (mistake: Mistake): void =>
    context.report({ ...mistake, path: [...origin, ...mistake.path] });
  return { ...IN_SUITE, vocabulary: context.vocabulary, report, ...more };
}

export function wholeBodyCheck(
  description: string,
  origin: Path,
  pattern: Pick<Pattern, 'match'>,
): JsonCheck {
  return {
    origin,
    judge: (body, variables) => [verdictOf(description, origin, pattern.match(body, variables))],
  };
}

const TYPE_PHRASES = new Map([
  ['@string@', 'is text'],
  ['@string@.isNotEmpty()', 'is text that is not empty'],
  ['@string@.isEmail()', 'is an email address'],
  ['@integer@', 'is a whole number'],
  ['@double@', 'is a number with a fraction'],
  ['@number@', 'is a number'],
  ['@boolean@', 'is true or false'],
  ['@null@', 'is null'],
  ['@uuid@', 'is a UUID'],
  ['@ulid@', 'is a ULID'],
  ['@date@', 'is a date'],
  ['@datetime@', 'is a date and time'],
  ['@*@', 'is present'],
  ['@wildcard@', 'is present'],
]);

/**
 * The end of a sentence about a value: "is 48", "is a whole number". Placeholders stay as they are written,
 * so that no value from a response gets into a description.
 */
export function phraseFor(template: Template): string {
  if (Array.isArray(template) || isTemplateObject(template)) return 'has the expected content';
  if (template instanceof LiteralText) return `is "${template.text}"`;
  if (typeof template !== 'string') return `is ${textOf(template)}`;
  const isPattern = /@[\w*]+@|\|\||^expr\(/.test(template);
  return TYPE_PHRASES.get(template) ?? (isPattern ? `fits ${template}` : `is "${template}"`);
}

/** As `phraseFor`, for an amount: a placeholder is shown as the number that it stands for. */
export function amountPhrase(template: Template, variables: Variables): string {
  const amount = hasPlaceholders(template, IN_SUITE) ? filled(template, IN_SUITE, variables) : undefined;
  return phraseFor(typeof amount === 'number' ? amount : template);
}

/** Reads a setting now, or at each use if it has placeholders. `read` gives nothing for a bad one. */
export function setting<Value>(
  template: Template,
  read: (value: Json) => Value | undefined,
  refuse: () => void,
): (variables: Variables) => Value | undefined {
  if (hasPlaceholders(template, IN_SUITE)) return (variables) => read(filled(template, IN_SUITE, variables));
  const value = read(filled(template, IN_SUITE, noVariables));
  if (value === undefined) refuse();
  return () => value;
}
