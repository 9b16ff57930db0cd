import type { Results } from '../../core/results.js';
import { shorten } from '../wording.js';
import { detailRow, resumeRow } from './rows.js';
import { createTable, DETAIL, RESUME, tableFits, TABLES, type Column, type Table } from './tables.js';

// Well under the smallest default `max_allowed_packet`, which is 1 MB.
const MAX_BATCH_LENGTH = 500_000;
const MAX_BATCH_ROWS = 200;

/** Leaves the name of a table of another shape in `@indenture_misfit`, or else NULL. */
export const CHECK_TABLES = [
  'SET NAMES utf8mb4',
  `SET @indenture_misfit = CASE\n${TABLES.map((table) => `WHEN NOT (${tableFits(table)})\nTHEN '${table.name}'\n`).join('')}END`,
];

/** Adds a run in one transaction, after `CHECK_TABLES`. `@indenture_is_new` then tells whether it did. */
export function importStatements(results: Results): string[] {
  const details = results.tests.map((test, index) =>
    selectRow(DETAIL, detailRow(test, index, results.run.id)),
  );
  const resume = selectRow(RESUME, resumeRow(results));
  const runId = literal(results.run.id, RESUME.columns[0]);
  // The conditions keep a foreign table safe even in a client that goes on after an error.
  return [
    ...TABLES.map(createTable),
    // Not INSERT IGNORE, which would also pass over a run that a constraint of the user's refuses.
    `SET @indenture_is_new = @indenture_misfit IS NULL AND NOT EXISTS (SELECT 1 FROM \`resume\` WHERE \`run_id\` = ${runId})`,
    'START TRANSACTION',
    `INSERT INTO \`resume\` (${columnNames(RESUME)})\n${resume} FROM DUAL WHERE @indenture_is_new`,
    'SET @indenture_is_new = ROW_COUNT() = 1',
    ...Array.from(batchesOf(details), insertDetails),
    'COMMIT',
  ];
}

/**
 * results.sql, for the `mysql` client.
 *
 * @example writeAtomically('results.sql', sqlScript(results)); // mysql qa < results.sql
 */
export function sqlScript(results: Results): string {
  // Outside a stored program, MySQL can raise an error with a text of ours only by quoting a bad setting.
  const refusal = `CONCAT('refused: the table ', @indenture_misfit, ' has another shape than Indenture needs')`;
  const stopAtMisfit = `SET SESSION sql_mode = IF(@indenture_misfit IS NULL, @@SESSION.sql_mode, ${refusal})`;
  const statements = [...CHECK_TABLES, stopAtMisfit, ...importStatements(results)];
  return `-- One run of Indenture. Load it with: mysql DATABASE < results.sql\n\n${statements.join(';\n\n')};\n`;
}

const columnNames = ({ columns }: Table): string => columns.map(({ name }) => `\`${name}\``).join(', ');

function insertDetails(rows: readonly string[]): string {
  const heading = DETAIL.columns.map(({ name }) => `NULL AS \`${name}\``).join(', ');
  const union = [`SELECT ${heading} FROM DUAL WHERE FALSE`, ...rows].join('\nUNION ALL ');
  return `INSERT INTO \`detail\` (${columnNames(DETAIL)})\nSELECT * FROM (${union}\n) AS tests WHERE @indenture_is_new`;
}

function* batchesOf(rows: readonly string[]): Generator<string[]> {
  let batch: string[] = [];
  let length = 0;
  for (const row of rows) {
    if (batch.length === MAX_BATCH_ROWS || length + row.length > MAX_BATCH_LENGTH) {
      yield batch;
      [batch, length] = [[], 0];
    }
    batch.push(row);
    length += row.length;
  }
  if (batch.length > 0) yield batch;
}

function selectRow({ columns }: Table, row: Record<string, string | number | null>): string {
  return `SELECT ${columns.map((column) => literal(row[column.name] ?? null, column)).join(', ')}`;
}

/** Text with a backslash or beyond ASCII is written in hex, which no SQL mode or client charset can misread. */
function literal(value: string | number | null, { length = Infinity }: Column): string {
  if (typeof value !== 'string') return value === null ? 'NULL' : String(value);
  const text = shorten(value, length);
  if (/^[ -[\]-~]*$/.test(text)) return `'${text.replaceAll("'", "''")}'`;
  return `_utf8mb4 X'${Buffer.from(text).toString('hex')}'`;
}
