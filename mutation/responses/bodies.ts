import { mediaTypeOf, type HttpResponse } from '../../core/exchange.js';
import { isJsonObject, textOf, type Json, type JsonObject } from '../../core/json.js';
import { readCsv, type Table } from '../../matchers/formats/csv.js';
import { readXml } from '../../matchers/formats/xml.js';
import { jsonOf } from '../../matchers/response-body.js';
import { jsonBody } from './json-body.js';
import { OPERATORS, type Operator } from './operators.js';
import { changedAt, valuesIn, type Place, type ValueChange } from './places.js';
import { xmlBody } from './xml-body.js';

/** One value of a body, and the ways in which it can be wrong. */
export interface Target {
  place: Place;
  value: Json;
  operators: readonly Operator[];
}

export interface MutableBody {
  /** As the matchers read it. */
  value: Json;
  targets(): Iterable<Target>;
  /** The body's text with the change made, or nothing where it changes nothing. */
  changed(place: Place, change: ValueChange): string | undefined;
}

export type BodyFormat = 'json' | 'csv' | 'xml' | 'text';

const read = new WeakMap<HttpResponse, (MutableBody & { format: BodyFormat }) | undefined>();

/** Nothing for a body without values to change: an empty or binary one, a page, or a stream. */
export function bodyOf(response: HttpResponse): (MutableBody & { format: BodyFormat }) | undefined {
  if (!read.has(response)) read.set(response, readBody(response));
  return read.get(response);
}

function readBody(response: HttpResponse): (MutableBody & { format: BodyFormat }) | undefined {
  const { text, partial } = response.body;
  const type = mediaTypeOf(response.headers);
  if (partial || text.trim() === '') return undefined;
  if (type.endsWith('/csv')) {
    const table = readCsv(text);
    return 'rows' in table ? { ...csvBody(table, text), format: 'csv' } : undefined;
  }
  if (/[/+]xml$/.test(type)) {
    const xml = readXml(text);
    return 'value' in xml ? { ...xmlBody(text, xml.value), format: 'xml' } : undefined;
  }
  const json = jsonOf(response);
  if (json !== undefined) {
    const isError = response.status >= 400 || (isJsonObject(json) && Array.isArray(json.errors));
    return { ...jsonBody(json, text, isError), format: 'json' };
  }
  if (type !== 'text/plain') return undefined;
  return {
    format: 'text',
    value: text,
    targets: () => [{ place: [], value: text, operators: [OPERATORS.text] }],
    changed: (_place, change) => change(text) as string,
  };
}

function csvBody({ rows, columns, delimiter }: Table, text: string): MutableBody {
  const lineEnd = /\r?\n/.exec(text)?.[0] ?? '\n';
  // Tests that compare lines as text must find the other cells as they were.
  const quotesAll = /^\uFEFF?"/.test(text);
  const write = (cell: string): string =>
    quotesAll || cell.includes(delimiter) || /["\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  const operatorsAt = [[OPERATORS.emptied, OPERATORS.shortened], [], [OPERATORS.csv]];
  return {
    value: rows,
    targets: () =>
      Array.from(valuesIn(rows), ([place, value]) => ({
        place,
        value,
        operators: operatorsAt[place.length] ?? [],
      })),
    changed(place, change) {
      const changed = changedAt(rows, place, change) as JsonObject[];
      if (changed === rows) return undefined;
      const lines = [columns, ...changed.map((row) => columns.map((name) => textOf(row[name] ?? '')))];
      return (
        lines.map((cells) => cells.map(write).join(delimiter)).join(lineEnd) +
        (text.endsWith('\n') ? lineEnd : '')
      );
    },
  };
}
