import { ExactNumber, isJsonObject, isPlainObject, numberFrom, setOwn, type Json } from '../core/json.js';
import { MAX_DEPTH } from './pattern/scope.js';
import type { Mistake } from './verdict.js';

/** A value as other code expects it: integers beyond 2^53 are bigints, and `10.0` is 10. */
export function toPlain(value: Json | undefined): unknown {
  return replaceExactNumbers(value, (exact) => (exact.isInteger ? BigInt(exact.text) : Number(exact.text)));
}

/** Copies only the lists and objects that hold an exact number. */
export function replaceExactNumbers(
  value: Json | undefined,
  replace: (exact: ExactNumber) => unknown,
): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof ExactNumber) return replace(value);
  if (!isJsonObject(value)) {
    const items = value.map((item) => replaceExactNumbers(item, replace));
    return items.some((item, index) => item !== value[index]) ? items : value;
  }
  let copy: Record<string, unknown> | undefined;
  for (const key of Object.keys(value)) {
    const item = replaceExactNumbers(value[key], replace);
    if (item !== value[key]) setOwn((copy ??= { ...value }), key, item);
  }
  return copy ?? value;
}

/**
 * A value as `JSON.stringify` sees it, with bigints. What that would empty, such as a `Map`, is a mistake,
 * and in a pattern so is what it would drop. Parts that are JSON already are not copied.
 */
export function toJson(whole: unknown, role: 'value' | 'pattern', mistakes: Mistake[]): Json | undefined {
  const path: (string | number)[] = [];

  function convert(given: unknown): unknown {
    if (typeof given === 'bigint') return numberFrom(String(given));
    const value = hasToJson(given) ? given.toJSON() : given;
    if (
      value === null ||
      typeof value === 'string' ||
      typeof value === 'number' ||
      typeof value === 'boolean'
    )
      return value;
    if (value instanceof ExactNumber) return value;
    if (path.length > MAX_DEPTH) {
      mistakes.push({
        path: [],
        message: `this refers to itself, or is nested deeper than ${MAX_DEPTH} levels`,
      });
      return undefined;
    }
    if (Array.isArray(value)) return convertList(value);
    const kind = isPlainObject(value) ? 'Object' : Object.prototype.toString.call(value).slice(8, -1);
    if (kind === 'Object') return convertObject(isPlainObject(value) ? value : { ...(value as object) });
    if (role === 'pattern' || typeof value === 'object')
      mistakes.push({
        path: [...path],
        message: `${value === undefined ? 'undefined' : `a ${kind}`} is not JSON`,
      });
    return undefined;
  }

  function convertAt(step: string | number, item: unknown): unknown {
    // One is enough, and a value that holds itself twice would take for ever.
    if (mistakes.length > 0) return undefined;
    path.push(step);
    const json = convert(item);
    path.pop();
    return json;
  }

  function convertList(list: unknown[]): unknown[] {
    let copy: unknown[] | undefined;
    for (let index = 0; index < list.length; index++) {
      const item = convertAt(index, list[index]) ?? null;
      if (item !== list[index]) (copy ??= [...list])[index] = item;
    }
    return copy ?? list;
  }

  function convertObject(object: Record<string, unknown>): Record<string, unknown> {
    let copy: Record<string, unknown> | undefined;
    for (const key of Object.keys(object)) {
      const item = convertAt(key, object[key]);
      if (item === undefined) Reflect.deleteProperty((copy ??= { ...object }), key);
      else if (item !== object[key]) setOwn((copy ??= { ...object }), key, item);
    }
    return copy ?? object;
  }

  return convert(whole) as Json | undefined;
}

function hasToJson(value: unknown): value is { toJSON(): unknown } {
  return (
    typeof value === 'object' && value !== null && 'toJSON' in value && typeof value.toJSON === 'function'
  );
}
