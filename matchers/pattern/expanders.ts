import { counted } from '../../core/counts.js';
import { isJsonObject, textOf, tryParseJson, type Json } from '../../core/json.js';
import { valueAt } from '../../core/path.js';
import { isEmail, isIp, isUrl } from '../formats/addresses.js';
import { compileDateFormat } from '../formats/date-format.js';
import { readBound, readMoment } from '../formats/dates.js';
import { compilePcre } from '../formats/pcre.js';
import { timeZoneKind } from '../formats/time-zones.js';
import { kindOf } from '../mismatch.js';
import { isNumber, isSameNumber, numericOf, type Numeric } from '../numbers.js';
import { differences } from './literal.js';
import { PatternError } from './scope.js';

/** Says what is wrong with a value, if anything. */
export type Rule = (value: Json) => string | undefined;

/** An expander whose arguments are plain values. `build` throws a `PatternError` for one that it cannot use. */
export interface Expander {
  /** Their names; `?` marks one that may be left out. */
  parameters: string[];
  build: (...values: Json[]) => Rule;
}

function asText(argument: Json): string {
  if (typeof argument === 'string' || isNumber(argument)) return String(argument);
  throw new PatternError(`needs text, not ${kindOf(argument)}`);
}

function asNumber(argument: Json): Numeric {
  const number = numericOf(argument);
  if (number === undefined) throw new PatternError(`needs a number, not ${kindOf(argument)}`);
  return number;
}

export function asFlag(argument: Json): boolean {
  if (typeof argument === 'boolean') return argument;
  throw new PatternError(`needs true or false as its second argument, not ${kindOf(argument)}`);
}

export function itemsOf(value: Json): Json[] | undefined {
  return Array.isArray(value) ? value : isJsonObject(value) ? Object.values(value) : undefined;
}

function textRule(wanted: string, test: (text: string) => boolean): Rule {
  return (value) => {
    if (typeof value !== 'string') return `expected ${wanted}, got ${kindOf(value)}`;
    return test(value) ? undefined : `expected ${wanted}`;
  };
}

const textKind = (wanted: string, test: (text: string) => boolean): Expander => ({
  parameters: [],
  build: () => textRule(wanted, test),
});

const substring = (relation: string, test: (text: string, part: string) => boolean): Expander => ({
  parameters: ['text', 'ignoreCase?'],
  build(argument, ignoreCase = false) {
    const fold = asFlag(ignoreCase) ? (text: string) => text.toLowerCase() : (text: string) => text;
    const part = asText(argument);
    return textRule(`text that ${relation} \`${part}\``, (text) => test(fold(text), fold(part)));
  },
});

const bound = (relation: string, test: (number: Numeric, limit: Numeric) => boolean): Expander => ({
  parameters: ['number'],
  build(argument) {
    const limit = asNumber(argument);
    return (value) => {
      const number = numericOf(value);
      if (number !== undefined && test(number, limit)) return undefined;
      return `expected a number ${relation} ${String(limit)}, got ${kindOf(value)}`;
    };
  },
});

const dateBound = (relation: string, test: (instant: number, limit: number) => boolean): Expander => ({
  parameters: ['date'],
  build(argument) {
    const limit = readBound(asText(argument));
    if (!limit)
      throw new PatternError('needs a real date or time', 0, 'such as 2024-01-31, 10:00, now or -1 day');
    return textRule(`a date or time ${relation} ${asText(argument)}`, (text) => {
      const moment = readMoment(text);
      return moment !== undefined && test(moment.instant, limit());
    });
  },
});

const isBlank = (value: Json): boolean =>
  value === '' || value === null || value === false || itemsOf(value)?.length === 0;
const isZero = (value: Json): boolean => value === '0' || (isNumber(value) && Number(value) === 0);

export const EXPANDERS: Readonly<Record<string, Expander>> = {
  startsWith: substring('starts with', (text, part) => text.startsWith(part)),
  endsWith: substring('ends with', (text, part) => text.endsWith(part)),
  contains: substring('contains', (text, part) => text.includes(part)),
  notContains: substring('does not contain', (text, part) => !text.includes(part)),
  matchRegex: {
    parameters: ['regex'],
    build: (regex) => textRule('text that matches the regular expression', compilePcre(asText(regex))),
  },
  isEmail: textKind('an email address', isEmail),
  isUrl: textKind('a URL', isUrl),
  isIp: textKind('an IP address', isIp),
  isEmpty: {
    parameters: [],
    build: () => (value) =>
      isBlank(value) || isZero(value) ? undefined : `expected an empty value, got ${kindOf(value)}`,
  },
  isNotEmpty: {
    parameters: [],
    build: () => (value) => (isBlank(value) ? 'expected a value that is not empty' : undefined),
  },
  greaterThan: bound('greater than', (number, limit) => number > limit),
  lowerThan: bound('lower than', (number, limit) => number < limit),
  after: dateBound('after', (instant, limit) => instant > limit),
  before: dateBound('before', (instant, limit) => instant < limit),
  isDateTime: textKind('a real date', (text) => readMoment(text)?.hasDate === true),
  isInDateFormat: {
    parameters: ['format'],
    build: (format) =>
      textRule(`a real date in the format ${asText(format)}`, compileDateFormat(asText(format))),
  },
  isTzIdentifier: textKind(
    'a time zone such as Europe/Warsaw',
    (text) => timeZoneKind(text) === 'identifier',
  ),
  isTzAbbreviation: textKind('a time zone such as GMT', (text) => timeZoneKind(text) === 'abbreviation'),
  isTzOffset: textKind('a time zone such as +01:00', (text) => timeZoneKind(text) === 'offset'),
  count: {
    parameters: ['number'],
    build(argument) {
      const wanted = asNumber(argument);
      return (value) => {
        const count = itemsOf(value)?.length;
        if (isSameNumber(count, wanted)) return undefined;
        return `expected ${counted(Number(wanted), 'item')}, got ${count ?? kindOf(value)}`;
      };
    },
  },
  inArray: {
    parameters: ['value'],
    build: (wanted) => (value) =>
      itemsOf(value)?.some((item) => differences(wanted, item).length === 0) === true
        ? undefined
        : `expected a list that holds \`${textOf(wanted)}\``,
  },
  hasProperty: {
    parameters: ['key'],
    build(argument) {
      const key = asText(argument);
      return (value) =>
        valueAt(typeof value === 'string' ? tryParseJson(value) : value, [key]) === undefined
          ? `expected an object with the key \`${key}\``
          : undefined;
    },
  },
};

/** These take patterns or other expanders, or change the pattern itself. */
export const SPECIAL_EXPANDERS = ['optional', 'oneOf', 'match', 'repeat'];
