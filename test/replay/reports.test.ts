import { describe, expect, it } from 'vitest';
import { expectedStatusIn } from '../../suites/replay/prose.js';
import { notesProject } from '../support/notes-project.js';
import { createProject, dedent } from '../support/project.js';

const replayed = async (report, ...args) =>
  (await createProject({ 'report.txt': report }).run(['replay', 'report.txt', ...args])).output;

it('walks from a report to a known bug, a fix and a green run', async () => {
  const server = (check) => `
    require('node:http').createServer(async (request, response) => {
      const { seats } = JSON.parse(Buffer.concat(await request.toArray()));
      response.writeHead(request.headers['x-api-key'] !== 'ours-12345' ? 401 : seats > 0 ? 200 : ${check}).end();
    }).listen(process.env.PORT, '127.0.0.1');
  `;
  const project = createProject({
    'indenture.yaml':
      'app: { start: node server.cjs }\nauth: { buyer: { headers: { X-Api-Key: ours-12345 } } }',
    'server.cjs': server(500),
    'issue.md': `
      # Negative seats crash the checkout

      \`\`\`sh
      curl 'https://shop.invalid/tickets?api_key=theirs-1' -H 'X-Api-Key: theirs-2' -b 'sid=theirs-3' \\
        -H 'User-Agent: Mozilla/5.0' -H 'sec-fetch-mode: cors' -H 'Accept-Language: en-US,en;q=0.9' \\
        -H 'Content-Type: application/json' -d '{"seats":-1}'
      \`\`\`

      Expected 422, got 500.
    `,
  });
  const edit = (from, to) =>
    project.write({ 'suites/bugs.yaml': project.read('suites/bugs.yaml').replace(from, to) });
  await project.run(['replay', 'issue.md', '--bug', '412', '--to', 'suites/bugs.yaml']);
  expect(project.read('suites/bugs.yaml')).toBe(
    dedent(`
      suite: Negative seats crash the checkout
      tests:
        - name: Negative seats crash the checkout
          bug: '412'
          # Credentials were left out (the login, api_key, X-Api-Key). Say who this is, with an identity of the config's \`auth\`:
          # as: buyer
          request: POST /tickets
          headers: { Content-Type: application/json }
          json: { seats: -1 }
          needsLogin: true
          expect: { status: 422 }
    `),
  );
  expect(await project.run()).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('refused with 401: say who sends it with `as`'),
  });

  edit('# as:', 'as:');
  expect(await project.run()).toMatchObject({ code: 0, stdout: expect.stringContaining('1 known bug') });
  project.write({ 'server.cjs': server(422) });
  expect(await project.run()).toMatchObject({ code: 1, stdout: expect.stringContaining('remove the mark') });
  edit("    bug: '412'\n", '');
  expect(await project.run()).toMatchObject({ code: 0, stdout: expect.stringContaining('1 passed') });
});

it('does not pass "no 5xx" on a 401 that comes from the dropped password', async () => {
  const project = notesProject();
  await project.run(['replay', '--to', 'suites/a.yaml'], {
    input: `curl --json '{"password":"correct-horse"}' http://a.invalid/login`,
  });
  expect(project.read('suites/a.yaml')).toContain('# no 5xx: the report names no expected status');
  expect(project.read('suites/a.yaml')).not.toContain('correct-horse');
  expect((await project.run()).code).toBe(1);
});

it.each([
  ['expected 422, got 500', 422],
  ['I get a 500 instead of a 404.', 404],
  ['**Expected behaviour**\n\nHTTP `201 Created`\n\n**Actual**\n500', 201],
  ['It should return a 400 bad request', 400],
  ['Got 200, but 403 was expected', 403],
  ['Expected: the list\nActual: 404', undefined],
  ['An unexpected 404 comes back', undefined],
  ['It should not answer 404', undefined],
  ['I expected 200 tickets at 300.50 each', undefined],
])('reads the expected status of %j', (text, status) => {
  expect(expectedStatusIn(text)).toBe(status);
});

it('reads an e-mail, and gives --expect-status to the request that it is about', async () => {
  const mail = `
    Subject: Re: =?UTF-8?Q?Caf=C3=A9_orders?= fail
    Content-Transfer-Encoding: quoted-printable

    First curl http://a.invalid/cart?id=3D7, then:
    curl -X DELETE http://a.invalid/ord=
    ers/caf=C3=A9
  `;
  expect(await replayed(mail, '--expect-status', '204')).toBe(
    dedent(`
      suite: Café orders fail
      tests:
        - name: Café orders fail
          steps:
            - request: GET /cart?id=7
              expect: { status: [2xx, 3xx, 4xx] } # no 5xx: the report names no expected status

            - request: DELETE /orders/café
              expect: { status: 204 }
    `),
  );
});

it('keeps the API calls of a HAR file, and captures the ids that they pass on', async () => {
  const entry = (method, url, status, answer, sent, mimeType = 'application/json') => ({
    request: {
      method,
      url,
      headers: [{ name: ':path', value: '/' }],
      postData: sent && { mimeType, text: JSON.stringify(sent) },
    },
    response: { status, content: { mimeType, text: JSON.stringify(answer) } },
  });
  const entries = [
    entry('GET', 'https://www.shop.invalid/', 200, '', undefined, 'text/html'),
    entry('GET', 'https://www.shop.invalid/app.js', 200, '', undefined, 'text/javascript'),
    ...[1, 2, 3, 4].map(() => entry('POST', 'https://tracker.invalid/hit', 200, {}, {})),
    entry('OPTIONS', 'https://api.shop.invalid/notes', 204),
    entry('POST', 'https://api.shop.invalid/notes', 201, { '@id': '/notes/77', id: 77 }, { title: 'a' }),
    entry('GET', 'https://api.shop.invalid/notes/77', 304, { id: 77 }),
    entry('POST', 'https://api.shop.invalid/echo?page=77', 500, {}, { noteId: 77, seats: 77 }),
  ];
  const project = notesProject({ 'bug.har': JSON.stringify({ log: { entries } }) });
  await project.run(['replay', 'bug.har', '--to', 'suites/a.yaml']);
  expect(project.read('suites/a.yaml')).toContain("capture: { note: '@id', noteId: id }");
  await project.passes(1);
  const [{ name, exchanges }] = project.results().tests;
  expect(name).toBe('POST /echo');
  expect(exchanges.map(({ request }) => [request.url.replace(/^.*?\d\//, '/'), request.body?.text])).toEqual([
    ['/notes', '{"title":"a"}'],
    ['/notes/4', undefined],
    ['/echo?page=77', '{"noteId":4,"seats":77}'],
  ]);
});

describe('--to', () => {
  const added = (margin) =>
    ['- name: GET /b', '  request: GET /b', '  expect: { status: 200 }', '']
      .map((line) => line && margin + line)
      .join('\n');
  const add = async (suite) => {
    const project = createProject({ 'a.yaml': suite });
    const run = await project.run(['replay', '--to', 'a.yaml', '--expect-status', '200'], {
      input: 'GET /b',
    });
    return { ...run, suite: project.read('a.yaml') };
  };

  it.each([
    [
      'tests:\r\n- name: a # old\r\n  request: GET /a\r\n',
      `tests:\n- name: a # old\n  request: GET /a\n\n${added('')}`.replaceAll('\n', '\r\n'),
    ],
    [
      'tests:\n    - { name: a, request: GET /a }\ntags: [x]',
      `tests:\n    - { name: a, request: GET /a }\n\n${added('    ')}tags: [x]`,
    ],
    ['suite: Bugs\ntests: []\n', `suite: Bugs\ntests:\n${added('  ')}`],
    [`tests:\n${added('  ')}`, `tests:\n${added('  ')}\n${added('  ').replace('/b\n', '/b (2)\n')}`],
  ])('adds to %j', async (before, after) => {
    expect((await add(before)).suite).toBe(after);
  });

  it.each(['tests: [{ name: a, request: GET /a }]', 'name: a config'])('leaves %j alone', async (suite) => {
    expect(await add(suite)).toMatchObject({ code: 2, suite });
  });
});

it.each([
  [
    'It is broken, I tried with curl too.',
    /no request in report.txt[^]*curl command[^]*raw HTTP request[^]*HAR/,
  ],
  [
    "curl http://a.invalid -H 'Authorization: Bearer abc",
    /quote in the curl command on line 1 is never closed\n.*cut off\n$/,
  ],
  ['{"log":{"entries":[]}}', /no API call/],
])('says what is wrong with %j', async (report, message) => {
  expect(await replayed(report)).toMatch(message);
});
