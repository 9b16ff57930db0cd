import { createRequire } from 'node:module';
import type * as CsvParse from 'csv-parse/sync';
import { codeOf } from '../../core/errors.js';
import { setOwn, type JsonObject } from '../../core/json.js';

export interface Table {
  delimiter: string;
  columns: string[];
  /** Each row's text by column name. */
  rows: JsonObject[];
}

let library: typeof CsvParse | undefined;

/** Reads CSV whose first row names the columns. Without `delimiter`, that row tells which it is. */
export function readCsv(text: string, delimiter = likelyDelimiter(text)): Table | { problem: string } {
  library ??= createRequire(import.meta.url)('csv-parse/sync') as typeof CsvParse;
  let records: string[][];
  try {
    records = library.parse(text, {
      delimiter,
      bom: true,
      skip_empty_lines: true,
      record_delimiter: ['\r\n', '\n', '\r'],
    });
  } catch (error) {
    if (!(error instanceof library.CsvError)) throw error;
    // The parser's own messages quote the data.
    const isRagged = codeOf(error) === 'CSV_RECORD_INCONSISTENT_FIELDS_LENGTH';
    const fault = isRagged ? 'has another number of fields than the header' : 'has a misplaced quote';
    return { problem: `line ${String(error.lines)} ${fault}` };
  }
  const [columns] = records;
  if (!columns) return { problem: 'there is no header row' };
  const twice = columns.find((name, index) => columns.indexOf(name) !== index);
  if (twice !== undefined) return { problem: `two columns are named \`${twice}\`` };
  const rows = records.slice(1).map((record) => {
    const row: JsonObject = {};
    for (const [index, name] of columns.entries()) setOwn(row, name, record[index] ?? '');
    return row;
  });
  return { delimiter, columns, rows };
}

export function likelyDelimiter(text: string): string {
  const header = (/[^\r\n]+/.exec(text)?.[0] ?? '').replace(/"[^"]*"/g, '');
  const count = (delimiter: string): number => header.split(delimiter).length;
  return [',', ';', '\t'].reduce((best, delimiter) => (count(delimiter) > count(best) ? delimiter : best));
}
