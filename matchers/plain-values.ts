import { ExactNumber, isJsonObject, setOwn, type Json } from '../core/json.js';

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
