import { resolve } from 'node:path';
import type { Config } from '../../core/config.js';
import { mapReportingAll } from '../../core/errors.js';
import type { Json } from '../../core/json.js';
import { parsePath } from '../../core/path.js';
import type { Secrets } from '../../core/redaction/secrets.js';
import type { Variables } from '../../core/template.js';
import { readFixtureFiles } from '../../fixtures/language/files.js';
import { loadProviders, type Providers } from '../../fixtures/providers.js';
import { resolveFixtures } from '../../fixtures/resolve.js';
import { applySchema } from '../../fixtures/schema-file.js';
import { seedDatabase } from '../../fixtures/seed.js';
import { openDatabase, type Database } from '../../fixtures/sqlite.js';
import type { DataOptions } from '../stage/data-sets.js';
import { stageVariables, unknownFixture } from '../stage/variables.js';
import type { Mistakes } from './mistakes.js';

/** For what cannot be known: a mistake must not be followed by a hundred that it causes. */
export const ANYTHING: Variables = () => null;

/** Tries the fixtures out in memory. It runs none of the config's commands. */
export class TrialData {
  readonly #byList = new Map<string, Variables>();
  #providers: Providers | undefined;
  #canResolve = false;
  #canSeed = false;

  constructor(
    readonly config: Config,
    readonly options: DataOptions & { secrets: Secrets },
    readonly mistakes: Mistakes,
  ) {}

  /** Checks the schema and the providers. Until it is called, fixture files are only read. */
  async prepare(): Promise<void> {
    const { config, mistakes } = this;
    this.#canResolve = await mistakes.passes(async () => (this.#providers = await loadProviders(config)));
    const { schema, seed } = config.settings.database ?? {};
    const hasTables =
      schema !== undefined && (await mistakes.passes(() => this.#withTables(() => undefined)));
    // The fixtures may point at rows that only the team's own loader makes.
    this.#canSeed = hasTables && seed === undefined;
  }

  /** Checks a list of fixture files, and gives the `fixtures.*` placeholders of a stage that has them. */
  async variablesOf(paths: string[]): Promise<Variables> {
    const key = paths.join('\n');
    const variables =
      this.#byList.get(key) ?? (await this.mistakes.attempt(() => this.#load(paths))) ?? ANYTHING;
    this.#byList.set(key, variables);
    return variables;
  }

  async #load(paths: string[]): Promise<Variables> {
    const { seed, now, secrets } = this.options;
    if (paths.length === 0) return stageVariables(new Map(), undefined, secrets);
    await mapReportingAll(paths, (path) => readFixtureFiles([path]));
    if (!this.#canResolve) return ANYTHING;
    const options = {
      seed,
      now,
      providers: this.#providers,
      entities: this.config.settings.database?.entities,
    };
    if (!this.#canSeed) return byNameOnly(Object.keys(await resolveFixtures(paths, options)));
    const fixtures = await this.#withTables((database) => seedDatabase(database, paths, options));
    return stageVariables(new Map(), fixtures, secrets);
  }

  async #withTables<Result>(task: (database: Database) => Result | Promise<Result>): Promise<Result> {
    const { settings, folder, file } = this.config;
    const database = await openDatabase(':memory:');
    try {
      applySchema(
        database,
        resolve(folder, settings.database?.schema ?? ''),
        file.positionOf(['database', 'schema']),
      );
      if (database.prepare("SELECT 1 FROM sqlite_master WHERE type = 'table'").get() === undefined)
        throw file.error(['database', 'schema'], 'this schema creates no table');
      return await task(database);
    } finally {
      database.close();
    }
  }
}

/** Without tables there are no keys, and no hook has added its properties. */
function byNameOnly(names: string[]): Variables {
  const known = new Set(names);
  return (placeholder): Json => {
    const path = (parsePath(placeholder) ?? []).slice(1);
    // A fixture's name may have dots in it.
    if (path.some((_, index) => known.has(path.slice(0, index + 1).join('.')))) return null;
    throw unknownFixture(String(path[0] ?? placeholder), { names: () => names });
  };
}
