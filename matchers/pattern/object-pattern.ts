import { isJsonObject, own } from '../../core/json.js';
import type { TemplateObject } from '../../core/template.js';
import { kindOf, NO_MISMATCHES, under, type Mismatch } from '../mismatch.js';
import { missing, unexpected } from './literal.js';
import { filled, filledText, hasPlaceholders } from './placeholders.js';
import { doubt, inside, type Matcher, type Scope } from './scope.js';

const OTHER_KEYS = '@*@';

const ANYTHING_OR_NOTHING: Matcher = { match: () => NO_MISMATCHES, shown: () => ({}), optional: true };

/** `repeated` is given for the object of `repeat()`, in which every listed key is required. */
export function compileObject(template: TemplateObject, scope: Scope, repeated?: { open: boolean }): Matcher {
  const open = repeated?.open ?? scope.open === true;
  const entries: { key: string; matcher: Matcher }[] = [];
  let others: Matcher | undefined;
  for (const [key, item] of Object.entries(template)) {
    const matcher = item === '@...@' ? ANYTHING_OR_NOTHING : scope.compile(item, inside(scope, key));
    if (matcher === ANYTHING_OR_NOTHING && key !== OTHER_KEYS) {
      const fix = "write ['@...@'] for any list, or '@*@' for any value";
      doubt(
        inside(scope, key),
        'as the value of a key, @...@ checks nothing, not even that the key is there',
        { fix },
      );
    }
    if (key === OTHER_KEYS && !repeated) others = matcher;
    else entries.push({ key, matcher });
    if (repeated && (key === OTHER_KEYS || matcher.optional === true)) {
      const fix = "use repeat('@json@.match({…})'), or a list that ends in @array_previous_repeat@";
      doubt(inside(scope, key), 'in the object of repeat(), every listed key is required', { fix });
    }
  }
  const fixedKeys = hasPlaceholders(Object.keys(template), scope)
    ? undefined
    : new Set(entries.map(({ key }) => key));
  const shown: Matcher['shown'] = (variables) => ({ expected: filled(template, scope, variables) });

  const match: Matcher['match'] = (given, variables) => {
    // An XML element without children is empty text.
    const value = given === '' && scope.untyped === true ? {} : given;
    if (!isJsonObject(value))
      return [
        { path: [], message: `expected an object, got ${kindOf(value)}`, ...shown(variables), actual: value },
      ];
    const mismatches: Mismatch[] = [];
    const listed = fixedKeys ?? new Set<string>();
    for (const { key: written, matcher } of entries) {
      const key = fixedKeys ? written : filledText(written, scope, variables);
      if (!fixedKeys) listed.add(key);
      const item = own(value, key);
      if (item !== undefined) addUnder(mismatches, key, matcher.match(item, variables));
      else if (repeated || matcher.optional !== true) mismatches.push(missing(key, matcher.shown(variables)));
    }
    for (const key of open && !others ? [] : Object.keys(value)) {
      if (listed.has(key)) continue;
      const item = value[key] ?? null;
      if (others) addUnder(mismatches, key, others.match(item, variables));
      else mismatches.push(unexpected(key, item));
    }
    return mismatches;
  };
  return { match, shown };
}

export function addUnder(all: Mismatch[], step: string | number, found: readonly Mismatch[]): void {
  if (found.length > 0) for (const mismatch of under([step], found)) all.push(mismatch);
}
