import { UserError } from '../../core/errors.js';
import { textOf } from '../../core/json.js';
import type { Variables } from '../../core/template.js';
import { compilePcre, quoteForPcre } from '../../matchers/formats/pcre.js';
import { NO_MISMATCHES, type Mismatches } from '../../matchers/mismatch.js';
import { PatternError } from '../../matchers/pattern/scope.js';
import { fillStepText } from './step-text.js';

export type TextTest = (actual: string, variables: Variables) => Mismatches;

/** Equality and containment ignore case, as in Mink and Behatch. */
const RELATIONS = {
  'be equal to': (actual: string, expected: string) => actual.toLowerCase() === expected.toLowerCase(),
  contain: (actual: string, expected: string) => actual.toLowerCase().includes(expected.toLowerCase()),
  match: (actual: string, expected: string) => compilePcre(expected)(actual),
};
export type Relation = keyof typeof RELATIONS;

/** "should contain", "should not match" and their kin. */
export function compileTextTest(relation: Relation, isNegated: boolean, written: string): TextTest {
  const fill = (variables: Variables): string =>
    fillStepText(written, relation === 'match' ? (name) => quoteForPcre(textOf(variables(name))) : variables);
  const holds = (actual: string, expected: string): boolean => {
    try {
      return RELATIONS[relation](actual, expected);
    } catch (error) {
      if (!(error instanceof PatternError)) throw error;
      throw new UserError(`this step ${error.message}`, { fix: error.fix });
    }
  };
  // Finds a malformed regular expression while the feature loads.
  holds(
    '',
    fill(() => 'x'),
  );
  const wish = `${isNegated ? 'not ' : ''}${relation}`;
  return (actual, variables) => {
    const expected = fill(variables);
    if (holds(actual, expected) !== isNegated) return NO_MISMATCHES;
    return [{ path: [], message: `it should ${wish} the expected text`, expected, actual }];
  };
}

/** A step and its negation, from a phrase with `should` in it. */
export function withNegation<Made>(
  phrase: string,
  make: (phrase: string, isNegated: boolean) => Made,
): Made[] {
  return [make(phrase, false), make(phrase.replace('should ', 'should not '), true)];
}
