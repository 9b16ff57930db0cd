import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { notesProject } from '../support/notes-project.js';
import { describeWith } from '../support/programs.js';
import { createProject, dedent, repository } from '../support/project.js';

describe('a mistake', () => {
  it('is shown with its place, its line, a caret and the fix', async () => {
    const project = notesProject({
      'suites/a.yaml': `
        tests:
          - name: a
            request: GET /notes
            expcet: { status: 200 }
      `,
    });
    expect(await project.run()).toMatchObject({
      code: 2,
      stderr: dedent(`
        suites/a.yaml:4:5: error: unknown key \`expcet\`
          4 |     expcet: { status: 200 }
            |     ^
          fix: did you mean \`expect\`?
      `),
    });
  });

  const inTest = (lines) => ({
    'suites/a.yaml': `tests:\n  - name: a\n    ${lines.replaceAll('\n', '\n    ')}\n`,
  });
  it.each([
    [inTest('request: GET /\nstatus: 200'), 'a.yaml:4:5', '`status` belongs under `expect`'],
    [inTest('request: GET /\nexpect: { json: { id: @integer@ } }'), 'a.yaml:4:27', "write '@integer@'"],
    [
      inTest("request: GET /\nexpect: { json: { id: '@integer@.greaterThen(1)' } }"),
      'a.yaml:4:38',
      'greaterThan',
    ],
    [inTest('request: GET /\njson: { id: {{id}} }'), 'a.yaml:4:17', "'{{name}}'"],
    [inTest('request: GET /\nrequest: GET /'), 'a.yaml:4:5', 'the key `request` is given twice'],
    [inTest('request: /notes'), 'a.yaml:3:14', 'GET /notes'],
    [inTest('request: PSOT /notes'), 'a.yaml:3:14', 'did you mean `POST`?'],
    [inTest('expect: { status: 200 }'), 'a.yaml:2:5', 'this needs a `request`'],
    [inTest('steps: [{ request: GET / }]\nexpect: { status: 200 }'), 'a.yaml:4:5', 'belongs in a step'],
    [inTest('request: POST /\njson: {}\nbody: x'), 'a.yaml:5:5', 'one body'],
    [inTest('request: GET /\neventually: 2'), 'a.yaml:4:17', 'a duration such as'],
    [inTest('request: GET /\nexpect: { jsonFile: gone.json }'), 'a.yaml:4:25', 'there is no such file'],
    [inTest('request: GET /{{fixtures.note_1.titel}}'), 'a.yaml:3:19', 'did you mean `title`?'],
    [inTest('request: GET /{{fixtures.nota_1.id}}'), 'a.yaml:3:19', 'did you mean `note_1`?'],
    [inTest('request: GET /{{env.INDENTURE_UNSET}}'), 'a.yaml:3:19', 'INDENTURE_UNSET is not set'],
    [
      inTest('steps:\n- { request: GET /, capture: { note: id } }\n- request: GET /{{nite}}'),
      'a.yaml:5:21',
      'did you mean `note`?',
    ],
    [inTest('request: GET /\nas: admin'), 'a.yaml:4:9', 'add `auth.admin` to the config'],
    [{ 'suites/a.yaml': 'tests:\n\t- name: a' }, 'a.yaml:2:1', 'replace the tabs'],
    [
      { 'suites/a.yaml': Buffer.from('suite: Z\xc3\xbcrich\n# caf\xe9', 'latin1') },
      'a.yaml:2:6',
      'save the file as UTF-8',
    ],
    [{ 'suites/a.yaml': 'suite: a\ntests:\u00a0[]' }, 'a.yaml:2:1', 'no-break space'],
    [{ 'indenture.yaml': 'app: { strat: x }' }, 'indenture.yaml:1:8', 'did you mean `start`?'],
    [
      { 'indenture.yaml': 'app: { start: x }\nbaseUrl: http://127.0.0.1' },
      'indenture.yaml:2:1',
      'cannot be used together',
    ],
    [{ 'indenture.yaml': 'fixtures: [gone/*.yaml]' }, 'indenture.yaml:1:12', 'there is no fixture file'],
    [
      { ...inTest('request: GET /'), 'fixtures.yaml': 'Note:\n  a:\n    title: <sentense()>' },
      'fixtures.yaml:3:',
      'sentence',
    ],
  ])('in %j stops the run before the app starts', async (files, place, hint) => {
    const project = notesProject(files);
    const { code, stderr } = await project.run();
    expect(stderr).toContain(place);
    expect(stderr).toContain(hint);
    expect(stderr).not.toMatch(/\n +at /);
    expect(code).toBe(2);
    expect(project.traced('started')).toEqual([]);
  });

  it('does not hide the next, nor show a password on its line', async () => {
    const files = {
      'suites/a.yaml': 'tests: [{ name: a, json: { password: hunter22 }, nope: 1 }]',
      'suites/b.yaml': 'test: []',
    };
    const { stderr } = await notesProject(files).run();
    expect(stderr.match(/error: .*/g)).toEqual(['error: unknown key `nope`', 'error: unknown key `test`']);
    expect(stderr).not.toContain('hunter22');
  });
});

it.each([
  ['auth: { a: { basic: { user: a, password: hunter22, nope: 1 } } }', 'unknown key `nope`'],
  ['auth:\n  a: { json: { password: @hunter22 } }', 'needs quotes'],
  [
    'app:\n  start: echo "cannot use $SMTP_SECRET"\n  env: { SMTP_SECRET: hunter22 }',
    'cannot use [redacted]',
  ],
])('shows no secret of the config %j in an error', async (config, message) => {
  const { stderr } = await createProject({
    'indenture.yaml': config,
    'suites/a.yaml': 'tests: [{ name: a, request: GET / }]',
  }).run();
  expect(stderr).toContain(message);
  expect(stderr).not.toContain('hunter22');
});

describe('choosing tests', () => {
  const files = {
    'suites/a.yaml': `
      suite: Notes
      tags: [api]
      tests:
        - name: one
          tags: [slow]
          request: GET /notes/1
        - name: two
          request: GET /notes/2
    `,
    'suites/more/b [draft].yml': 'tests: [{ name: three, request: GET /notes/3 }]',
    'suites/README.md': 'Not a suite.',
  };

  it.each([
    [[], 'one two three'],
    [['--grep', 'notes › t'], 'two'],
    [['--tag', 'slow'], 'one'],
    [['--tag', 'api,!slow'], 'two'],
    [['suites/a.yaml:8'], 'two'],
    [['suites/more/b [draft].yml'], 'three'],
    [['suites/more', 'suites/a.yaml:4'], 'three one'],
  ])('by %j runs %s', async (args, names) => {
    const project = notesProject(files);
    await project.passes(names.split(' ').length, args);
    expect(Object.keys(project.verdicts()).join(' ')).toBe(names);
  });

  it.each([
    [files, ['--grep', 'nothing']],
    [files, ['suites/a.yaml', 'suites/gone.yaml']],
    [files, ['suites/README.md']],
    [{ 'suites/a.yaml': 'tests: []' }, []],
    [{}, []],
  ])('exits 2 when it finds none (%#)', async (own, args) => {
    const { code, stderr } = await notesProject(own).run(['run', ...args]);
    expect(stderr).toContain('no test found');
    expect(code).toBe(2);
  });

  it.each([
    ['--workers', '0'],
    ['--now', '2027-02-30'],
    ['--grep', '('],
    ['--base-url', 'localhost'],
    ['--min-coverage', '50'],
    ['--nope'],
  ])('exits 2 for %s %s', async (...args) => {
    const { code, stderr } = await notesProject(files).run(['run', ...args]);
    expect(stderr).toContain(args[0]);
    expect(code).toBe(2);
  });

  it('--bail stops at the first failure, and marks the run incomplete', async () => {
    const project = notesProject({
      'suites/a.yaml': 'tests: [{ name: a, request: GET /gone }, { name: b, request: GET /health }]',
    });
    expect((await project.run(['run', '--bail', '--workers', '1'])).code).toBe(1);
    expect(project.results().summary).toMatchObject({ passed: 0, failed: 1, complete: false });
  });
});

describe('a failure', () => {
  const renamed = {
    'suites/a.yaml': `
      suite: Notes
      tests:
        - name: shows a note
          request: GET /notes/1
          expect:
            status: 200
            json: { '@id': '/notes/@integer@', id: 2, name: '@string@' }
    `,
  };

  it('names the line, and every mismatch with its path', async () => {
    const project = notesProject(renamed);
    const { code, stdout } = await project.run();
    expect(code).toBe(1);
    expect(stdout).toContain('suites/a.yaml:7');
    expect(stdout).toMatch(/✗ id: .*\n +expected: 2\n +actual: +1\n/);
    expect(stdout).toMatch(/✗ name: .*\n +expected: @string@\n +actual: +\(nothing\)\n/);
    expect(stdout).toMatch(/curl http:\/\/127.0.0.1:\d+\/notes\/1\n/);
    expect(project.results()).toMatchObject({
      version: 1,
      summary: {
        passed: 0,
        failed: 1,
        skipped: 0,
        knownBugs: 0,
        assertions: { passed: 1, failed: 1 },
        complete: true,
      },
      tests: [{ suite: 'Notes', name: 'shows a note', file: 'suites/a.yaml', line: 3, status: 'failed' }],
    });
    expect(
      project
        .failuresOf('shows a note')
        .map(({ path }) => path)
        .sort(),
    ).toEqual(['id', 'name', 'title']);
    expect(project.read('reports/report.html')).toContain('shows a note');
  });

  it('is plain in a pipe, coloured on request, and plain again with NO_COLOR', async () => {
    const project = notesProject(renamed);
    const hasEscapes = async (env) => (await project.run(['run'], { env })).output.includes('\x1b');
    expect([
      await hasEscapes({}),
      await hasEscapes({ FORCE_COLOR: '1' }),
      await hasEscapes({ FORCE_COLOR: '1', NO_COLOR: '1' }),
    ]).toEqual([false, true, false]);
  });

  describeWith(['script'], 'on a terminal', () => {
    it.runIf(process.platform === 'linux')('comes after a progress line that is drawn in place', async () => {
      const project = notesProject(renamed);
      const command = `node "${repository}dist/cli/main.js" run || true`;
      const env = { ...process.env, TERM: 'xterm', NO_COLOR: '1' };
      const { stdout } = await promisify(execFile)('script', ['-qc', command, '/dev/null'], {
        cwd: project.folder,
        env,
      });
      expect(stdout).toContain(`${'░'.repeat(20)} 0/1\r\x1b[2K  ✗ Notes › shows a note`);
      expect(stdout).toContain(`${'█'.repeat(20)} 1/1, 1 failed\r\x1b[2K`);
    });
  });

  describeWith(['curl', 'bash'], 'with its curl command', () => {
    it('repeats the request', async () => {
      const seen = [];
      const server = createServer(async (request, response) => {
        const { 'x-note': note, 'content-type': type } = request.headers;
        seen.push({
          method: request.method,
          url: request.url,
          note,
          type,
          body: Buffer.concat(await request.toArray()).toString(),
        });
        response.writeHead(400).end();
      }).listen(0, '127.0.0.1');
      onTestFinished(() => void server.close());
      await once(server, 'listening');
      const project = createProject({
        'a.yaml': `
          tests:
            - name: a
              request: PUT /a?b[]=$(c)&d={e}
              headers: { X-Note: "it's \`Zoë\`" }
              body: "@line 'one'\\n\\\\two\\e"
        `,
      });
      const { stdout } = await project.run([
        'run',
        'a.yaml',
        '--base-url',
        `http://127.0.0.1:${server.address().port}`,
      ]);
      await promisify(execFile)('bash', ['-c', /curl [^]*?(?=\n\n)/.exec(stdout)[0]], {
        env: { PATH: process.env.PATH },
      });
      expect(seen).toHaveLength(2);
      expect(seen[1]).toEqual(seen[0]);
      expect(seen[0].body).toBe("@line 'one'\n\\two\x1b");
    });
  });
});

it('reads files as Windows saves them', async () => {
  const suite = 'tests:\r\n  - name: café €\r\n    request: GET /health\r\n';
  const project = notesProject({
    'suites/bom.yaml': `\uFEFF${suite}`,
    'suites/utf16.yaml': Buffer.from(`\uFEFF${suite}`, 'utf16le'),
    'suites/ansi.yaml': Buffer.from(suite.replace('€', '\x80'), 'latin1'),
  });
  await project.passes(3);
  expect(project.verdicts()).toEqual({ 'café €': 'passed' });
});
