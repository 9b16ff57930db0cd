import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { notesProject } from '../support/notes-project.js';

const creates = (name) => ({
  name,
  request: 'POST /notes',
  json: { title: name },
  expect: {
    status: 201,
    contains: { id: 4 },
    db: { sql: 'SELECT count(*) AS n FROM note', rows: [{ n: 4 }] },
  },
});
const counts = (name, totalItems = 3) => ({ name, request: 'GET /notes', expect: { hydra: { totalItems } } });
const suite = (tests, more = {}) => stringify({ ...more, tests });

describe.each(['wal', 'delete'])('in journal mode %s', (JOURNAL) => {
  const config = { app: { env: { JOURNAL } } };

  it('a row and its id are gone in the next test, while the app keeps running', async () => {
    const deletes = { name: 'deletes', request: 'DELETE /notes/1', expect: { status: 204 } };
    const project = notesProject(
      { 'suites/a.yaml': suite([creates('one'), creates('two'), deletes, counts('counts')]) },
      config,
    );
    await project.passes(4, ['--workers', '1']);
    expect(project.traced('started')).toHaveLength(1);
  });

  // A reader holds no one up in WAL mode.
  it.each(JOURNAL === 'wal' ? ['write'] : ['read', 'write'])(
    'the reset waits for a %s lock that the app still holds',
    async (kind) => {
      const tests = [{ name: 'locks', request: `GET /lock?${kind}&ms=300` }, counts('counts')];
      await notesProject({ 'suites/a.yaml': suite(tests) }, config).passes(2, ['--workers', '1']);
    },
  );
});

it('gives the same verdicts with one and two workers, and in any order', async () => {
  const tests = [creates('a'), counts('b'), counts('wrong', 4), creates('c'), counts('d'), creates('e')];
  const verdicts = { a: 'passed', b: 'passed', wrong: 'failed', c: 'passed', d: 'passed', e: 'passed' };
  for (const [workers, order] of [
    [1, tests],
    [2, tests],
    [1, tests.toReversed()],
    [2, tests.toReversed()],
  ]) {
    const project = notesProject({ 'suites/a.yaml': suite(order) });
    expect((await project.run(['run', '--workers', String(workers)])).code).toBe(1);
    expect(project.verdicts()).toEqual(verdicts);
    expect(project.results().tests.map(({ name }) => name)).toEqual(order.map(({ name }) => name));
    expect(project.traced('started')).toHaveLength(workers);
  }
});

it('leaves the file alone when no test wrote', async () => {
  const version = (name) => ({ name, request: 'GET /version' });
  const project = notesProject({
    'suites/a.yaml': suite([version('a'), version('b'), creates('c'), version('d')]),
  });
  await project.passes(4, ['--workers', '1']);
  const [a, b, , d] = project.results().tests.map(({ exchanges }) => exchanges[0].response.body.text);
  expect(b).toBe(a);
  expect(d).not.toBe(a);
});

it('fails a test whose reset is locked out, and frees the lock for the next', async () => {
  const project = notesProject({
    'suites/a.yaml': suite([{ name: 'locks', request: 'GET /lock' }, counts('next'), counts('last')]),
  });
  await project.run(['run', '--workers', '1']);
  expect(project.verdicts()).toEqual({ locks: 'passed', next: 'failed', last: 'passed' });
  expect(project.failuresOf('next')[0].message).toContain('kept the database locked');
});

describe('isolation: suite', () => {
  const story = suite(
    [
      { ...creates('creates'), capture: { note: '@id' } },
      { name: 'reads', request: 'GET {{note}}', expect: { status: 200 } },
      counts('counts', 4),
    ],
    { isolation: 'suite' },
  );

  it('keeps rows and captures within the suite, and only there', async () => {
    await notesProject({ 'suites/a.yaml': story, 'suites/b.yaml': suite([counts('b'), counts('c')]) }).passes(
      5,
      ['--workers', '2'],
    );
  });

  it('runs the tests before a selected one too', async () => {
    const project = notesProject({ 'suites/a.yaml': story });
    await project.passes(2, ['--grep', 'reads']);
  });
});

describe("a suite's own fixtures", () => {
  const files = (extra) => ({
    'suites/a.yaml': suite([counts('a', 3 + extra)]),
    'suites/b.yaml': suite(
      [
        counts('b', 1 + extra),
        {
          name: 'named',
          request: 'GET /notes/{{fixtures.only.id}}',
          expect: { contains: { title: 'Only' } },
        },
      ],
      { fixtures: ['one.yaml'] },
    ),
    'suites/one.yaml': 'Note: { only: { title: Only } }',
    'suites/c.yaml': suite([counts('c', extra)], { fixtures: [] }),
    'suites/d.yaml': suite([counts('d', 3 + extra)]),
  });

  it("replace the config's, with no new start of the app", async () => {
    const project = notesProject(files(0), { app: { env: { JOURNAL: 'wal' } } });
    await project.passes(5, ['--workers', '1']);
    expect(project.traced('started')).toHaveLength(1);
  });

  it('keep what the app writes as it starts', async () => {
    const app = { env: { AT_START: "INSERT INTO note (title) VALUES ('welcome')" } };
    await notesProject(files(1), { app }).passes(5, ['--workers', '1']);
  });
});

it('resets an app that creates its own tables', async () => {
  const app = {
    env: {
      AT_START:
        'CREATE TABLE note (id INTEGER PRIMARY KEY, title); INSERT INTO note (title) VALUES (1), (2), (3)',
    },
  };
  await notesProject(
    { 'suites/a.yaml': suite([creates('a'), creates('b')]) },
    { app, database: {}, fixtures: undefined },
  ).passes(2);
});
