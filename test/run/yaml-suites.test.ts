import { spawn } from 'node:child_process';
import { createServer } from 'node:net';
import { once } from 'node:events';
import { describe, expect, it, onTestFinished } from 'vitest';
import { notesApi, notesProject } from '../support/notes-project.js';

const withSuite = (suite, config, files) => notesProject({ 'suites/a.yaml': suite, ...files }, config);

describe('requests', () => {
  it('carry every kind of body, with the type that belongs to it', async () => {
    const headers = {
      Accept: 'application/ld+json',
      'Content-Type': { default: 'application/ld+json', PATCH: 'application/merge-patch+json' },
    };
    const suite = `
      headers: { X-Suite: suite }
      tests:
        - name: json
          request: post /echo
          json: { zip: 01234, price: 10.0, big: 9007199254740993, __proto__: 1, text: !literal '{{x}}' }
          expect:
            contains:
              headers: { content-type: application/ld+json, accept: application/ld+json, x-suite: suite }
              text: !literal '{"zip":"01234","price":10.0,"big":9007199254740993,"__proto__":1,"text":"{{x}}"}'
        - name: patch
          request: PATCH /echo
          json: {}
          expect: { at: { headers.content-type: application/merge-patch+json } }
        - name: no body
          request: GET /echo?a=1
          query: { q: a b&c, 'groups[]': [x, y], order: { title: asc } }
          headers: { accept: null, x-suite: step }
          expect:
            contains: { url: '/echo?a=1&q=a%20b%26c&groups[]=x&groups[]=y&order[title]=asc', headers: { x-suite: step } }
            absent: [headers.accept, headers.content-type]
        - name: form
          request: POST /echo
          form: { name: Zoë, tags: [a, b] }
          expect: { contains: { text: name=Zo%C3%AB&tags=a&tags=b, headers: { content-type: application/x-www-form-urlencoded } } }
        - name: raw
          request: PUT /echo
          headers: { Content-Type: text/csv }
          body: 'id,{{fixtures.note_2.id}}'
          expect: { contains: { text: 'id,2', headers: { content-type: text/csv } } }
        - name: graphql
          request: POST /echo
          graphql: { query: '{ note { id } }', variables: { id: '{{fixtures.note_2.id}}' } }
          expect: { contains: { text: !literal '{"query":"{ note { id } }","variables":{"id":2}}', headers: { content-type: application/json } } }
        - name: multipart
          request: POST /echo
          multipart: { title: Zoë, scan: { file: scan.csv } }
    `;
    const project = withSuite(suite, { headers }, { 'suites/scan.csv': 'a;b' });
    await project.passes(7);
    const sent = JSON.parse(project.results().tests[6].exchanges[0].response.body.text);
    const form = await new Response(sent.text, {
      headers: { 'content-type': sent.headers['content-type'] },
    }).formData();
    const scan = form.get('scan');
    expect([form.get('title'), scan.name, scan.type, await scan.text()]).toEqual([
      'Zoë',
      'scan.csv',
      'text/csv',
      'a;b',
    ]);
  });

  it('treat an inserted value as data: in a URL, a pattern and a query', async () => {
    const project = withSuite(`
      tests:
        - name: awkward
          examples: [{ title: !literal "a/b?c' OR 1=1 -- @string@ {{x}}" }]
          steps:
            - { request: POST /notes, json: { title: '{{title}}' }, capture: { note: '', place: { header: Location } } }
            - request: GET /echo/{{title}}?q={{note.title}}
              expect:
                contains: { url: '/echo/a%2Fb%3Fc@string@', query: [[q, '{{title}}']] }
                db:
                  - { sql: 'SELECT id FROM note WHERE title = {{title}}', rows: [{ id: '{{note.id}}' }] }
                  - { sql: "SELECT id FROM note WHERE title LIKE 'Note {{fixtures.note_2.id}}%'", rows: [{ id: 2 }] }
            - { request: 'GET {{place}}', expect: { contains: { title: '{{title}}' } } }
        - name: no pattern
          examples: [{ title: '@string@' }]
          request: GET /notes/1
          expect: { contains: { title: '{{title}}' } }
        - name: big integer
          steps:
            - { request: POST /mirror, json: { id: 9007199254740993 }, capture: { id: id } }
            - { request: POST /echo, json: ['{{id}}'], expect: { at: { text: !literal '[9007199254740993]' } } }
    `);
    const { output } = await project.run();
    expect(Object.values(project.verdicts()), output).toEqual(['passed', 'failed', 'passed']);
  });

  it('never follow a captured link off the API, nor write through a db check', async () => {
    const project = withSuite(`
      tests:
        - name: link
          steps:
            - { request: POST /mirror, json: { link: 'http://127.0.0.1:1/notes/1' }, capture: { link: link } }
            - { request: 'DELETE {{link}}' }
        - { name: write, expect: { db: { sql: DELETE FROM note RETURNING id, rows: '@array@' } } }
    `);
    await project.run();
    expect(project.failuresOf('link')[0].message).toContain(
      '{{link}} leads to http://127.0.0.1:1, which is not the API under test',
    );
    expect(project.failuresOf('write')[0].message).toBe('the query failed: a check may only read');
  });

  it('follow redirects only when asked, and keep cookies within a test', async () => {
    const project = withSuite(`
      tests:
        - name: stays
          steps:
            - { request: GET /redirect?to=/echo, expect: { status: 302 } }
            - { request: GET /echo, expect: { at: { headers.cookie: seen=yes } } }
        - { name: no cookie, request: GET /echo, expect: { absent: headers.cookie } }
        - { name: follows, request: POST /redirect, json: {}, followRedirects: true, expect: { contains: { method: GET, text: '' } } }
        - { name: loops, request: GET /redirect, followRedirects: true }
        - { name: leaves, request: 'GET /redirect?to=http://127.0.0.1:1/', followRedirects: true }
    `);
    await project.run(['run', '--workers', '1']);
    expect(Object.values(project.verdicts())).toEqual(['passed', 'passed', 'passed', 'failed', 'failed']);
    expect(project.failuresOf('loops')[0].message).toBe('it was redirected more than 10 times');
    expect(project.failuresOf('leaves')[0].message).toContain('only on the same origin');
  });

  it('decode compressed bodies and other charsets', async () => {
    await withSuite(`
      tests:
        - name: '{{as}}'
          examples: [{ as: gzip }, { as: br }, { as: deflate }, { as: identity }]
          request: GET /encoded?as={{as}}
          expect: { json: { city: חיפה } }
    `).passes(4);
  });

  it('go to an API that already runs, under its base path', async () => {
    const project = withSuite(
      'tests: [{ name: a, request: GET /echo, expect: { at: { url: /api/echo } } }]',
      { fixtures: undefined },
    );
    const probe = createServer().listen(0, '127.0.0.1');
    await once(probe, 'listening');
    const { port } = probe.address();
    await once(probe.close(), 'close');
    const api = spawn(process.execPath, [notesApi], { cwd: project.folder, env: { PORT: String(port) } });
    onTestFinished(() => void api.kill());
    await expect.poll(() => project.traced('started'), { timeout: 60_000 }).toHaveLength(1);
    await project.passes(1, ['--base-url', `http://127.0.0.1:${port}/api/`]);
    expect(project.traced('started')).toHaveLength(1);
  });
});

describe('verdicts', () => {
  it('an error status fails a step that names no status', async () => {
    const project = withSuite(`
      tests:
        - { name: bare, request: GET /notes/9 }
        - { name: only db, request: GET /notes/9, expect: { db: { sql: SELECT 1 AS n, rows: [{ n: 1 }] } } }
        - { name: error body, request: GET /notes/9, expect: { json: { detail: Not Found } } }
        - { name: server error, request: GET /error, expect: { text: '@*@' } }
    `);
    await project.run();
    expect(Object.values(project.verdicts())).toEqual(['failed', 'failed', 'passed', 'failed']);
  });

  it('a test stops at its first failing step, and a missing capture is one', async () => {
    const project = withSuite(`
      tests:
        - name: a
          steps:
            - request: GET /notes/1
              capture: { slug: slug }
            - request: GET /notes/{{slug}}
    `);
    await project.run();
    const [test] = project.results().tests;
    expect(test.exchanges).toHaveLength(1);
    expect(test.failures).toMatchObject([{ path: 'slug', line: 5 }]);
  });

  it('a known bug keeps the run green until it is fixed', async () => {
    const test = (status) =>
      `tests: [{ name: a, bug: 412, request: GET /notes/1, expect: { status: ${status} } }, { name: b, skip: later, request: 'GET /{{x}}' }]`;
    const project = withSuite(test(422));
    expect((await project.run()).code).toBe(0);
    expect(project.results().summary).toMatchObject({ passed: 0, knownBugs: 1, skipped: 1 });
    project.write({ 'suites/a.yaml': test(200) });
    const { code, stdout } = await project.run();
    expect(code).toBe(1);
    expect(stdout).toContain('bug 412 seems fixed: remove the mark');
  });

  it('`eventually` repeats a step until it holds, and keeps the last attempt', async () => {
    const project = withSuite(`
      tests:
        - name: comes
          steps:
            - { request: POST /later, expect: { status: 202 } }
            - { request: GET /notes/4, eventually: 20s, expect: { status: 200 } }
        - { name: never, request: GET /notes/9, eventually: 100ms, expect: { status: 200 } }
    `);
    await project.run();
    expect(project.verdicts()).toEqual({ comes: 'passed', never: 'failed' });
    expect(project.results().tests.map(({ exchanges }) => exchanges.length)).toEqual([2, 1]);
  });

  it('`walk` follows every page, and `jsonFile` and `schema` read files beside the suite', async () => {
    const files = {
      'suites/note.json': '{"@id": "/notes/@integer@", "id": @integer@, "title": @string@}',
      'suites/shape.json': '{"required":["nope"]}',
    };
    const project = withSuite(
      `
      tests:
        - { name: walks, request: GET /notes, expect: { hydra: { walk: true, each: { title: '@string@' } } } }
        - { name: last page, request: GET /notes, expect: { hydra: { walk: true, each: { id: '@integer@.lowerThan(3)' } } } }
        - { name: file, request: GET /notes/1, expect: { jsonFile: note.json } }
        - { name: schema, request: GET /notes/1, expect: { schema: shape.json } }
      `,
      {},
      files,
    );
    await project.run();
    expect(project.verdicts()).toEqual({
      walks: 'passed',
      'last page': 'failed',
      file: 'passed',
      schema: 'failed',
    });
    expect(project.failuresOf('last page')).toMatchObject([{ path: 'hydra:member[0].id', exchange: 1 }]);
  });

  it('`events` hears what a request causes, in order, or says what came instead', async () => {
    const project = withSuite(`
      tests:
        - name: caused
          request: POST /notes
          json: { title: new }
          expect:
            events: { from: /stream, within: 20s, receive: [{ data: hello }, { event: created, contains: { title: new } }] }
        - { name: own response, request: GET /stream, expect: { status: 200, events: [{ id: 1, data: hello }] } }
        - { name: not read, request: GET /stream, expect: { headers: { content-type: text/event-stream } } }
        - name: other
          request: POST /notes
          json: { title: new }
          expect:
            events: { from: /stream, within: 500ms, receive: [{ event: created, contains: { title: old } }] }
        - name: out of order
          request: POST /notes
          json: { title: new }
          expect:
            events: { from: /stream, within: 500ms, receive: [{ event: created }, { data: hello }] }
        - { name: no stream, expect: { events: { from: /health, receive: [{ data: '@*@' }] } } }
    `);
    const { output } = await project.run();
    expect(Object.values(project.verdicts()), output).toEqual([
      'passed',
      'passed',
      'passed',
      'failed',
      'failed',
      'failed',
    ]);
    expect(project.failuresOf('other')[1]).toMatchObject({
      path: '[0].data.title',
      expected: '"old"',
      actual: '"new"',
    });
    expect(project.failuresOf('no stream')[0].message).toBe(
      'expected an event stream, got status 200 with application/json',
    );
  });

  it("a team's own pattern types work in suites", async () => {
    const files = {
      'patterns.ts':
        'export default { types: { title: (value: unknown) => /^Note \\d$/.test(String(value)) } };',
    };
    const suite =
      "tests: [{ name: a, request: GET /notes/1, expect: { at: { title: '@title@' } } }, { name: b, request: GET /notes/1, expect: { at: { id: '@title@' } } }]";
    const project = withSuite(suite, { patterns: 'patterns.ts' }, files);
    await project.run();
    expect(project.verdicts()).toEqual({ a: 'passed', b: 'failed' });
  });
});

describe('auth', () => {
  const login = (user, more = {}) => ({
    request: 'POST /login',
    json: { user, password: 'correct-horse', ...more },
  });
  const auth = {
    ann: { ...login('ann'), token: 'data.ticket' },
    bob: login('bob'),
    stored: { ...login('stored', { stores: true }), token: 'data.ticket' },
    fresh: { ...login('fresh'), reuse: false },
    basic: { basic: { user: 'cy', password: 'päss' } },
    robot: { headers: { 'X-Robot': '{{env.ROBOT}}' } },
    wrong: { request: 'POST /login', json: { password: 'nope' }, token: 'token' },
    tokenless: { ...login('x'), token: 'token' },
  };

  it('sends a token, cookies, basic credentials or fixed headers', async () => {
    const suite = `
      as: ann
      tests:
        - { name: token, request: GET /echo, expect: { at: { headers.authorization: Bearer key-ann-@uuid@ }, absent: headers.cookie } }
        - { name: cookies, as: bob, request: GET /echo, expect: { at: { headers.cookie: sid=bob-9f8e7d6c }, absent: headers.authorization } }
        - { name: basic, as: basic, request: GET /echo, expect: { at: { headers.authorization: Basic Y3k6cMOkc3M= } } }
        - { name: fixed, as: robot, request: GET /echo, expect: { at: { headers.x-robot: beep-boop } } }
        - name: changes
          as: bob
          steps:
            - { request: GET /echo, expect: { at: { headers.cookie: '@string@' } } }
            - { request: GET /echo, as: null, expect: { absent: [headers.cookie, headers.authorization] } }
    `;
    await withSuite(suite, { auth }).passes(5, [], { env: { ROBOT: 'beep-boop' } });
  });

  it.each([
    ['ann', 1],
    ['stored', 3],
    ['fresh', 3],
  ])('logs in as %s %i times for three tests', async (as, times) => {
    const project = withSuite(`tests: [{ name: a, as: ${as}, request: GET /echo, examples: [{}, {}, {}] }]`, {
      auth,
    });
    await project.passes(3, ['--workers', '1']);
    expect(project.traced('login')).toHaveLength(times);
  });

  it('a failed login fails the test, and is never the known bug', async () => {
    const project = withSuite(
      'tests: [{ name: a, as: wrong, bug: 1, request: GET /echo }, { name: b, as: tokenless, request: GET /echo }]',
      { auth },
    );
    expect((await project.run()).code).toBe(1);
    expect(project.verdicts()).toEqual({ a: 'failed', b: 'failed' });
    expect(project.failuresOf('a')[0].message).toBe('could not log in as `wrong`: the login answered 401');
    expect(project.failuresOf('b')[0].message).toBe(
      'could not log in as `tokenless`: the response has no token at `token`',
    );
  });

  it('lets no secret into the terminal or any report', async () => {
    const suite = `
      tests:
        - name: echoes
          examples: [{ who: 1 }]
          as: ann
          request: POST /echo?note={{env.PLANTED}}
          json: { plainPassword: planted pass, iban: HR1210010051863000160, page: 1, kind: '{{env.KIND}}' }
          expect: { json: {} }
        - { name: a test of cookies, as: bob, request: GET /echo, expect: { at: { headers.cookie: other } } }
        - { name: robot, as: robot, request: GET /echo, expect: { at: { headers.x-robot: other } } }
    `;
    const project = withSuite(suite, { auth, redact: ['iban'] });
    const env = { PLANTED: 'planted/value', ROBOT: 'beep-boop', KIND: 'test' };
    const { code, output } = await project.run(['run', '--reporter', 'html,junit,sql'], { env });
    expect(code).toBe(1);
    const written = ['results.json', 'report.html', 'junit.xml', 'results.sql'].map((name) =>
      project.read(`reports/${name}`),
    );
    for (const text of [output, ...written])
      expect(text).not.toMatch(/planted|key-ann|9f8e7d6c|HR12100|correct-horse|beep-boop/);
    expect(output).toContain('a test of cookies');
    expect(output).toContain('"page":1');
  });
});
