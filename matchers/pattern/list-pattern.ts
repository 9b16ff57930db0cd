import type { Template } from '../../core/template.js';
import { kindOf, type Mismatch } from '../mismatch.js';
import { missing, unexpected } from './literal.js';
import { addUnder } from './object-pattern.js';
import { filled } from './placeholders.js';
import { broken, complain, doubt, inside, type Matcher, type Scope } from './scope.js';

export const ANY_ITEMS = '@...@';
const PREVIOUS = '@array_previous@';
export const PREVIOUS_REPEAT = '@array_previous_repeat@';

export const isListMarker = (item: Template): boolean =>
  item === ANY_ITEMS || item === PREVIOUS || item === PREVIOUS_REPEAT;

export function compileList(template: Template[], scope: Scope): Matcher {
  const matchers = compileItems(template, scope);
  const anyFrom = template.indexOf(ANY_ITEMS);
  const repeatAt = template.indexOf(PREVIOUS_REPEAT);
  const shown: Matcher['shown'] = (variables) => ({ expected: filled(template, scope, variables) });

  const match: Matcher['match'] = (value, variables) => {
    // XML and headers cannot tell a list of one from a single value.
    const items = Array.isArray(value) ? value : scope.untyped === true ? [value] : undefined;
    if (!items)
      return [
        { path: [], message: `expected a list, got ${kindOf(value)}`, ...shown(variables), actual: value },
      ];
    const mismatches: Mismatch[] = [];
    const repeats = repeatAt === -1 ? 0 : Math.max(0, items.length - matchers.length);
    const end = anyFrom === -1 ? Math.max(items.length, matchers.length) : matchers.length;
    for (let index = 0; index < end; index++) {
      const matcher = matchers[index <= repeatAt ? index : Math.max(repeatAt, index - repeats)];
      const item = items[index];
      if (item === undefined) {
        if (matcher && matcher.optional !== true) mismatches.push(missing(index, matcher.shown(variables)));
      } else if (anyFrom === -1 || index < anyFrom) {
        if (matcher) addUnder(mismatches, index, matcher.match(item, variables));
        else mismatches.push(unexpected(index, item));
      }
    }
    return mismatches;
  };
  return { match, shown };
}

/** A matcher for each position, and none where `@...@` stands. */
function compileItems(template: Template[], scope: Scope): (Matcher | undefined)[] {
  const matchers: (Matcher | undefined)[] = [];
  let stretch: string | undefined;
  for (const [index, item] of template.entries()) {
    const here = inside(scope, index);
    if (template[index - 1] === ANY_ITEMS)
      doubt(here, `what follows ${ANY_ITEMS} is never checked`, { fix: `put ${ANY_ITEMS} last` });
    if (item === ANY_ITEMS || item === PREVIOUS_REPEAT) {
      if (stretch !== undefined && (stretch !== ANY_ITEMS || item !== ANY_ITEMS))
        complain(here, `a list cannot have both ${stretch} and ${item}`);
      stretch = item;
    }
    if (item === PREVIOUS || item === PREVIOUS_REPEAT) {
      const message = `${item} needs a pattern before it`;
      const previous = matchers.at(-1);
      if (!previous) complain(here, message);
      matchers.push(previous ?? broken(message));
    } else {
      matchers.push(item === ANY_ITEMS ? undefined : scope.compile(item, here));
    }
  }
  return matchers;
}
