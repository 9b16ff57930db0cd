import { LiteralText, splitPlaceholders } from '../../core/template.js';

export interface BoundSql {
  /** With `@p0`, `@p1` and so on where the placeholders were. */
  sql: string;
  /** The placeholder for each parameter. */
  names: string[];
}

/** A string, a comment, or a stretch of anything else. */
const SQL_PIECE = /'((?:[^']|'')*)'|--[^\n]*|\/\*[^]*?\*\/|[^'/-]+|[^]/g;

/** Turns placeholders into parameters, also inside a string such as `'{{code}}%'`, so that no value is read as SQL. */
export function bindPlaceholders(written: string | LiteralText): BoundSql {
  if (written instanceof LiteralText) return { sql: written.text, names: [] };
  const names: string[] = [];
  const parameter = (name: string): string => `@p${names.push(name) - 1}`;
  const sql = written.replace(SQL_PIECE, (piece, string: string | undefined) => {
    if (/^(--|\/\*)/.test(piece)) return piece;
    const parts = splitPlaceholders(string ?? piece);
    if (parts.every((part) => typeof part === 'string')) return piece;
    if (string === undefined)
      return parts.map((part) => (typeof part === 'string' ? part : ` ${parameter(part.name)} `)).join('');
    return `('' || ${parts.map((part) => (typeof part === 'string' ? `'${part}'` : parameter(part.name))).join(' || ')})`;
  });
  return { sql, names };
}
