import { isJsonObject, own, type Json } from '../../core/json.js';
import type { Template } from '../../core/template.js';
import { kindOf, NO_MISMATCHES, under, type Mismatch, type Mismatches } from '../mismatch.js';
import { isNumber, isSameNumber, numericOf } from '../numbers.js';
import { filler } from './placeholders.js';
import type { Matcher, PatternOptions, Scope } from './scope.js';

type Leniency = Pick<PatternOptions, 'open' | 'untyped'>;

/** Matches data: nothing in it, and nothing inserted into it, is a pattern. */
export function compileLiteral(template: Template, scope: Scope): Matcher {
  const expected = filler(template, scope);
  return {
    match: (value, variables) => differences(expected(variables), value, scope),
    shown: (variables) => ({ expected: expected(variables) }),
  };
}

export const missing = (step: string | number, shown: Partial<Mismatch>): Mismatch => ({
  ...shown,
  path: [step],
  message: `the ${typeof step === 'number' ? 'item' : 'key'} is missing`,
});

export const unexpected = (step: string | number, actual: Json | undefined): Mismatch => ({
  path: [step],
  message: `the ${typeof step === 'number' ? 'item' : 'key'} is not expected`,
  actual,
});

/** Every place where two values differ. */
export function differences(expected: Json, actual: Json, leniency: Leniency = {}): Mismatches {
  if (expected === actual) return NO_MISMATCHES;
  const compare = (step: string | number, wanted: Json | undefined, found: Json | undefined): Mismatches => {
    if (wanted === undefined) return [unexpected(step, found)];
    if (found === undefined) return [missing(step, { expected: wanted })];
    return under([step], differences(wanted, found, leniency));
  };
  if (Array.isArray(expected) && Array.isArray(actual)) {
    const longer = expected.length > actual.length ? expected : actual;
    return longer.flatMap((_item, index) => compare(index, expected[index], actual[index]));
  }
  if (isJsonObject(expected) && isJsonObject(actual)) {
    const keys = new Set([...Object.keys(expected), ...(leniency.open === true ? [] : Object.keys(actual))]);
    return [...keys].flatMap((key) => compare(key, own(expected, key), own(actual, key)));
  }
  if (isNumber(expected) && isNumber(actual) && isSameNumber(numericOf(expected), numericOf(actual)))
    return NO_MISMATCHES;
  if (leniency.untyped === true && typeof actual === 'string') {
    if (isWrittenAs(expected, actual)) return NO_MISMATCHES;
    if (isNumber(expected) || typeof expected === 'boolean')
      return [{ path: [], message: `expected ${kindOf(expected)}`, expected, actual }];
  }
  const [wanted, found] = [kindOf(expected), kindOf(actual)];
  const message = wanted === found ? 'the text is different' : `expected ${wanted}, got ${found}`;
  return [{ path: [], message, expected, actual }];
}

function isWrittenAs(expected: Json, text: string): boolean {
  if (expected === null) return text === '';
  if (typeof expected === 'boolean') return text === String(expected);
  // 12.50 is 12.5, but the zip code 01234 is not 1234.
  return (
    isNumber(expected) &&
    /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text) &&
    isSameNumber(numericOf(expected), numericOf(text))
  );
}
