import type { Path } from '../../core/path.js';
import type { LiteralText, Template, Variables } from '../../core/template.js';
import { optionsAt, verdictOf, type CompileContext } from '../../matchers/checks/check.js';
import { compilePattern, type Pattern } from '../../matchers/pattern/compile.js';
import type { Verdict } from '../../matchers/verdict.js';
import type { Stage } from '../stage/stage.js';
import { bindPlaceholders, type BoundSql } from './sql-template.js';

/** A query on the stage's database, and a pattern for the rows that it gives. */
export class DatabaseCheck {
  readonly #query: BoundSql;
  readonly #rows: Pattern;
  readonly #description: string;
  readonly #origin: Path;

  constructor(
    { sql, rows }: { sql: string | LiteralText; rows: Template },
    origin: Path,
    context: CompileContext,
  ) {
    this.#origin = [...origin, 'rows'];
    this.#query = bindPlaceholders(sql);
    this.#rows = compilePattern(rows, optionsAt(this.#origin, context));
    const written = (typeof sql === 'string' ? sql : sql.text).replace(/\s+/g, ' ').trim();
    this.#description = `The database has the expected rows for \`${written}\``;
  }

  judge(stage: Stage, variables: Variables): Verdict {
    const { sql, names } = this.#query;
    const rows = stage.query(
      sql,
      names.map((name) => variables(name)),
    );
    return verdictOf(this.#description, this.#origin, this.#rows.match(rows, variables), 'database');
  }
}
