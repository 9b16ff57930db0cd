import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { MARIADB_PROGRAMS, useMariadb } from '../support/mariadb.js';
import { describeWith } from '../support/programs.js';
import { repository } from '../support/project.js';
import { exchange, failed, mixedTests, passed, projectWith, render, results } from './samples.js';

/** Each gives whether the import went through, and what it printed. */
const ROUTES = {
  'results.sql': async (database, input) => {
    const { project } = await render(input);
    const { status, stderr } = database.load(project.read('reports/results.sql'));
    return { ok: status === 0, output: stderr };
  },
  '--mysql': async (database, input) => {
    const { code, output } = await projectWith({ 'run.json': input }).run([
      'report',
      'run.json',
      '--mysql',
      database.url,
    ]);
    return { ok: code !== 2, output };
  },
};

const manyTests = () => Array.from({ length: 450 }, (_, index) => passed(`event ${index}`));
const countsOf = async (database) =>
  Object.values(
    (await database.query('SELECT (SELECT COUNT(*) FROM resume) a, (SELECT COUNT(*) FROM detail) b'))[0],
  );

describeWith(MARIADB_PROGRAMS, 'MariaDB', () => {
  const createDatabase = useMariadb();

  describe.each(Object.entries(ROUTES))('through %s', (_route, load) => {
    it('stores a run and its tests', async () => {
      const database = await createDatabase();
      const tests = mixedTests();
      tests[3].exchanges.push(exchange({ path: '/after-the-failure', durationMs: 9 }));
      expect(await load(database, results(tests, { commit: 'abc123', branch: 'main' }))).toMatchObject({
        ok: true,
      });
      expect(await database.query('SELECT * FROM resume')).toEqual([
        {
          ...{ run_id: 'run-1', collection: 'Ticketing API', started_at: '2027-05-16 07:30:00.250' },
          ...{ duration_ms: 1200, complete: 1, passed: 2, failed: 1, skipped: 1, known_bugs: 1 },
          ...{ missed_gates: 0, requests: 5, ms_avg: 5, ms_p95: 9, commit_sha: 'abc123', branch: 'main' },
        },
      ]);
      const rows = await database.query('SELECT * FROM detail ORDER BY position');
      expect(rows.map(({ status }) => status)).toEqual([
        'passed',
        'passed',
        'skipped',
        'failed',
        'known-bug',
      ]);
      expect(rows[2]).toMatchObject({
        failure: null,
        method: null,
        response_code: null,
        response_time: null,
      });
      expect(rows[3]).toEqual({
        ...{ run_id: 'run-1', position: 4, suite: 'Tickets', test: 'sells a ticket', status: 'failed' },
        ...{ failure: 'seats: expected 2, got 3', method: 'POST', url: 'http://127.0.0.1:8000/tickets' },
        ...{ response_code: 201, response_time: 4, response_size: 18 },
      });
    });

    it.each(['STRICT_ALL_TABLES', 'NO_BACKSLASH_ESCAPES', 'ANSI,TRADITIONAL'])(
      'keeps text unchanged under %s',
      async (mode) => {
        const database = await createDatabase(mode);
        const names = [
          `it's "quoted"; -- ? :a`,
          `C:\\new\\'); DROP TABLE detail; \\`,
          '🎫 כרטיס é',
          'a\0b\r\n\x1a',
          '',
        ];
        expect(
          await load(
            database,
            results(
              names.map((name) => passed(name)),
              { name: names[1] },
            ),
          ),
        ).toMatchObject({ ok: true });
        expect(
          (await database.query('SELECT test FROM detail ORDER BY position')).map(({ test }) => test),
        ).toEqual(names);
        expect(await database.query('SELECT collection FROM resume')).toEqual([{ collection: names[1] }]);
      },
    );

    it('adds the same run once, and keeps runs of one minute and tests of one name', async () => {
      const database = await createDatabase();
      const tests = [passed('same'), passed('same'), ...manyTests()];
      for (const id of ['one', 'one', 'two'])
        expect(await load(database, results(tests, { id }))).toMatchObject({ ok: true });
      expect(await countsOf(database)).toEqual([2, 904]);
    });

    it('cuts long text visibly', async () => {
      const database = await createDatabase();
      const long = '🎫€'.repeat(1000);
      const failures = Array.from({ length: 30 }, () => ({ path: '', message: '€'.repeat(3000) }));
      const test = failed(long, {
        suite: long,
        failures,
        exchanges: [exchange({ method: long, path: `/${long}` })],
      });
      expect(await load(database, results([test], { name: long, branch: long, commit: long }))).toMatchObject(
        { ok: true },
      );
      const columns = 'collection, branch, commit_sha, suite, test, failure, method, url';
      const [row] = await database.query(`SELECT ${columns} FROM resume JOIN detail USING (run_id)`);
      for (const text of Object.values(row)) expect(text).toMatch(/[🎫€]…$/u);
    });

    it('refuses a table of another shape, and changes nothing', async () => {
      const database = await createDatabase();
      await database.query('CREATE TABLE detail (id INT PRIMARY KEY, test TEXT)');
      await database.query(`INSERT INTO detail VALUES (1, 'theirs')`);
      const refusal = { ok: false, output: expect.stringMatching(/table .?detail.* has another shape/) };
      expect(await load(database, results(mixedTests()))).toEqual(refusal);
      expect(await database.query('SHOW TABLES')).toHaveLength(1);
      expect(await database.query('SELECT * FROM detail')).toEqual([{ id: 1, test: 'theirs' }]);
    });

    it("does not take a run that an index of the user's refuses for one that is there", async () => {
      const database = await createDatabase();
      await load(database, results([passed('a')]));
      await database.query('CREATE UNIQUE INDEX one_a_name ON resume (collection)');
      const outcome = await load(database, results([passed('b')], { id: 'two' }));
      expect(outcome).toEqual({ ok: false, output: expect.stringContaining('one_a_name') });
    });

    it('stores nothing of a run whose last row fails', async () => {
      const database = await createDatabase();
      await load(database, results([passed('a')]));
      await database.query('ALTER TABLE detail ADD CONSTRAINT few_tests CHECK (position < 450)');
      const outcome = await load(database, results(manyTests(), { id: 'two' }));
      expect(outcome).toEqual({ ok: false, output: expect.stringContaining('few_tests') });
      expect(await countsOf(database)).toEqual([1, 1]);
    });
  });

  it.each([
    'ALTER TABLE detail ENGINE=MyISAM',
    'ALTER TABLE resume CONVERT TO CHARACTER SET utf8mb3',
    'ALTER TABLE resume DROP PRIMARY KEY',
    'ALTER TABLE detail MODIFY test VARCHAR(20) NOT NULL',
  ])('adds no row after %s, even in a client that goes on after errors', async (change) => {
    const database = await createDatabase();
    const script = (await render(results([passed('a')]))).project.read('reports/results.sql');
    database.load(script);
    await database.query(change);
    expect(database.load(script.replaceAll('run-1', 'run-2'), ['--force']).stderr).toContain(
      'has another shape',
    );
    expect(await countsOf(database)).toEqual([1, 1]);
  });

  it('stores nothing when the connection is lost in mid-import', async () => {
    const database = await createDatabase();
    await ROUTES['--mysql'](database, results([passed('a')]));
    await database.query(
      'CREATE TRIGGER slow BEFORE INSERT ON detail FOR EACH ROW DO SLEEP(60 * (NEW.position = 300))',
    );
    const importing = ROUTES['--mysql'](database, results(manyTests(), { id: 'two' }));
    const waiting = `SELECT id FROM information_schema.processlist WHERE state = 'User sleep' AND time > 1`;
    const id = await vi.waitFor(async () => (await database.query(waiting))[0].id, { timeout: 50_000 });
    await database.query(`KILL CONNECTION ${id}`);
    expect(await importing).toEqual({
      ok: false,
      output: expect.stringContaining('it is safe to try again'),
    });
    expect(await countsOf(database)).toEqual([1, 1]);
  });

  it('takes the URL from INDENTURE_MYSQL_URL, and adds merged files once in whatever order', async () => {
    const database = await createDatabase();
    const project = projectWith({
      'a.json': results([passed('a')]),
      'b.json': results([passed('b')], { id: 'b' }),
    });
    const env = { INDENTURE_MYSQL_URL: `${database.url}&serverVersion=10.11` };
    expect(await project.run(['report', 'a.json', 'b.json'], { env })).toMatchObject({ code: 0, stderr: '' });
    expect((await project.run(['report', 'b.json', 'a.json'], { env })).stdout).toContain(
      'nothing was added',
    );
    expect(await countsOf(database)).toEqual([1, 2]);
  });

  it('never prints the password', async () => {
    const { url } = await createDatabase();
    for (const [password, message] of [
      ['planted-pass', 'Access denied'],
      ['1/planted-pass', 'must look like'],
      ['100%planted', 'percent-encode'],
    ]) {
      const { ok, output } = await ROUTES['--mysql'](
        { url: url.replace('root', `root:${password}`) },
        results([passed('a')]),
      );
      expect([ok, output]).toEqual([false, expect.stringContaining(message)]);
      expect(output).not.toContain('planted');
    }
  });

  it.each(['ssl-mode=REQUIRED', 'sslmode=require', 'ssl=true'])(
    'sends nothing in the clear for ?%s',
    async (option) => {
      let connections = 0;
      const server = createServer((socket) => ((connections += 1), socket.destroy()));
      onTestFinished(() => void server.close());
      await once(server.listen(0, '127.0.0.1'), 'listening');
      const url = `mysql://ci@127.0.0.1:${server.address().port}/qa?${option}`;
      const { ok, output } = await ROUTES['--mysql']({ url }, results([passed('a')]));
      expect([ok, output, connections]).toEqual([false, expect.stringContaining('?ssl={'), 0]);
    },
  );

  it('answers the queries of the manual', async () => {
    const database = await createDatabase('ONLY_FULL_GROUP_BY');
    const startedAt = new Date().toISOString();
    const slow = passed('slow', { exchanges: [exchange({ path: '/slow', durationMs: 900 })] });
    const runs = [
      results([slow, passed('wobbly')], { id: 'a', commit: 'c1', startedAt }),
      results([slow, failed('wobbly', { suite: 'Events' })], { id: 'b', commit: 'c1', startedAt }),
      results([failed('slow', { suite: 'Events' })], { id: 'c', commit: 'c2', startedAt, complete: false }),
    ];
    for (const run of runs) await ROUTES['--mysql'](database, run);
    const manual = readFileSync(join(repository, 'docs/mysql.md'), 'utf8');
    const queries = Array.from(manual.matchAll(/```sql\n(SELECT[^`]+)```/g), ([, sql]) =>
      database.query(sql),
    );
    const [slowest, passRate, flaky] = await Promise.all(queries);
    expect(slowest[0]).toMatchObject({ test: 'slow', method: 'GET', slowest_ms: 900 });
    expect(passRate).toMatchObject([{ runs: 3, green_runs: '1', pass_rate: '60.0' }]);
    expect(flaky).toMatchObject([{ test: 'wobbly', commit_sha: 'c1', passes: '1', failures: '1' }]);
  });
});
