import { ExactNumber, numberFrom } from '../../core/json.js';

const DAY_MS = 86_400_000;
const ISO_DATE = /^\d{4}-\d\d-\d\d(?=$|[T ]\d\d:\d\d)/;

export const isDate = (text: string): boolean =>
  ISO_DATE.test(text) && !Number.isNaN(Date.parse(text.slice(0, 10)));

export const isIri = (text: string): boolean => /^(\/|https?:\/\/)\S*$/.test(text);

/** Seconds or milliseconds since 1970, within about three years of now. */
export function isEpoch(value: unknown): boolean {
  return typeof value === 'number' && [1, 1000].some((unit) => Math.abs(value * unit - Date.now()) < 1e11);
}

/** One more, written the same way. */
export function otherNumber(value: number | ExactNumber): number | ExactNumber {
  if (value instanceof ExactNumber)
    return numberFrom(value.text.replace(/\d+/, (whole) => String(BigInt(whole) + 1n)));
  return value + 1 === value ? 1 : value + 1;
}

/** A day later, in the same format. */
export function otherDate(text: string): string {
  return new Date(Date.parse(text.slice(0, 10)) + DAY_MS).toISOString().slice(0, 10) + text.slice(10);
}

/** The neighbouring resource or page, where the link has a number in it. */
export function otherIri(iri: string): string {
  const [, origin = '', rest = ''] = /^(https?:\/\/[^/]*)?(.*)$/s.exec(iri) ?? [];
  const number =
    /(?<=[?&][^=&]*(?:page|offset)[^=&]*=)\d+/i.exec(rest) ?? /(?<=\/)\d+(?=[^\w-]|$)(?!.*\/\d)/.exec(rest);
  if (number)
    return (
      origin +
      rest.slice(0, number.index) +
      String(BigInt(number[0]) + 1n) +
      rest.slice(number.index + number[0].length)
    );
  return (
    origin + (UUID.test(rest) ? rest.replace(UUID, otherText) : rest.replace(/\/?(?=[?#]|$)/, '/elsewhere'))
  );
}

const UUID = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/i;

/** Other text of the same kind, so that only a check of the value, and none of its form, can tell. */
export function otherText(text: string): string {
  if (/^[^@\s]+@[^@\s]+\.\w+$/.test(text))
    return text === 'other@example.org' ? 'another@example.org' : 'other@example.org';
  const isCode =
    /^[\d.,+ -]*\d$/.test(text) || (text.length === 36 && UUID.test(text)) || /^[0-7][\dA-Z]{25}$/.test(text);
  if (isCode) return text.slice(0, -1) + (text.endsWith('1') ? '2' : '1');
  return text === 'changed' ? 'changed again' : 'changed';
}

/** For text without types, as in CSV and XML. */
export function otherCell(text: string): string {
  if (isDate(text)) return otherDate(text);
  return isIri(text) ? otherIri(text) : otherText(text);
}
