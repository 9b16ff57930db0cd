import { CsvError, parse } from 'csv-parse/sync';
import { UserError } from '../../core/errors.js';
import { JsonDocument } from '../../core/json-document.js';
import { ExactNumber, isJsonObject, parseJson, type Json } from '../../core/json.js';
import { displayPath, readSourceFile, type SourceFile } from '../../core/source-file.js';
import { likelyDelimiter } from '../../matchers/formats/csv.js';

export type DataRow = Record<string, unknown>;

/** What a number can hold without a loss. Newman would also take `01234`, `+385` and `12E3`. */
const PLAIN_NUMBER = /^-?(?=(\d\.?){1,15}$)(0|[1-9]\d*)(\.\d+)?$/;
/** Excel's way to name the delimiter, on a line before the header. */
const DELIMITER_LINE = /^"?sep=(.)"?(?=\n)/i;

/** The rows of a CSV or JSON file, one for each iteration. */
export function readDataFile(path: string): DataRow[] {
  const source = readSourceFile(path);
  const isJson = /\.json$/i.test(path) || (!/\.csv$/i.test(path) && /^\s*[[{]/.test(source.text));
  const rows = isJson ? jsonRows(source) : csvRows(source);
  if (rows.length === 0) throw new UserError(`${displayPath(path)} has no rows of data`);
  return rows;
}

/** A value as Newman can carry it. An integer too long for a number becomes text, and so stays whole. */
export function forNewman(value: Json): unknown {
  if (value instanceof ExactNumber) return value.isInteger ? value.text : Number(value);
  if (Array.isArray(value)) return value.map(forNewman);
  if (!isJsonObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, forNewman(item)]));
}

function jsonRows(source: SourceFile): DataRow[] {
  const document = new JsonDocument(source);
  const rows = parseJson(source.text);
  if (Array.isArray(rows) && rows.every(isJsonObject)) return rows.map(forNewman) as DataRow[];
  throw document.error([], 'a data file must be a list of maps', {
    fix: 'write one map for each iteration, as in [{ "user": "ana" }, { "user": "ben" }]',
  });
}

function csvRows(source: SourceFile): DataRow[] {
  const refuse = (line: unknown, fault: string, fix?: string): UserError =>
    new UserError(`${displayPath(source.path)}: line ${String(line)} ${fault}`, { fix });
  const rows: DataRow[] = [];
  let columns: string[] | undefined;
  const addRecord = (fields: unknown[], line: number): void => {
    if (fields.every((field) => field === '')) return;
    if (!columns) {
      columns = fields.map(String);
      const twice = columns.find((name, index, all) => name !== '' && all.indexOf(name) !== index);
      if (twice !== undefined) throw refuse(line, `names the column \`${twice}\` twice`);
      return;
    }
    const entries = fields.map((field, index) => [columns?.[index] ?? '', field] as const);
    if (entries.some(([name, field]) => name === '' && field !== '')) {
      const fix = 'the first row must name every column, and a value that holds the delimiter needs quotes';
      throw refuse(line, 'has a value in a column without a name', fix);
    }
    rows.push(Object.fromEntries(entries.filter(([name]) => name !== '')));
  };

  const text = source.text.replace(DELIMITER_LINE, '');
  try {
    parse(text, {
      delimiter: DELIMITER_LINE.exec(source.text)?.[1] ?? likelyDelimiter(text.replace(/^[\s,;]+/, '')),
      trim: true,
      relax_quotes: true,
      relax_column_count: true,
      cast: (field, { quoting }) => (columns && !quoting && PLAIN_NUMBER.test(field) ? Number(field) : field),
      on_record: (fields, { lines }) => {
        addRecord(fields, lines);
        return undefined;
      },
    });
  } catch (error) {
    // The parser's own messages quote the data.
    throw error instanceof CsvError ? refuse(error.lines, 'has a misplaced or unclosed quote') : error;
  }
  return rows;
}
