import { isJsonObject, tryParseJson, type Json } from '../../core/json.js';
import { readMoment } from '../formats/dates.js';
import { timeZoneKind } from '../formats/time-zones.js';
import { isDouble, isInteger, numericOf } from '../numbers.js';

export interface PatternType {
  /** Ends "expected …". */
  wanted: string;
  accepts: (value: Json) => boolean;
  /** What else passes where all values are text. */
  asText?: RegExp;
}

export const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/;
export const ULID = /[0-7][\da-hjkmnp-tv-z]{25}/i;

function text(wanted: string, test: (value: string) => boolean): PatternType {
  return { wanted, accepts: (value) => typeof value === 'string' && test(value) };
}

const anything: PatternType = { wanted: 'any value', accepts: () => true };
const timeZone = text('a time zone', (value) => timeZoneKind(value) !== undefined);
const hasDate = (value: string): boolean => readMoment(value)?.hasDate === true;
const isArray = (value: Json): boolean => Array.isArray(value) || isJsonObject(value);

export const TYPES: Readonly<Record<string, PatternType>> = {
  string: text('text', () => true),
  integer: { wanted: 'a whole number', accepts: isInteger, asText: /^-?\d+$/ },
  double: { wanted: 'a number with a fraction', accepts: isDouble, asText: /^-?\d*[.,]\d+$/ },
  number: { wanted: 'a number', accepts: (value) => numericOf(value) !== undefined, asText: /^-?\d*,\d+$/ },
  boolean: {
    wanted: 'true or false',
    accepts: (value) => typeof value === 'boolean',
    asText: /^(true|false)$/,
  },
  null: { wanted: 'null', accepts: (value) => value === null, asText: /^$/ },
  array: { wanted: 'a list or an object', accepts: isArray },
  json: {
    wanted: 'JSON',
    accepts: (value) =>
      typeof value === 'string' ? tryParseJson(value) !== undefined : value === null || isArray(value),
  },
  uuid: text('a UUID', (value) => value.length === 36 && UUID.test(value)),
  ulid: text('a ULID', (value) => value.length === 26 && ULID.test(value)),
  date: text('a real date', hasDate),
  datetime: text('a real date and time', hasDate),
  time: text('a time of day', (value) => readMoment(value)?.hasTime === true),
  timezone: timeZone,
  tz: timeZone,
  wildcard: anything,
  '*': anything,
};
