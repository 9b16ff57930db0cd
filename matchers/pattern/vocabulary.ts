import { types as builtIn } from 'node:util';
import { messageOf, UserError } from '../../core/errors.js';
import { isPlainObject, textOf, type Json } from '../../core/json.js';
import { didYouMean } from '../../core/suggest.js';
import { toPlain } from '../plain-values.js';
import { EXPANDERS, SPECIAL_EXPANDERS, type Expander } from './expanders.js';
import { PatternError } from './scope.js';
import { TYPES, type PatternType } from './types.js';

/** Your own types and expanders. */
export interface CustomPatterns {
  /** `iban` is written `@iban@`. A regular expression accepts the strings that it matches. */
  types?: Record<string, RegExp | CustomChecks['type']>;
  /** `divisibleBy` is written `@integer@.divisibleBy(5)`. */
  expanders?: Record<string, CustomChecks['expander']>;
}

// Declared as methods, so that users may give their parameters narrower types.
interface CustomChecks {
  type(value: unknown): boolean;
  expander(value: unknown, ...args: unknown[]): boolean;
}

export interface Vocabulary {
  types: ReadonlyMap<string, PatternType>;
  expanders: ReadonlyMap<string, Expander>;
}

const FIX = 'write { types: { iban: (value) => … }, expanders: { divisibleBy: (value, divisor) => … } }';

/**
 * Checks what a `patterns` module exports. Throws a `UserError`.
 * @example createVocabulary({ types: { slug: /^[a-z-]+$/ } })
 */
export function createVocabulary(exported: unknown): Vocabulary {
  if (!isPlainObject(exported))
    throw new UserError('custom patterns must be an object with `types` or `expanders`', { fix: FIX });
  for (const key of Object.keys(exported)) {
    if (key === 'types' || key === 'expanders') continue;
    const fix = didYouMean(key, ['types', 'expanders']) ?? FIX;
    throw new UserError(`unknown key \`${key}\` in the custom patterns`, { fix });
  }
  const types = entriesOf(exported, 'types').map(
    ([name, test]) => [name.toLowerCase(), typeOf(name, test)] as const,
  );
  const expanders = entriesOf(exported, 'expanders').map(
    ([name, test]) => [name, expanderOf(name, test)] as const,
  );
  return { types: new Map(types), expanders: new Map(expanders) };
}

function entriesOf(exported: Record<string, unknown>, key: string): [string, unknown][] {
  const group = exported[key] ?? {};
  if (!isPlainObject(group))
    throw new UserError(`\`${key}\` of the custom patterns must be an object`, { fix: FIX });
  const badName = Object.keys(group).find((name) => !/^[a-z][a-z\d]*$/i.test(name));
  if (badName === undefined) return Object.entries(group);
  throw new UserError(`\`${badName}\` cannot be a name in patterns`, {
    fix: 'use letters and digits, a letter first',
  });
}

function typeOf(name: string, test: unknown): PatternType {
  if (Object.hasOwn(TYPES, name.toLowerCase())) throw new UserError(`the type @${name}@ is built in`);
  const wanted = `a valid ${name}`;
  // `search` ignores the position that a global expression remembers.
  if (builtIn.isRegExp(test))
    return { wanted, accepts: (value) => typeof value === 'string' && value.search(test) >= 0 };
  const ask = asking(`@${name}@`, test);
  return { wanted, accepts: (value) => ask([value]) };
}

function expanderOf(name: string, test: unknown): Expander {
  if (Object.hasOwn(EXPANDERS, name) || SPECIAL_EXPANDERS.includes(name))
    throw new UserError(`the expander ${name}() is built in`);
  const ask = asking(`${name}()`, test);
  return {
    parameters: ['...values'],
    build:
      (...values) =>
      (value) =>
        ask([value, ...values]) ? undefined : `${name}(${values.map(textOf).join(', ')}) does not hold`,
  };
}

function asking(label: string, test: unknown): (values: Json[]) => boolean {
  if (typeof test !== 'function')
    throw new UserError(`the custom pattern ${label} must be a function`, { fix: FIX });
  return (values) => {
    let answer: unknown;
    try {
      answer = Reflect.apply(test, undefined, values.map(toPlain));
    } catch (error) {
      throw new PatternError(`${label} threw: ${messageOf(error)}`);
    }
    // A promise is truthy, and would pass every value.
    if (typeof answer !== 'boolean') throw new PatternError(`${label} must return true or false`);
    return answer;
  };
}
