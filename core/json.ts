/**
 * A JSON number that a JavaScript number would misrepresent: an integer beyond 2^53,
 * or a whole value written as a fraction, such as `10.0`.
 */
export class ExactNumber {
  constructor(readonly text: string) {}

  get isInteger(): boolean {
    return /^-?\d+$/.test(this.text);
  }

  valueOf(): number {
    return Number(this.text);
  }

  toString(): string {
    return this.text;
  }
}

export type Json = null | boolean | number | ExactNumber | string | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

/** True for a plain map, and not for a list or an instance such as `ExactNumber`. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  // Asking for the grandparent also admits objects of another realm, such as Jest's.
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function isJsonObject(value: Json | undefined): value is JsonObject {
  return isPlainObject(value);
}

/** Reads a user's key without reaching the prototype, so that `constructor` is missing like any other. */
export function own<Value>(map: Readonly<Record<string, Value>>, key: string): Value | undefined {
  return Object.hasOwn(map, key) ? map[key] : undefined;
}

/** Writes a user's key as plain data, `__proto__` included. */
export function setOwn<Value>(map: Record<string, Value>, key: string, value: Value): void {
  if (key !== '__proto__') map[key] = value;
  else Object.defineProperty(map, key, { value, enumerable: true, writable: true, configurable: true });
}

/** The value of a JSON number's text. */
export function numberFrom(text: string): number | ExactNumber {
  const value = Number(text);
  const isFaithful = /^-?\d+$/.test(text)
    ? Number.isSafeInteger(value)
    : Number.isFinite(value) && !Number.isInteger(value);
  return isFaithful ? value : new ExactNumber(text);
}

const MAY_HOLD_EXACT_NUMBER =
  /(?:^|[:,[])\s*-?(?:\d{16}|\d+\.(?:0+(?!\d)|\d{12})|\d[\d.]*[eE]|\d{4,}\.\d{4})/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
// Node 20 gives a reviver no source text, so exact numbers cross the native parser as marked strings.
const MARK = `exact-number-${Math.random().toString(36).slice(2)}:`;
const MARKED_STRING = new RegExp(`"${MARK}([^"]*)"`, 'g');

/** `JSON.parse` that keeps exact numbers. Throws a `SyntaxError` as it does. */
export function parseJson(text: string): Json {
  const plain = JSON.parse(text) as Json;
  if (!MAY_HOLD_EXACT_NUMBER.test(text)) return plain;
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    token.startsWith('"') || typeof numberFrom(token) === 'number' ? token : `"${MARK}${token}"`,
  );
  if (marked.length === text.length) return plain;
  return JSON.parse(marked, (_key, value: unknown) =>
    typeof value === 'string' && value.startsWith(MARK) ? new ExactNumber(value.slice(MARK.length)) : value,
  ) as Json;
}

export function tryParseJson(text: string): Json | undefined {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

/** `JSON.stringify` that writes exact numbers as they were read. */
export function stringifyJson(value: Json, indent?: number): string {
  const mark = (_key: string, item: unknown): unknown =>
    item instanceof ExactNumber ? MARK + item.text : item;
  return JSON.stringify(value, mark, indent).replace(MARKED_STRING, '$1');
}

/** A value as it stands inside text: a string as it is, anything else as JSON. */
export function textOf(value: Json): string {
  return typeof value === 'string' ? value : stringifyJson(value);
}
