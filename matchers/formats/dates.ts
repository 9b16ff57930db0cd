import { own } from '../../core/json.js';
import { DAY_MS, dayOf, fullYear, indexOfName, MONTHS, WEEKDAYS } from './calendar.js';
import { instantIn } from './time-zones.js';

export interface Moment {
  /** Milliseconds since 1970. A time without a date is today's, and one without a zone is in UTC. */
  instant: number;
  hasDate: boolean;
  hasTime: boolean;
}

type Fields = Partial<Record<string, string>>;

const MAX_LENGTH = 100;
const YEAR = String.raw`(?<year>\d{4})`;
const MONTH = String.raw`(?<month>\d\d?)`;
const DAY = String.raw`(?<day>\d\d?)`;
const NAMED_MONTH = String.raw`(?<month>[a-z]{3,9})\.?`;
const NTH_DAY = `${DAY}(?:st|nd|rd|th)?`;
const WEEKDAY = String.raw`(?:(?<weekday>(?:sun|mon|tue|wed|thu|fri|sat)[a-z]*),? +)?`;
const CLOCK = String.raw`(?<hour>\d\d?)(?::(?<minute>\d\d)(?::(?<second>\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m))(?: ?(?<half>[ap])\.?m\b\.?)?`;
const ZONE = String.raw`(?: ?(?<zone>[+-][\d:]+|[a-z][\w/+:-]*))?(?: \([a-z ]+\))?`;

const DATES = [
  `${YEAR}-${MONTH}-${DAY}`,
  `${YEAR}/${MONTH}/${DAY}`,
  String.raw`${MONTH}/${DAY}/(?<year>\d{4}|\d\d)`,
  `${DAY}[.-]${MONTH}[.-]${YEAR}`,
  String.raw`${NTH_DAY}[ .-]*${NAMED_MONTH}[ ,-]*(?<year>\d{4}|\d\d)`,
  `${NAMED_MONTH}[ -]+${NTH_DAY}[ ,-]+${YEAR}`,
  `${YEAR}-${NAMED_MONTH}-${DAY}`,
];

const FORMS = [
  ...DATES.map((date) => `${WEEKDAY}${date}(?:(?:T|,? +)${CLOCK})?${ZONE}`),
  `T?${CLOCK}${ZONE}`,
  String.raw`${YEAR}(?<month>\d\d)(?<day>\d\d)(?:T?(?<hour>\d\d):?(?<minute>\d\d):?(?<second>\d\d)${ZONE})?`,
  `${WEEKDAY}${NAMED_MONTH} +${DAY} ${CLOCK}${ZONE} ${YEAR}`,
  String.raw`${YEAR}-(?<month>\d\d)`,
  `${NAMED_MONTH} ${YEAR}`,
].map((form) => new RegExp(`^${form}$`, 'i'));

/** Reads a date, a time or both, in the usual ways of writing them. Only real calendar values pass. */
export function readMoment(text: string): Moment | undefined {
  for (const form of text.length > MAX_LENGTH ? [] : FORMS) {
    const fields = form.exec(text)?.groups;
    const moment = fields && momentOf(fields);
    if (moment) return moment;
  }
  return undefined;
}

function momentOf(fields: Fields): Moment | undefined {
  const [hasDate, hasTime] = [fields.year !== undefined, fields.hour !== undefined];
  const wallTime = (hasDate ? midnightOf(fields) : today()) + timeOfDay(fields);
  if (Number.isNaN(wallTime)) return undefined;
  const instant = fields.zone === undefined ? wallTime : instantIn(fields.zone, wallTime);
  return instant === undefined ? undefined : { instant, hasDate, hasTime };
}

const today = (): number => Math.floor(Date.now() / DAY_MS) * DAY_MS;

function midnightOf({ year = '', month = '', day = '1', weekday }: Fields): number {
  const date = dayOf(fullYear(year), Number(month) || indexOfName(MONTHS, month) + 1, Number(day));
  const isReal = date && (weekday === undefined || indexOfName(WEEKDAYS, weekday) === date.getUTCDay());
  return isReal ? date.getTime() : Number.NaN;
}

function timeOfDay({ hour = '0', minute = '0', second = '0', half }: Fields): number {
  const [hours, minutes, seconds] = [Number(hour), Number(minute), Number(second.replace(',', '.'))];
  const isHourReal = half === undefined ? hours < 24 : hours >= 1 && hours <= 12;
  // The last minute of an hour may have a leap second.
  if (!isHourReal || minutes > 59 || seconds >= (minutes === 59 ? 61 : 60)) return Number.NaN;
  const ofDay = half === undefined ? hours : (hours % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
  return ((ofDay * 60 + minutes) * 60 + seconds) * 1000;
}

const DAYS_FROM_TODAY = { yesterday: -1, today: 0, tomorrow: 1 };
const UNIT_MS = {
  sec: 1000,
  second: 1000,
  min: 60_000,
  minute: 60_000,
  hour: 3_600_000,
  day: DAY_MS,
  week: 7 * DAY_MS,
};
const SHIFT = /([+-]?) ?(\d{1,9}) ?(sec(?:ond)?|min(?:ute)?|hour|day|week|month|year)s? ?/g;

/** Reads the limit of `after()` or `before()`, which may count from the time of matching: `now`, `-1 day`. */
export function readBound(text: string): (() => number) | undefined {
  const moment = readMoment(text);
  if (moment) return moment.hasDate ? () => moment.instant : () => readMoment(text)?.instant ?? Number.NaN;
  const [, start, shifts = '', ago] =
    /^(now|yesterday|today|tomorrow)? ?(.*?)(ago)?$/s.exec(text.trim().toLowerCase()) ?? [];
  if ((start === undefined && shifts === '') || shifts.replace(SHIFT, '') !== '') return undefined;
  return () => {
    const days = own(DAYS_FROM_TODAY, start ?? 'now');
    const date = new Date(days === undefined ? Date.now() : today() + days * DAY_MS);
    for (const [, sign, digits, unit = ''] of shifts.matchAll(SHIFT)) {
      const count = Number(digits) * ((sign === '-') === (ago === undefined) ? -1 : 1);
      const length = own(UNIT_MS, unit);
      if (length !== undefined) date.setTime(date.getTime() + count * length);
      else date.setUTCMonth(date.getUTCMonth() + count * (unit === 'year' ? 12 : 1));
    }
    return date.getTime();
  };
}
