import { own } from '../../core/json.js';
import { PatternError } from '../pattern/scope.js';
import { DAY_MS, dayOf, fullYear, indexOfName, MONTHS, WEEKDAYS } from './calendar.js';
import { timeZoneKind } from './time-zones.js';

type Field =
  'year' | 'month' | 'day' | 'weekday' | 'dayOfYear' | 'hour' | 'hourOfHalf' | 'half' | 'suffix' | 'zone';

/** What a letter prints, and for some the field that it gives. */
type Letter = [prints: string, field?: Field, read?: (text: string) => number];

const SUFFIXES = ['th', 'st', 'nd', 'rd'];
const OFFSET = String.raw`(?!-00:00)[+-]\d\d:[0-5]\d`;
const shortened = (names: string[]): string => names.map((name) => name.slice(0, 3)).join('|');
const monthOf = (name: string): number => indexOfName(MONTHS, name) + 1;
const weekdayOf = (name: string): number => indexOfName(WEEKDAYS, name);
const halfOf = (text: string): number => (text.toLowerCase() === 'pm' ? 1 : 0);
const zoneOf = (text: string): number => (timeZoneKind(text) === undefined ? Number.NaN : 0);

const LETTERS: Record<string, Letter> = {
  Y: [String.raw`\d{4}`, 'year'],
  y: [String.raw`\d\d`, 'year', fullYear],
  m: ['0[1-9]|1[0-2]', 'month'],
  n: ['1[0-2]|[1-9]', 'month'],
  M: [shortened(MONTHS), 'month', monthOf],
  F: [MONTHS.join('|'), 'month', monthOf],
  d: [String.raw`[0-3]\d`, 'day'],
  j: [String.raw`[1-3]?\d`, 'day'],
  S: [SUFFIXES.join('|'), 'suffix', (text) => SUFFIXES.indexOf(text)],
  z: [String.raw`[1-9]\d{0,2}|0`, 'dayOfYear'],
  D: [shortened(WEEKDAYS), 'weekday', weekdayOf],
  l: [WEEKDAYS.join('|'), 'weekday', weekdayOf],
  H: [String.raw`[01]\d|2[0-3]`, 'hour'],
  G: [String.raw`2[0-3]|1?\d`, 'hour'],
  h: ['0[1-9]|1[0-2]', 'hourOfHalf'],
  g: ['1[0-2]|[1-9]', 'hourOfHalf'],
  a: ['am|pm', 'half', halfOf],
  A: ['AM|PM', 'half', halfOf],
  i: [String.raw`[0-5]\d`],
  s: [String.raw`[0-5]\d`],
  v: [String.raw`\d{3}`],
  u: [String.raw`\d{6}`],
  U: [String.raw`-?[1-9]\d{0,17}|0`],
  O: [String.raw`[+-]\d\d[0-5]\d`],
  P: [OFFSET],
  p: [String.raw`Z|(?!\+00:00)${OFFSET}`],
  T: [String.raw`${OFFSET}|GMT[+-]\d{4}|[A-Z]{1,5}`, 'zone', zoneOf],
  e: [String.raw`${OFFSET}|[A-Z][\w/+-]{0,40}`, 'zone', zoneOf],
};

const SPELT_OUT = { c: String.raw`Y-m-d\TH:i:sP`, r: 'D, d M Y H:i:s O' };

/** A test for text that PHP would read with this format and print back unchanged. */
export function compileDateFormat(format: string): (text: string) => boolean {
  const letters: Letter[] = [];
  const source = format.replace(/\\?[^]/g, (token) => {
    const letter = own(LETTERS, token);
    if (letter) return `(${letters[letters.push(letter) - 1]?.[0] ?? ''})`;
    if (/^[crNwWtLoBIZ!|+]$/.test(token)) {
      const instead = own(SPELT_OUT, token) ?? `\\${token} for the character itself`;
      throw new PatternError(`cannot check \`${token}\` in a format`, 0, `write ${instead}`);
    }
    return token.slice(-1).replace(/[^\w\s]/, '\\$&');
  });
  const expression = new RegExp(`^${source}$`);
  return (text) => {
    const found = expression.exec(text);
    if (!found) return false;
    const fields: Partial<Record<Field, number>> = {};
    for (const [index, [, field, read = Number]] of letters.entries()) {
      if (!field) continue;
      const value = read(found[index + 1] ?? '');
      if ((fields[field] ??= value) !== value) return false;
    }
    return agree(fields);
  };
}

function agree(fields: Partial<Record<Field, number>>): boolean {
  const { year, month, day, weekday, dayOfYear, hour, half, suffix } = fields;
  // Without a year, a leap year gives 29 February the benefit of the doubt.
  const date = dayOf(year ?? 2000, month ?? 1, day ?? 1);
  if (!date) return false;
  const newYear = dayOf(year ?? 2000, 1, 1)?.getTime() ?? 0;
  if (dayOfYear !== undefined && new Date(newYear + dayOfYear * DAY_MS).getUTCFullYear() !== (year ?? 2000))
    return false;
  if (hour !== undefined && half !== undefined && half !== Math.floor(hour / 12)) return false;
  if (day === undefined) return true;
  if (suffix !== undefined && suffix !== (day % 10 > 3 || Math.floor(day / 10) === 1 ? 0 : day % 10))
    return false;
  return weekday === undefined || year === undefined || month === undefined || weekday === date.getUTCDay();
}
