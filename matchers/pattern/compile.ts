import type { Json } from '../../core/json.js';
import { isTemplateObject, type Template, type Variables } from '../../core/template.js';
import { NO_MISMATCHES, type Mismatches } from '../mismatch.js';
import { compileDocument, compileJsonText, compileXmlText } from './document.js';
import { compileList } from './list-pattern.js';
import { compileLiteral } from './literal.js';
import { compileObject } from './object-pattern.js';
import { noVariables } from './placeholders.js';
import {
  MAX_DEPTH,
  PatternError,
  reportingErrors,
  type Matcher,
  type PatternOptions,
  type Scope,
} from './scope.js';
import { compileString } from './string-pattern.js';

export { failuresOf, type Mismatch, type Mismatches } from '../mismatch.js';
export type { PatternOptions };

export interface Pattern {
  /** Every mismatch. `undefined` is a missing value, which only `optional()` accepts. */
  match(value: Json | undefined, variables?: Variables): Mismatches;
}

/**
 * Compiles a pattern once, to match any number of values. Its mistakes go to `options.report`.
 * @example compilePattern({ id: '@integer@' }, { report }).match({ id: 1 }) // []
 */
export function compilePattern(template: Template, options: PatternOptions): Pattern {
  return compileWith(compileMatcher, template, options);
}

/** As `compilePattern`, but a string may also be the text of a JSON or XML document. */
export function compileDocumentPattern(template: Template, options: PatternOptions): Pattern {
  return compileWith(compileDocument, template, options);
}

/** Compiles lenient JSON. The offsets of its mistakes count from the start of `text`. */
export function compileJsonPattern(text: string, options: PatternOptions): Pattern {
  return compileWith(compileJsonText, text, options);
}

/** Compiles XML text, to match what `readXml` gives. */
export function compileXmlPattern(text: string, options: PatternOptions): Pattern {
  return compileWith(compileXmlText, text, options);
}

function compileWith<Source>(
  compile: (source: Source, scope: Scope) => Matcher,
  source: Source,
  options: PatternOptions,
): Pattern {
  const matcher = compile(source, { ...options, path: [], depth: 0, compile: compileMatcher });
  return {
    match(value, variables = noVariables) {
      if (value !== undefined) return matcher.match(value, variables);
      if (matcher.optional === true) return NO_MISMATCHES;
      return [{ path: [], message: 'the value is missing', ...matcher.shown(variables) }];
    },
  };
}

function compileMatcher(template: Template, scope: Scope): Matcher {
  return reportingErrors(scope, () => {
    if (scope.depth > MAX_DEPTH)
      throw new PatternError(`this is nested deeper than the limit of ${MAX_DEPTH} levels`);
    if (typeof template === 'string') return compileString(template, scope);
    if (Array.isArray(template)) return compileList(template, scope);
    return isTemplateObject(template) ? compileObject(template, scope) : compileLiteral(template, scope);
  });
}
