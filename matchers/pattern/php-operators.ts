import { ExactNumber, isJsonObject, numberFrom, type Json } from '../../core/json.js';
import { valueAt } from '../../core/path.js';
import { kindOf } from '../mismatch.js';
import { isInteger, isNumber, isSameNumber, numericOf, type Numeric } from '../numbers.js';
import { itemsOf } from './expanders.js';
import { differences } from './literal.js';
import { PatternError } from './scope.js';

const MAX_RANGE = 100_000;

interface Operator {
  precedence: number;
  /** The right side is worked out only when it is asked for. */
  apply: (left: Json, right: () => Json) => Json;
}

export function isTruthy(value: Json): boolean {
  if (isNumber(value)) return Number(value) !== 0;
  return Boolean(value) && value !== '0' && itemsOf(value)?.length !== 0;
}

export function textIn(value: Json): string {
  if (value === null || value === false) return '';
  if (value === true) return '1';
  if (typeof value === 'string') return value;
  if (isNumber(value)) return String(numericOf(value));
  throw new PatternError(`cannot use ${kindOf(value)} as text`);
}

function numberIn(value: Json): Numeric {
  const number = value === null || typeof value === 'boolean' ? Number(value) : numericOf(value);
  if (number === undefined) throw new PatternError(`cannot calculate with ${kindOf(value)}`);
  return number;
}

export function itemOf(container: Json, key: Json): Json {
  if (!itemsOf(container)) throw new PatternError(`cannot look into ${kindOf(container)}`);
  return valueAt(container, [textIn(key)]) ?? null;
}

export function negated(value: Json): Json {
  if (!(value instanceof ExactNumber)) return 0 - Number(numberIn(value));
  return numberFrom(value.text.startsWith('-') ? value.text.slice(1) : `-${value.text}`);
}

const order = <Value extends Numeric | string>(left: Value, right: Value): number =>
  left < right ? -1 : left > right ? 1 : 0;

/** PHP 8's `<=>`. Values that have no order give NaN. */
function compare(left: Json, right: Json): number {
  const isTextAndNull = (one: Json, other: Json): boolean => typeof one === 'string' && other === null;
  if (isTextAndNull(left, right) || isTextAndNull(right, left)) return order(textIn(left), textIn(right));
  if ([left, right].some((side) => side === null || typeof side === 'boolean'))
    return order(Number(isTruthy(left)), Number(isTruthy(right)));
  const [leftItems, rightItems] = [itemsOf(left), itemsOf(right)];
  if (leftItems && rightItems) return order(leftItems.length, rightItems.length) || compareItems(left, right);
  if (leftItems ?? rightItems) return leftItems ? 1 : -1;
  const [leftNumber, rightNumber] = [numericOf(left), numericOf(right)];
  if (leftNumber !== undefined && rightNumber !== undefined) return order(leftNumber, rightNumber);
  return order(textIn(left), textIn(right));
}

function compareItems(left: Json, right: Json): number {
  for (const [key, item] of Array.isArray(left)
    ? left.entries()
    : Object.entries(isJsonObject(left) ? left : {})) {
    const other = valueAt(right, [key]);
    const result = other === undefined ? Number.NaN : compare(item, other);
    if (result !== 0) return result;
  }
  return 0;
}

function isIdentical(left: Json, right: Json): boolean {
  if (!isNumber(left) || !isNumber(right)) return differences(left, right).length === 0;
  return isInteger(left) === isInteger(right) && isSameNumber(numericOf(left), numericOf(right));
}

function isIn(value: Json, list: Json): boolean {
  const items = itemsOf(list);
  if (!items) throw new PatternError(`cannot look into ${kindOf(list)}`);
  return items.some((item) => compare(value, item) === 0);
}

function range(from: number, to: number): number[] {
  const length = Math.floor(Math.abs(to - from)) + 1;
  if (!(length <= MAX_RANGE)) throw new PatternError(`has a range longer than the limit of ${MAX_RANGE}`);
  return Array.from({ length }, (_item, index) => (from <= to ? from + index : from - index));
}

function divisor<Value extends Numeric>(number: Value): Value {
  if (Number(number) === 0) throw new PatternError('divides by zero');
  return number;
}

function wholeNumberIn(value: Json): bigint {
  const number = numberIn(value);
  if (typeof number === 'bigint') return number;
  if (!Number.isFinite(number)) throw new PatternError('calculates with a number that is too large');
  return BigInt(Math.trunc(number));
}

const eager = (precedence: number, apply: (left: Json, right: Json) => Json): Operator => ({
  precedence,
  apply: (left, right) => apply(left, right()),
});

const fractional = (precedence: number, apply: (left: number, right: number) => Json): Operator =>
  eager(precedence, (left, right) => apply(Number(numberIn(left)), Number(numberIn(right))));

const whole = (precedence: number, apply: (left: bigint, right: bigint) => bigint): Operator =>
  eager(precedence, (left, right) => numberFrom(String(apply(wholeNumberIn(left), wholeNumberIn(right)))));

/** Exact for integers of any size. */
const arithmetic = (exact: Operator, apply: (left: number, right: number) => number): Operator => {
  const rough = fractional(exact.precedence, apply);
  return eager(exact.precedence, (left, right) =>
    (isInteger(left) && isInteger(right) ? exact : rough).apply(left, () => right),
  );
};

const comparison = (holds: (result: number) => boolean): Operator =>
  eager(20, (left, right) => holds(compare(left, right)));

const textual = (holds: (text: string, part: string) => boolean): Operator =>
  eager(20, (left, right) => holds(textIn(left), textIn(right)));

const or: Operator = { precedence: 10, apply: (left, right) => isTruthy(left) || isTruthy(right()) };
const and: Operator = { precedence: 15, apply: (left, right) => isTruthy(left) && isTruthy(right()) };

/** The binary operators of Symfony's expression language, with PHP's rules for mixed types. */
export const OPERATORS: Readonly<Record<string, Operator>> = {
  or,
  '||': or,
  and,
  '&&': and,
  '|': whole(16, (left, right) => left | right),
  '^': whole(17, (left, right) => left ^ right),
  '&': whole(18, (left, right) => left & right),
  '==': comparison((result) => result === 0),
  '!=': comparison((result) => result !== 0),
  '<': comparison((result) => result < 0),
  '>': comparison((result) => result > 0),
  '<=': comparison((result) => result <= 0),
  '>=': comparison((result) => result >= 0),
  '===': eager(20, isIdentical),
  '!==': eager(20, (left, right) => !isIdentical(left, right)),
  in: eager(20, isIn),
  'not in': eager(20, (left, right) => !isIn(left, right)),
  contains: textual((text, part) => text.includes(part)),
  'starts with': textual((text, part) => text.startsWith(part)),
  'ends with': textual((text, part) => text.endsWith(part)),
  '..': fractional(25, range),
  '+': arithmetic(
    whole(30, (left, right) => left + right),
    (left, right) => left + right,
  ),
  '-': arithmetic(
    whole(30, (left, right) => left - right),
    (left, right) => left - right,
  ),
  '~': eager(40, (left, right) => textIn(left) + textIn(right)),
  '*': arithmetic(
    whole(60, (left, right) => left * right),
    (left, right) => left * right,
  ),
  '/': fractional(60, (left, right) => left / divisor(right)),
  '%': whole(60, (left, right) => left % divisor(right)),
  '**': fractional(200, (left, right) => left ** right),
};
