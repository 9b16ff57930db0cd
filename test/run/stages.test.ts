import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { isRunning, notesProject, startNotesApi } from '../support/notes-project.js';
import { describeWith } from '../support/programs.js';

const healthy = { 'suites/a.yaml': 'tests: [{ name: is up, request: GET /health }]' };
const writes = {
  'suites/a.yaml': `
    tests:
      - { name: first, request: POST /notes, json: { title: a }, expect: { status: 201 } }
      - { name: second, request: POST /notes, json: { title: b }, expect: { status: 201 } }
  `,
};
const runSql = (sql, file = 'process.env.DATABASE_PATH') =>
  `new (require('better-sqlite3'))(${file}).exec(${JSON.stringify(sql)})`;
const CREATE = 'CREATE TABLE IF NOT EXISTS note (id INTEGER PRIMARY KEY, title TEXT)';

describe('an app that will not start', () => {
  it('shows its last output, exits 2, and leaves no old report standing', async () => {
    const project = notesProject(
      {
        ...healthy,
        'reports/report.html': 'green',
        'app.cjs': 'console.error("no config: db_password: hunter22"); process.exit(7)',
      },
      { app: { start: 'node app.cjs' } },
    );
    const { code, stderr } = await project.run();
    expect(code).toBe(2);
    expect(stderr).toContain('indenture.yaml:2:10: error: the app exited with code 7');
    expect(stderr).toContain('│ no config: db_password: [redacted]');
    expect(project.exists('reports/report.html')).toBe(false);
    expect(readdirSync(project.temp)).toEqual([]);
  });

  it.each([
    [
      { start: 'node -e "setInterval(() => {}, 99)"', timeout: '300ms' },
      /nothing listens on port \d+[^]*listen on the port in \$PORT/,
    ],
    [{ ready: '/nowhere', timeout: '5s' }, /GET \/nowhere answers 404/],
    [{ start: 'node -e 0' }, /must keep running in the foreground/],
    [
      { services: { queue: 'node -e "process.exit(1)"' }, ready: '/nowhere' },
      /the service `queue` exited with code 1/,
    ],
  ])('says why, for %j', async (app, reason) => {
    const { code, stderr } = await notesProject(healthy, { app }).run();
    expect(stderr).toMatch(reason);
    expect(code).toBe(2);
  });
});

describe('an app that misbehaves', () => {
  it('fails only the test that met it, and says how', async () => {
    const project = notesProject({
      'suites/a.yaml': `
        tests:
          - { name: crash, request: GET /crash, bug: '7' }
          - { name: after the crash, request: GET /notes/1 }
          - { name: hang, request: GET /hang, timeout: 300ms }
          - { name: reset, request: GET /reset }
          - { name: half, request: GET /half }
          - { name: error, request: GET /error, expect: { json: {} } }
          - { name: last, request: GET /notes/1 }
      `,
    });
    const { code, stdout } = await project.run(['run', '--workers', '1']);
    expect(code).toBe(1);
    expect(Object.values(project.verdicts()).join()).toBe('failed,passed,failed,failed,failed,failed,passed');
    expect(project.failuresOf('crash').at(-1)).toMatchObject({
      message: 'the app exited with code 3',
      output: 'fatal: out of cheese',
    });
    expect(project.failuresOf('hang').at(-1).message).toBe('the test took longer than its timeout of 300 ms');
    expect(project.failuresOf('reset')).toMatchObject([
      { message: 'the connection was closed before a response came' },
    ]);
    expect(project.failuresOf('half')).toMatchObject([
      { message: 'the connection was closed after 5 bytes of the body' },
    ]);
    expect(stdout).toContain('Uncaught PDOException');
    expect(stdout).toContain('No such table (500)');
    expect(stdout).not.toContain('<p>');
    expect(project.traced('started')).toHaveLength(3);
  });

  it('is noticed behind a wrapper that outlives it', async () => {
    const suite = 'tests: [{ name: crash, request: GET /crash }, { name: next, request: GET /health }]';
    const project = notesProject(
      { 'suites/a.yaml': suite },
      { app: { start: `${startNotesApi}; sleep 60` } },
    );
    await project.run(['run', '--workers', '1']);
    expect(project.verdicts()).toEqual({ crash: 'failed', next: 'passed' });
    expect(project.failuresOf('crash').at(-1).message).toBe('the app stopped accepting connections');
  });
});

describe('however the run ends', () => {
  const files = {
    'suites/a.yaml': 'tests: [{ name: spawns, request: GET /children }, { name: hangs, request: GET /hang }]',
  };
  const app = { services: { second: startNotesApi } };
  const processesOf = (project) => [...project.traced('started'), ...project.traced('child')];

  it('leaves no process and no file at its natural end', async () => {
    const project = notesProject(files, { app });
    await project.passes(1, ['--grep', 'spawns']);
    expect(project.traced('child')).toHaveLength(2);
    expect(processesOf(project).filter(isRunning)).toEqual([]);
    expect(readdirSync(project.temp)).toEqual([]);
  });

  it.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('on %s too, and keeps the results so far', async (signal, exitCode) => {
    const project = notesProject(files, { app });
    const { child, done } = project.start(['run', '--workers', '1']);
    await expect.poll(() => project.traced('hanging'), { timeout: 60_000 }).toHaveLength(1);
    child.kill(signal);
    expect((await done).code).toBe(exitCode);
    expect(processesOf(project).filter(isRunning)).toEqual([]);
    expect(readdirSync(project.temp)).toEqual([]);
    expect(project.results()).toMatchObject({
      run: { stoppedBecause: `it was interrupted by ${signal}` },
      summary: { passed: 1, failed: 0, complete: false },
    });
  });

  it('even when it is killed', async () => {
    const project = notesProject(files, { app });
    const { child } = project.start(['run', '--workers', '1']);
    await expect.poll(() => project.traced('hanging'), { timeout: 60_000 }).toHaveLength(1);
    child.kill('SIGKILL');
    const leftovers = () => [...processesOf(project).filter(isRunning), ...readdirSync(project.temp)];
    await expect.poll(leftovers, { timeout: 20_000 }).toEqual([]);
  });
});

describe('the guard against the wrong database', () => {
  const app = { env: { DATABASE_PATH: 'development.db', AT_START: CREATE } };

  it('stops the run at the first write that goes elsewhere', async () => {
    const project = notesProject(writes, { app });
    const { code, stderr } = await project.run(['run', '--workers', '1']);
    expect(code).toBe(2);
    expect(stderr).toMatch(
      /POST \/notes answered 201, but the stage's database did not change[^]*\$DATABASE_PATH or \$DATABASE_URL/,
    );
    expect(project.verdicts()).toEqual({ first: 'failed' });
    expect(project.results().summary.complete).toBe(false);
  });

  it('can be turned off', async () => {
    await notesProject(writes, { app, database: { schema: 'schema.sql', verify: false } }).passes(2);
  });

  it.each([
    [{ migrate: 'node elsewhere.cjs' }, "`database.migrate` left the stage's database without tables"],
    [
      { schema: 'schema.sql', seed: 'node elsewhere.cjs' },
      "`database.seed` wrote nothing to the stage's database",
    ],
    [{ migrate: `node -e "throw new Error('no such bundle')"` }, 'Error: no such bundle'],
  ])('refuses %j', async (database, message) => {
    const project = notesProject(
      { ...healthy, 'elsewhere.cjs': runSql(CREATE, "'development.db'") },
      { database },
    );
    const { code, stderr } = await project.run();
    expect(stderr).toContain(message);
    expect(code).toBe(2);
    expect(project.traced('started')).toEqual([]);
  });
});

describe("a team's own commands", () => {
  it('migrate and seed run once, before the fixtures, for any number of workers', async () => {
    const count = "require('fs').appendFileSync('trace.log', 'command\\n');";
    const check =
      'request: GET /notes, expect: { hydra: { totalItems: 4, members: [{ title: own }, { title: Note 1 }] } }';
    const project = notesProject(
      {
        'migrate.cjs': count + runSql(CREATE),
        'seed.cjs': count + runSql("INSERT INTO note (title) VALUES ('own')"),
        'suites/a.yaml': `tests: [{ name: a, ${check} }, { name: b, ${check} }]`,
      },
      { database: { migrate: 'node migrate.cjs', seed: 'node seed.cjs' } },
    );
    await project.passes(2, ['--workers', '2']);
    expect(project.traced('command')).toHaveLength(2);
  });

  const ownDatabase = { app: { env: { DATABASE_PATH: 'own.db' } }, database: { reset: 'node reset.cjs' } };

  it('reset runs before each test, on one worker', async () => {
    const test = 'request: POST /notes, json: { title: a }, expect: { contains: { id: 1 } }';
    const files = {
      'reset.cjs': runSql(`${CREATE}; DELETE FROM note`, "'own.db'"),
      'suites/a.yaml': `tests: [{ name: a, ${test} }, { name: b, ${test} }]`,
    };
    expect(await notesProject(files, { ...ownDatabase, fixtures: undefined }).passes(2)).toContain(
      'on 1 worker',
    );
  });

  it('a reset that fails stops the run', async () => {
    const project = notesProject(
      { ...writes, 'reset.cjs': 'console.log("db is down"); process.exit(1)' },
      { ...ownDatabase, fixtures: undefined },
    );
    const { code, stderr } = await project.run();
    expect(stderr).toMatch(/`database.reset` exited with code 1[^]*db is down/);
    expect(code).toBe(2);
  });

  it('reset rules out fixtures and db checks', async () => {
    expect((await notesProject(healthy, ownDatabase).run()).stderr).toContain(
      "fixtures need a stage's SQLite file",
    );
    const suite = 'tests: [{ name: a, expect: { db: { sql: SELECT 1, rows: [] } } }]';
    const { stderr } = await notesProject(
      { 'suites/a.yaml': suite },
      { ...ownDatabase, fixtures: undefined },
    ).run();
    expect(stderr).toContain("suites/a.yaml:1:30: error: `db` needs a stage's SQLite file");
  });
});

it('gives the app and its services their variables, and each a port', async () => {
  const project = notesProject(
    {
      'suites/a.yaml': `
        tests:
          - name: app
            request: GET /env?name=PORT&name=DATABASE_URL&name=OWN&name=HUB&name=WORD
            expect:
              json:
                PORT: '@string@.matchRegex("/^\\d+$/")'
                DATABASE_URL: sqlite:///{{database.path}}
                OWN: file:{{database.path}}
                HUB: '{{services.hub.url}}'
                WORD: $(touch hacked) 'x'
          - name: service
            request: GET {{services.hub.url}}/notes/1
            expect: { contains: { title: Note 1 } }
      `,
    },
    {
      app: {
        start: `WORD={{env.AWKWARD}} ${startNotesApi}`,
        env: { OWN: 'file:{{database.path}}', HUB: '{{services.hub.url}}' },
        services: { hub: `sleep 0.5; ${startNotesApi}` },
      },
    },
  );
  await project.passes(2, [], { env: { AWKWARD: "$(touch hacked) 'x'" } });
  expect(project.exists('hacked')).toBe(false);
});

describeWith(['php'], 'an API in PHP', () => {
  it('runs under php -S, on a database from `migrate`', async () => {
    const connect = "$db = new PDO('sqlite:' . substr(getenv('DATABASE_URL'), strlen('sqlite:///')));";
    const test = `
      steps:
        - { request: POST /notes, json: { title: שלום }, expect: { status: 201, json: { id: 4, title: שלום } } }
        - { request: GET /notes, expect: { json: [Note 1, Note 2, Note 3, שלום] } }`.replaceAll(
      '\n',
      '\n        ',
    );
    const project = notesProject(
      {
        'migrate.php': `<?php ${connect} $db->exec('CREATE TABLE note (id INTEGER PRIMARY KEY AUTOINCREMENT, title TEXT)');`,
        'index.php': `
          <?php ${connect}
          header('Content-Type: application/json');
          if ($_SERVER['REQUEST_METHOD'] === 'GET') exit(json_encode($db->query('SELECT title FROM note')->fetchAll(PDO::FETCH_COLUMN)));
          $title = json_decode(file_get_contents('php://input'))->title;
          $db->prepare('INSERT INTO note (title) VALUES (?)')->execute([$title]);
          http_response_code(201);
          echo json_encode(['id' => (int) $db->lastInsertId(), 'title' => $title]);
        `,
        'suites/a.yaml': `
          tests:
            - name: writes {{n}}
              examples: [{ n: 1 }, { n: 2 }, { n: 3 }, { n: 4 }]${test}
        `,
      },
      { app: { start: 'php -S localhost:$PORT index.php' }, database: { migrate: 'php migrate.php' } },
    );
    await project.passes(4, ['--workers', '2']);
  });
});
