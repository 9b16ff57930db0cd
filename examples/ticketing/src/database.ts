import Database from 'better-sqlite3';

export const db = new Database(process.env.DATABASE_PATH ?? 'ticketing.sqlite', { fileMustExist: true });
db.pragma('journal_mode = WAL');
db.pragma('foreign_keys = ON');

export function all<Row>(sql: string, ...parameters: unknown[]): Row[] {
  return db.prepare<unknown[], Row>(sql).all(...parameters);
}

export function one<Row>(sql: string, ...parameters: unknown[]): Row | undefined {
  return all<Row>(sql, ...parameters)[0];
}

/** Gives the id of the row that was inserted last. */
export function run(sql: string, ...parameters: unknown[]): number {
  return Number(db.prepare(sql).run(...parameters).lastInsertRowid);
}
