import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { describeWith } from '../support/programs.js';
import { createProject } from '../support/project.js';
import { collection, environment, hasStatus, outcomes, request, startServer } from './support.js';

const FILE = 'suites/notes.postman_collection.json';
const folders = collection([
  request('first', 'GET /first'),
  {
    name: 'Admin',
    item: [request('second', 'GET /second'), { name: 'Deep', item: [request('third', 'GET /third')] }],
  },
  request('fourth', 'GET /fourth'),
]);

async function sentWith(files, args) {
  const { url, received } = await startServer();
  const { code, output } = await createProject(files).run(['run', '--base-url', url, ...args]);
  expect(code, output).toBe(0);
  return received.map((echo) => echo.url).join(' ');
}

it.each([
  [['--folder', 'Admin'], '/second /third'],
  [['--folder', 'fourth', '--folder', 'Deep', '-n', '2'], '/third /fourth /third /fourth'],
  [['--grep', 'admin › second'], '/first /second'],
  [[`${FILE}:9`, '--delay-request', '5', '--timeout-request', '0'], '/first'],
])('%j sends %s', async (args, paths) => {
  expect(await sentWith({ [FILE]: folders }, args)).toBe(paths);
});

it('--grep cuts nothing from a collection that jumps', async () => {
  const items = [
    request('first', 'GET /first', { test: 'postman.setNextRequest("login")' }),
    request('wanted', 'GET /wanted', { test: 'postman.setNextRequest(null)' }),
    request('login', 'GET /login', { test: 'postman.setNextRequest("wanted")' }),
  ];
  expect(await sentWith({ [FILE]: collection(items) }, ['--grep', 'wanted'])).toBe('/first /login /wanted');
});

it('--grep sees a jump that is kept in a variable', async () => {
  const items = [
    request('first', 'GET /first', { test: 'eval(pm.globals.get("goTo"))("login")' }),
    request('wanted', 'GET /wanted', { test: 'eval(pm.globals.get("goTo"))(null)' }),
    request('login', 'GET /login', { test: 'eval(pm.globals.get("goTo"))("wanted")' }),
  ];
  const files = {
    [FILE]: collection(items),
    'globals.json': environment({ key: 'goTo', value: '(name) => postman.setNextRequest(name)' }),
  };
  expect(await sentWith(files, ['--grep', 'wanted', '-g', 'globals.json'])).toBe('/first /login /wanted');
});

it("tells scripts the environment's name", async () => {
  const before = 'if (pm.environment.name === "Test") pm.execution.skipRequest();';
  const files = {
    [FILE]: collection([request('wipes', 'DELETE /all', { before }), request('reads', 'GET /one')]),
    'env.json': environment(),
  };
  expect(await sentWith(files, ['-e', 'env.json'])).toBe('/one');
});

it("aims a collection's and the globals' own addresses at the API too", async () => {
  const elsewhere = await startServer();
  const foreign = ['baseUrl', 'api'].map((key) => ({ key, value: elsewhere.url }));
  const before = `pm.sendRequest(pm.collectionVariables.get('baseUrl') + '/a', () =>
    pm.sendRequest(pm.globals.get('api') + '/b', () => pm.environment.clear()));`;
  const files = {
    [FILE]: collection([request('wipes', 'DELETE /c', { before })], { variable: foreign }),
    'globals.json': environment(...foreign),
    'indenture.yaml': "postman: { globals: globals.json, variables: { api: '{{baseUrl}}/api' } }",
  };
  expect(await sentWith(files, [])).toBe('/a /api/b /c');
  expect(elsewhere.received).toEqual([]);
});

it.each(['throw new Error("not here")', 'pm.test("is safe", () => pm.expect.fail())'])(
  '--bail holds a request back after %s',
  async (before) => {
    const { url, received } = await startServer();
    const project = createProject({ [FILE]: collection([request('wipes', 'DELETE /all', { before })]) });
    const { code } = await project.run(['run', '--base-url', url, '--bail']);
    expect([code, received, outcomes(project)]).toEqual([1, [], ['wipes: failed']]);
    expect(project.results().summary.complete).toBe(false);
  },
);

it("ranks variables as Newman does, and repeats a data file's last row", async () => {
  const scope = (value, keys) => environment(...keys.map((key) => ({ key, value })));
  const files = {
    [FILE]: collection([request('shows', 'GET /{{a}}/{{b}}/{{c}}/{{d}}/{{e}}')]),
    'globals.json': `{ "globals": ${scope('globals', ['a', 'b', 'c', 'd', 'e'])} }`,
    'env.json': Buffer.from(`\uFEFF${scope('file', ['c', 'd', 'e'])}`, 'utf16le'),
    'rows.json': '[{ "e": 1 }, { "e": 12345678901234567890 }]',
  };
  const args = '-g globals.json --global-var b=flag -e env.json --env-var d=x=y -d rows.json -n 3'.split(' ');
  expect(await sentWith(files, args)).toBe(
    ['1', '12345678901234567890', '12345678901234567890'].map((e) => `/globals/flag/file/x=y/${e}`).join(' '),
  );
});

it('runs a version 1 collection, and knows the line of each request', async () => {
  const { url } = await startServer();
  const project = createProject({
    'old.txt': `
      { "id": "c", "name": "Old", "order": ["b", "a"], "requests": [
        { "id": "a", "name": "later", "method": "get", "url": "${url}", "tests": "tests.ok = true" },
        { "id": "b", "name": "sooner", "method": "GET", "url": "${url}", "tests": "tests.ok = false" }
      ] }
    `,
  });
  await project.run(['run', 'old.txt']);
  expect(project.results().tests).toMatchObject([
    { name: 'sooner', line: 3, status: 'failed' },
    { name: 'later', line: 2, status: 'passed' },
  ]);
});

it.each([
  [{ 'suites/b.postman_collection.json': '{ "info": ' }, [], 'b.postman_collection.json is not valid JSON'],
  [
    { 'suites/b.postman_collection.json': environment() },
    [],
    'a Postman environment, not a Postman collection',
  ],
  [{ 'suites/cut.json': folders.slice(0, 300) }, [], 'cut.json is not valid JSON'],
  [{}, ['--folder', 'Admn'], 'did you mean `Admin`?'],
  [{}, ['-e', FILE], 'this is a collection, so it cannot be the environment'],
  [{}, ['-d', 'rows.csv'], 'cannot read rows.csv: there is no such file'],
  [{}, ['--env-var', 'user'], 'Give a name and a value'],
  [
    { 'indenture.yaml': 'app: { start: exit }' },
    ['--env-var', 'baseUrl=x'],
    '{{baseUrl}} is already set, by `app`',
  ],
  [{ 'a.yaml': 'tests: []' }, ['a.yaml', '-n', '2'], '--iteration-count is for Postman collections'],
])('refuses bad input %#', async (files, args, message) => {
  const { code, stderr } = await createProject({ [FILE]: folders, ...files }).run(['run', ...args]);
  expect(stderr).toContain(message);
  expect(code).toBe(2);
});

describeWith(['openssl'], 'TLS', () => {
  const NEW_CERTIFICATE =
    'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key.pem -out cert.pem';

  it('-k accepts a self-signed certificate, in collections and in YAML', async () => {
    const project = createProject({
      [FILE]: collection([request('postman', 'GET /', { test: hasStatus(200) })]),
      'suites/z.yaml': 'tests: [{ name: yaml, request: GET /, expect: { status: 200 } }]',
    });
    execFileSync('openssl', NEW_CERTIFICATE.split(' '), { cwd: project.folder, stdio: 'ignore' });
    const { url } = await startServer(undefined, {
      key: project.read('key.pem'),
      cert: project.read('cert.pem'),
    });
    await project.run(['run', '--base-url', url]);
    expect(outcomes(project)).toEqual(['postman: failed', 'yaml: failed']);
    await project.run(['run', '--base-url', url, '-k']);
    expect(outcomes(project)).toEqual(['postman: passed', 'yaml: passed']);
  });

  it('presents the client certificate that a .newmanrc names', async () => {
    const entry = { matches: ['https://*:*/*'], key: { src: 'key.pem' }, cert: { src: 'cert.pem' } };
    const project = createProject({
      [FILE]: collection([request('postman', 'GET /', { test: hasStatus(200) })]),
      '.newmanrc': JSON.stringify({ sslClientCertList: [entry] }),
    });
    execFileSync('openssl', NEW_CERTIFICATE.split(' '), { cwd: project.folder, stdio: 'ignore' });
    const [key, cert] = ['key.pem', 'cert.pem'].map((name) => project.read(name));
    const { url } = await startServer(undefined, { key, cert, ca: cert, requestCert: true });
    await project.run(['run', '--base-url', url, '-k']);
    expect(outcomes(project)).toEqual(['postman: passed']);
  });
});
