import { ExactNumber, numberFrom, setOwn, textOf, type Json, type JsonObject } from '../../core/json.js';
import { UserError, messageOf } from '../../core/errors.js';
import { Snapshot, type LiveDatabase } from '../../fixtures/snapshot.js';
import { ulidBytes, uuidBytes } from '../../fixtures/uuid.js';
import { RunStopper } from '../set-up-errors.js';
import type { DataSet } from './data-sets.js';

/** The SQLite file of one stage, and which data set it stands at. */
export class StageDatabase {
  /** What an app writes as it starts belongs to the starting point: it will not write it again. */
  readonly #afterStart = new Map<DataSet, Snapshot>();
  readonly #openFile: LiveDatabase;
  #current: DataSet | undefined;
  /** The snapshot that was restored last, until the file has been compared with it. */
  #unconfirmed: Snapshot | undefined;
  #differs = false;

  constructor(file: LiveDatabase) {
    this.#openFile = file;
  }

  /** Whether anyone has committed since the reset, as SQLite counts it. */
  get wasWritten(): boolean {
    return this.#file.wasWritten;
  }

  /** Surer, and slower once: a write that waited for a restore's lock can come before the counting starts. */
  get hasChanged(): boolean {
    if (this.wasWritten) return true;
    if (this.#unconfirmed) this.#differs = !this.#file.holdsSameAs(this.#unconfirmed);
    this.#unconfirmed = undefined;
    return this.#differs;
  }

  /** Checks and resets would go on with the old file, and so say nothing about the app's. */
  get #file(): LiveDatabase {
    if (!this.#openFile.wasReplaced) return this.#openFile;
    throw new RunStopper(
      "the app has deleted or replaced the stage's database file, so the run was stopped",
      {
        fix: 'let it open the file that is there; `database.migrate` and `database.seed` may make a new one',
      },
    );
  }

  /** Whether only a new start of the app can bring the database to this set. */
  needsStartFor(set: DataSet): boolean {
    return this.#afterStart.size > 0 && !this.#afterStart.has(set);
  }

  /** Starts the app on the set, and notes what it writes in doing so. */
  async startOn(set: DataSet, start: () => Promise<void>): Promise<void> {
    await this.#file.restore(set.snapshot);
    if (set.snapshot.isWal) await this.#file.turnToWal();
    [this.#current, this.#unconfirmed, this.#differs] = [set, undefined, false];
    await start();
    const hasStartUpWrites = this.#file.wasWritten && !this.#file.holdsSameAs(set.snapshot);
    this.#file.markClean();
    if (!hasStartUpWrites && this.#afterStart.size === 0) return;
    this.#afterStart.get(set)?.close();
    this.#afterStart.set(
      set,
      await Snapshot.take(this.#file.connection, `${this.#file.path}.${crypto.randomUUID()}`),
    );
  }

  /** Does nothing when no test has written. */
  async reset(set: DataSet): Promise<void> {
    if (set === this.#current && !this.hasChanged) return;
    const snapshot = this.#afterStart.get(set) ?? set.snapshot;
    await this.#file.restore(snapshot);
    [this.#current, this.#unconfirmed] = [set, snapshot];
  }

  query(sql: string, parameters: readonly Json[]): JsonObject[] {
    const { connection } = this.#file;
    try {
      const statement = connection.prepare<[object], Record<string, unknown>>(withBinaryIds(sql, parameters));
      if (!statement.readonly || !statement.reader) throw new Error('a check may only read');
      const bound = Object.fromEntries(parameters.map((value, index) => [`p${index}`, toSqlite(value)]));
      return statement.safeIntegers().all(bound).map(fromSqlite);
    } catch (error) {
      throw new UserError(`the query failed: ${messageOf(error)}`);
    }
  }

  close(): void {
    for (const snapshot of this.#afterStart.values()) snapshot.close();
    this.#openFile.close();
  }
}

/** `= @p0`, or the same for a placeholder in quotes, with no operator after it that binds more tightly. */
const EQUALS_PARAMETER =
  /(?<![<>!=])==?\s*(?:@p(\d+)\b|\('' \|\| @p(\d+)\))(?!\s*(?:[|+*/%&<>-]|COLLATE\b))/gi;

/** A UUID or ULID that is stored in 16 bytes never equals its text, so a check for no rows could not fail. */
function withBinaryIds(sql: string, parameters: readonly Json[]): string {
  return sql.replace(EQUALS_PARAMETER, (comparison, bare?: string, quoted?: string) => {
    const index = Number(bare ?? quoted);
    const value = parameters[index];
    const bytes = typeof value === 'string' && (uuidBytes(value) ?? ulidBytes(value));
    return bytes ? ` IN (@p${index}, X'${bytes.toString('hex')}')` : comparison;
  });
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
