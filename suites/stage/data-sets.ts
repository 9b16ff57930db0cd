import { join, resolve } from 'node:path';
import type { Config } from '../../core/config.js';
import { UserError } from '../../core/errors.js';
import type { FixtureValues } from '../../fixtures/seed.js';
import { Snapshot } from '../../fixtures/snapshot.js';
import { openDatabase } from '../../fixtures/sqlite.js';
import type { FixtureFiles } from '../test.js';
import type { Commands } from './commands.js';

/** What the database holds when a test starts. */
export interface DataSet {
  snapshot: Snapshot;
  /** Absent when no fixture file went into it. */
  fixtures: FixtureValues | undefined;
}

export interface DataOptions {
  seed: number;
  now: Date;
}

const USE_OUR_FILE =
  'it must use the file in $DATABASE_PATH or $DATABASE_URL; `app.env` can pass {{database.path}} under another name';

/** One snapshot for each list of fixture files in the run, built once and shared by all stages. */
export class DataSets {
  readonly #sets = new Map<string, DataSet>();
  readonly #config: Config;
  readonly #folder: string;
  #isReused = false;
  /** The tables without fixtures, where `build` may be called again while the app runs. */
  #basePath: string | undefined;
  #taken = 0;

  constructor(config: Config, folder: string) {
    this.#config = config;
    this.#folder = folder;
  }

  of({ paths }: FixtureFiles): DataSet | undefined {
    return this.#sets.get(paths.join('\n'));
  }

  /** Creates the tables in the file of the stage that `commands` belongs to, and fills a copy for each list. */
  async build(
    lists: FixtureFiles[],
    commands: Commands,
    path: string,
    options: DataOptions,
    signal: AbortSignal,
  ): Promise<void> {
    if (this.#basePath === undefined) {
      await this.#createTables(commands, path, signal);
      await this.#runOwnLoader(commands, path, signal);
    }
    const base = await openDatabase(this.#basePath ?? path);
    try {
      if (this.#isReused && this.#basePath === undefined) {
        this.#basePath = join(this.#folder, 'base.sqlite');
        (await Snapshot.take(base, this.#basePath)).close();
      }
      for (const list of lists) {
        if (this.of(list)) continue;
        let fixtures: FixtureValues | undefined;
        const copy = join(this.#folder, `snapshot-${this.#taken++}.sqlite`);
        const snapshot = await Snapshot.take(base, copy, async (database) => {
          if (list.paths.length === 0) return;
          const { seedDatabase } = await import('../../fixtures/seed.js');
          const { loadProviders } = await import('../../fixtures/providers.js');
          const providers = await loadProviders(this.#config);
          const entities = this.#config.settings.database?.entities;
          fixtures = await seedDatabase(database, list.paths, { ...options, entities, providers });
        });
        this.#sets.set(list.paths.join('\n'), { snapshot, fixtures });
      }
    } finally {
      base.close();
    }
  }

  /** Lets `build` be called again and again. After `close`, it reads the fixture files anew. */
  allowRebuilding(): void {
    this.#isReused = true;
  }

  close(): void {
    for (const { snapshot } of this.#sets.values()) snapshot.close();
    this.#sets.clear();
  }

  async #createTables(commands: Commands, path: string, signal: AbortSignal): Promise<void> {
    const { settings, folder, file } = this.#config;
    const { schema, migrate } = settings.database ?? {};
    if (schema === undefined && migrate === undefined) return;
    const position = file.positionOf(['database', schema === undefined ? 'migrate' : 'schema']);
    const output = migrate === undefined ? undefined : await commands.complete('migrate', signal);
    const database = await openDatabase(path);
    try {
      if (schema !== undefined) {
        const { applySchema } = await import('../../fixtures/schema-file.js');
        database.pragma('synchronous = OFF');
        applySchema(database, resolve(folder, schema), position);
      }
      if (database.prepare("SELECT 1 FROM sqlite_master WHERE type = 'table'").get() !== undefined) return;
    } finally {
      database.close();
    }
    if (migrate === undefined) throw new UserError('this schema creates no table', { position });
    throw new UserError("`database.migrate` left the stage's database without tables", {
      position,
      output,
      fix: USE_OUR_FILE,
    });
  }

  async #runOwnLoader(commands: Commands, path: string, signal: AbortSignal): Promise<void> {
    const { seed, verify = true } = this.#config.settings.database ?? {};
    if (seed === undefined) return;
    const before = verify ? await contentOf(path) : undefined;
    const output = await commands.complete('seed', signal);
    if (!before?.equals(await contentOf(path))) return;
    const position = this.#config.file.positionOf(['database', 'seed']);
    throw new UserError("`database.seed` wrote nothing to the stage's database", {
      position,
      output,
      fix: USE_OUR_FILE,
    });
  }
}

/** The file is not kept open, since a loader may start by deleting it. */
async function contentOf(path: string): Promise<Buffer> {
  const database = await openDatabase(path);
  try {
    return database.serialize();
  } finally {
    database.close();
  }
}
