export const MONTHS =
  'January February March April May June July August September October November December'.split(' ');
export const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
export const DAY_MS = 86_400_000;

/** The position of a full or shortened name, or -1. */
export function indexOfName(names: string[], text: string): number {
  const start = text.toLowerCase();
  return names.findIndex((name) => name.toLowerCase().startsWith(start));
}

/** Midnight in UTC, or nothing for a day that the calendar does not have. Months count from 1. */
export function dayOf(year: number, month: number, day: number): Date | undefined {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date : undefined;
}

/** Reads two digits as a year from 1970 to 2069, as PHP does. */
export function fullYear(digits: string): number {
  return digits.length > 2 ? Number(digits) : Number(digits) + (Number(digits) < 70 ? 2000 : 1900);
}
