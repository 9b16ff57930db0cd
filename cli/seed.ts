import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import { loadConfig, type Config } from '../core/config.js';
import { codeOf, messageOf, UserError } from '../core/errors.js';
import { findFiles } from '../core/find-files.js';
import { asList } from '../core/shape.js';
import { displayPath } from '../core/source-file.js';
import { openDatabase, type Database } from '../fixtures/sqlite.js';
import { ProgressBar } from '../reporters/terminal/progress-bar.js';
import { printable } from '../reporters/terminal/style.js';
import { addCommand, addDataOptions, type CommonOptions, type DataOptions } from './common-options.js';

interface SeedOptions extends CommonOptions, DataOptions {
  db: string;
  schema?: string;
  purge?: boolean;
}

const FIXTURE_FILE = /\.(ya?ml|json)$/i;
const DATABASE_FAILURES = new Map<string | undefined, string>([
  ['SQLITE_NOTADB', 'it is not an SQLite database'],
  ['SQLITE_BUSY', 'another program is writing to it'],
  ['SQLITE_CANTOPEN', 'it cannot be opened as a file'],
]);

export function addSeedCommand(program: Command): void {
  addDataOptions(addCommand(program, 'seed'))
    .description('write fixtures into an SQLite database, all or nothing')
    .argument('[files...]', "fixture files, folders or globs (default: the config's `fixtures`)")
    .requiredOption('--db <file>', 'the SQLite file to fill')
    .option('--schema <file>', 'an SQL file that creates the tables, if the database lacks them')
    .option('--purge', 'first empty the tables that the fixtures fill')
    .addHelpText('after', '\nExample:\n  indenture seed fixtures --db app.sqlite --schema schema.sql')
    .action(seed);
}

async function seed(patterns: string[], options: SeedOptions): Promise<void> {
  const config = loadConfig(options.config);
  const files = fixtureFiles(patterns, config);
  const path = resolve(options.db);
  const isNew = !existsSync(path);
  if (isNew && options.schema === undefined && config.settings.database?.schema === undefined) {
    throw new UserError(`there is no database ${displayPath(path)}`, {
      fix: 'add --schema FILE to create it',
    });
  }
  let db: Database | undefined;
  try {
    mkdirSync(dirname(path), { recursive: true });
    db = await openDatabase(path);
    const count = await fill(db, files, config, options);
    db.close();
    console.log(
      printable(
        `Seeded ${count.toLocaleString('en-US')} fixture${count === 1 ? '' : 's'} into ${displayPath(path)}`,
      ),
    );
  } catch (error) {
    db?.close();
    if (isNew && db) rmSync(path, { force: true });
    if (!/^(SQLITE_|E[A-Z]+$)/.test(codeOf(error) ?? '')) throw error;
    throw new UserError(
      `cannot seed ${displayPath(path)}: ${DATABASE_FAILURES.get(codeOf(error)) ?? messageOf(error)}`,
    );
  }
}

async function fill(db: Database, files: string[], config: Config, options: SeedOptions): Promise<number> {
  const [{ seedDatabase }, { loadProviders }, { ensureSchema }, { inTransaction }] = await Promise.all([
    import('../fixtures/seed.js'),
    import('../fixtures/providers.js'),
    import('../fixtures/schema-file.js'),
    import('../fixtures/transaction.js'),
  ]);
  const { schema, entities } = config.settings.database ?? {};
  const { seed, now = new Date(), purge } = options;
  const providers = await loadProviders(config);
  const bar = new ProgressBar('Seeding');
  try {
    const fixtures = await inTransaction(db, async () => {
      if (options.schema !== undefined) await ensureSchema(db, options.schema);
      else if (schema !== undefined)
        await ensureSchema(
          db,
          resolve(config.folder, schema),
          config.file.positionOf(['database', 'schema']),
        );
      const onProgress = (share: number): void => bar.update(share);
      return seedDatabase(db, files, {
        seed,
        now,
        entities,
        providers,
        purge,
        requireEmpty: true,
        onProgress,
      });
    });
    return [...fixtures.names()].length;
  } finally {
    bar.clear();
  }
}

function fixtureFiles(named: string[], { settings, folder, file }: Config): string[] {
  const [patterns, from] = named.length > 0 ? [named, process.cwd()] : [asList(settings.fixtures), folder];
  if (patterns.length === 0) {
    throw new UserError('no fixture file is named', {
      fix: 'name one, as in: indenture seed fixtures/users.yaml --db app.db',
    });
  }
  return patterns.flatMap((pattern) => {
    const found = findFiles(pattern, from).filter(
      (path) => FIXTURE_FILE.test(path) || path === resolve(from, pattern),
    );
    if (found.length > 0) return found;
    throw new UserError(`no fixture file matches ${pattern}`, {
      position: named.length > 0 ? undefined : file.positionOf(['fixtures', patterns.indexOf(pattern)]),
    });
  });
}
