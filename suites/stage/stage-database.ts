import { ExactNumber, numberFrom, setOwn, textOf, type Json, type JsonObject } from '../../core/json.js';
import { UserError, messageOf } from '../../core/errors.js';
import { Snapshot, type LiveDatabase } from '../../fixtures/snapshot.js';
import type { DataSet } from './data-sets.js';

/** The SQLite file of one stage, and which data set it stands at. */
export class StageDatabase {
  /** What an app writes as it starts belongs to the starting point: it will not write it again. */
  readonly #afterStart = new Map<DataSet, Snapshot>();
  #current: DataSet | undefined;

  constructor(readonly file: LiveDatabase) {}

  /** Whether only a new start of the app can bring the database to this set. */
  needsStartFor(set: DataSet): boolean {
    return this.#afterStart.size > 0 && !this.#afterStart.has(set);
  }

  /** Starts the app on the set, and notes what it writes in doing so. */
  async startOn(set: DataSet, start: () => Promise<void>): Promise<void> {
    await this.file.restore(set.snapshot);
    this.#current = set;
    await start();
    const hasStartUpWrites = this.file.wasWritten && !this.file.holdsSameAs(set.snapshot);
    this.file.markClean();
    if (!hasStartUpWrites && this.#afterStart.size === 0) return;
    this.#afterStart.get(set)?.close();
    this.#afterStart.set(
      set,
      await Snapshot.take(this.file.connection, `${this.file.path}.${crypto.randomUUID()}`),
    );
  }

  /** Does nothing when no test has written. */
  async reset(set: DataSet): Promise<void> {
    if (set === this.#current && !this.file.wasWritten) return;
    await this.file.restore(this.#afterStart.get(set) ?? set.snapshot);
    this.#current = set;
  }

  query(sql: string, parameters: readonly Json[]): JsonObject[] {
    try {
      const statement = this.file.connection.prepare<[object], Record<string, unknown>>(sql);
      if (!statement.readonly || !statement.reader) throw new Error('a check may only read');
      const bound = Object.fromEntries(parameters.map((value, index) => [`p${index}`, toSqlite(value)]));
      return statement.safeIntegers().all(bound).map(fromSqlite);
    } catch (error) {
      throw new UserError(`the query failed: ${messageOf(error)}`);
    }
  }

  close(): void {
    for (const snapshot of this.#afterStart.values()) snapshot.close();
    this.file.close();
  }
}

/** A JavaScript number would be bound as a real, and 7 would not equal '7' in a text column. */
function toSqlite(value: Json): bigint | number | string | null {
  if (value === null) return null;
  if (typeof value === 'boolean' || Number.isInteger(value)) return BigInt(Number(value));
  if (value instanceof ExactNumber) return value.isInteger ? BigInt(value.text) : Number(value);
  return typeof value === 'number' ? value : textOf(value);
}

function fromSqlite(row: Record<string, unknown>): JsonObject {
  const converted: JsonObject = {};
  for (const [column, value] of Object.entries(row)) {
    if (typeof value === 'bigint') setOwn(converted, column, numberFrom(String(value)));
    else setOwn(converted, column, Buffer.isBuffer(value) ? value.toString('hex') : (value as Json));
  }
  return converted;
}
