import { ExactNumber, type Json } from '../core/json.js';

/** `<` and `>` compare the two kinds exactly. */
export type Numeric = number | bigint;

const NUMERIC_TEXT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

export const isNumber = (value: unknown): value is number | ExactNumber =>
  typeof value === 'number' || value instanceof ExactNumber;

export const isInteger = (value: Json): boolean =>
  value instanceof ExactNumber ? value.isInteger : Number.isInteger(value);

export const isDouble = (value: Json): boolean =>
  value instanceof ExactNumber ? !value.isInteger : Number.isFinite(value) && !Number.isInteger(value);

/** The value of a number, or of text that PHP calls numeric. */
export function numericOf(value: Json | undefined): Numeric | undefined {
  if (typeof value === 'number') return Number.isNaN(value) ? undefined : value;
  const text = value instanceof ExactNumber ? value.text : typeof value === 'string' ? value.trim() : '';
  if (!NUMERIC_TEXT.test(text)) return undefined;
  const digits = /^([+-]?\d{16,})(?:\.0*)?$/.exec(text)?.[1];
  return digits === undefined ? Number(text) : BigInt(digits);
}

export function isSameNumber(left: Numeric | undefined, right: Numeric | undefined): boolean {
  return left !== undefined && right !== undefined && left <= right && left >= right;
}
