import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { notesProject, startNotesApi } from '../support/notes-project.js';

const NOTE = 'CREATE TABLE note (id INTEGER PRIMARY KEY AUTOINCREMENT, title TEXT NOT NULL);';
const suite = (...tests) => ({ 'suites/a.yaml': stringify({ tests }) });
const counts = (name, totalItems = 3) => ({ name, request: 'GET /notes', expect: { hydra: { totalItems } } });
const finds = (name, sql, rows) => ({ name, request: 'GET /health', expect: { db: { sql, rows } } });
const creates = { name: 'creates', request: 'POST /notes', json: { title: 'a' }, expect: { status: 201 } };
const ONE_WORKER = ['--workers', '1'];

describe('a file that is replaced', () => {
  const stale = finds('stale', 'SELECT count(*) AS n FROM note', [{ n: 3 }]);

  it.each([
    ['as the app starts', { start: `rm $DATABASE_PATH; ${startNotesApi}`, env: { AT_START: NOTE } }, []],
    ['in a test', {}, [{ name: 'replaces', request: 'POST /replace-file' }]],
  ])('%s stops the run', async (_when, app, before) => {
    const project = notesProject(suite(...before, stale), { app });
    const { code, output } = await project.run(['run', ...ONE_WORKER]);
    expect([code, output]).toEqual([2, expect.stringContaining("deleted or replaced the stage's database")]);
  });

  it('by `database.seed` is what the tests start with', async () => {
    const seed = `
      require('node:fs').rmSync(process.env.DATABASE_PATH);
      require('better-sqlite3')(process.env.DATABASE_PATH).exec("${NOTE} INSERT INTO note VALUES (1, 'own')");
    `;
    const database = { schema: 'schema.sql', seed: 'node seed.cjs' };
    await notesProject({ ...suite(counts('counts', 4)), 'seed.cjs': seed }, { database }).passes(1);
  });
});

it('gives every stage the WAL mode of the schema', async () => {
  const start = `node -p "require('better-sqlite3')(process.env.DATABASE_PATH).pragma('journal_mode', { simple: true })" | sed 's/^/mode /' >> trace.log; ${startNotesApi}`;
  const project = notesProject(
    { ...suite(creates, counts('counts')), 'schema.sql': `PRAGMA journal_mode = WAL; ${NOTE}` },
    { app: { start, env: { JOURNAL: 'wal' } } },
  );
  await project.passes(2, ['--workers', '2']);
  expect(project.traced('mode')).toEqual(['wal', 'wal']);
});

it('keeps the user_version that the app sets as it starts', async () => {
  const tests = suite(creates, finds('version', 'PRAGMA user_version', [{ user_version: 7 }]));
  await notesProject(tests, { app: { env: { AT_START: 'PRAGMA user_version = 7' } } }).passes(2, ONE_WORKER);
});

it("leaves a trigger's OR IGNORE in force while seeding", async () => {
  const schema = `${NOTE} CREATE TABLE initial (letter TEXT UNIQUE);
    CREATE TRIGGER file AFTER INSERT ON note BEGIN INSERT OR IGNORE INTO initial VALUES (substr(new.title, 1, 1)); END;`;
  const tests = suite(finds('once', 'SELECT * FROM initial', [{ letter: 'N' }]));
  await notesProject({ ...tests, 'schema.sql': schema }).passes(1);
});

it("seeds and resets beside a table of an extension that only the app's SQLite has", async () => {
  const schema = `${NOTE} PRAGMA writable_schema = ON;
    INSERT INTO sqlite_schema VALUES ('table', 'near', 'near', 0, 'CREATE VIRTUAL TABLE near USING vec0(at float[2])');`;
  await notesProject({ ...suite(creates, counts('counts')), 'schema.sql': schema }).passes(2, ONE_WORKER);
});

it.each(['BLOB', 'TEXT'])('finds a row by a UUID in a %s column', async (type) => {
  const where = 'FROM note WHERE id = {{fixtures.note_1.id}}';
  const project = notesProject({
    ...suite(
      finds('gone', `SELECT title ${where}`, []),
      finds('counted', `SELECT count(*) AS n ${where}`, [{ n: 1 }]),
      finds('quoted', "SELECT title FROM note WHERE id='{{fixtures.note_2.id}}'", [{ title: 'Note 2' }]),
    ),
    'schema.sql': `CREATE TABLE note (id ${type} PRIMARY KEY, title TEXT);`,
  });
  await project.run();
  expect(project.verdicts()).toEqual({ gone: 'failed', counted: 'passed', quoted: 'passed' });
});

describe('a write that comes after its test', () => {
  const starts = (request) => ({ name: 'starts work', request });
  const NAMED = 'work that "starts work" started may have ended late';
  const run = async (files, config) => {
    const project = notesProject(files, config);
    const { code, output } = await project.run(['run', ...ONE_WORKER]);
    expect(code, output).toBe(1);
    return project;
  };

  it('does not turn a test that reads green', async () => {
    const project = await run(suite(starts('POST /during-the-next-read'), counts('wrong', 4)));
    expect(project.failuresOf('wrong')).toMatchObject([{ message: expect.stringContaining(NAMED) }]);
  });

  it('leaves a test green that does not depend on it', async () => {
    const reads = { name: 'reads', request: 'GET /notes', expect: { status: 200 } };
    await notesProject(suite(starts('POST /during-the-next-read'), reads)).passes(2, ONE_WORKER);
  });

  it('is not taken for the cause where reads write', async () => {
    const auth = { ann: { request: 'POST /login', json: { password: 'correct-horse', stores: true } } };
    const reads = ['a', 'b', 'c'].map((name) => ({ ...counts(name, 4), as: 'ann' }));
    const project = notesProject(suite(creates, ...reads), { auth });
    await project.passes(4, ONE_WORKER);
    expect(project.traced('login')).toHaveLength(4);
  });

  it('is named in a test that writes, after a 202 that nothing waited for', async () => {
    const hit = {
      name: 'hit',
      steps: [creates, counts('', 4)].map((step) => ({ ...step, name: undefined })),
    };
    const project = await run(suite(starts('POST /during-the-next-read'), hit));
    expect(project.failuresOf('hit').at(-1).message).toContain(NAMED);
  });

  it('is named when it comes from a suite that is reset once', async () => {
    const project = await run({
      'suites/0.yaml': stringify({ isolation: 'suite', tests: [starts('POST /during-the-next-read')] }),
      ...suite(counts('hit')),
    });
    expect(project.failuresOf('hit').at(-1).message).toContain(NAMED);
  });

  it.each(['wal', 'delete'])('is undone when it follows a reset at once, in mode %s', async (JOURNAL) => {
    const rounds = Array.from({ length: 10 }, (_, round) => [
      { name: `starts ${round}`, request: 'POST /after-the-next-reset' },
      { name: `hit ${round}`, request: 'GET /health' },
      counts(`spared ${round}`),
    ]);
    // The larger the file, the longer the moment between a restore and the next look at it.
    const schema = `${NOTE} CREATE TABLE ballast AS SELECT zeroblob(3000000);`;
    await notesProject(
      { ...suite(...rounds.flat()), 'schema.sql': schema },
      { app: { env: { JOURNAL } } },
    ).passes(30, ONE_WORKER);
  });
});
