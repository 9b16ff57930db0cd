import { symlinkSync, writeFileSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { notesProject } from '../support/notes-project.js';
import { createProject } from '../support/project.js';
import {
  collection,
  environment,
  equals,
  hasStatus,
  messages,
  outcomes,
  request,
  startServer,
} from './support.js';

const FILE = 'suites/notes.postman_collection.json';
const create = request('creates', 'POST /notes', {
  json: { title: '{{fixtures.note_2.title}}' },
  test: `${equals('pm.response.json().id', 4)}\npm.collectionVariables.set('id', 4);`,
});

it('resets once for each collection, and sets baseUrl and the fixtures whatever the files say', async () => {
  const elsewhere = await startServer();
  const read = request('reads', 'GET {{notes}}/{{id}}', {
    test: `// pm.variables.get('fixtures.gone.id')
      ${equals('[pm.response.json().title, pm.variables.get("fixtures.note_3.id")]', ['Note 2', 3])}`,
  });
  const foreign = { key: 'baseUrl', value: elsewhere.url };
  const project = notesProject(
    {
      [FILE]: collection([create, read], { variable: [foreign] }),
      'suites/again.json': collection([create, read]),
      'suites/test.postman_environment.json': environment(foreign, foreign),
      'suites/expected.json': '{ "id": 1, "item": [{ "url": "/a" }], "requests": [] }',
      'rows.csv': `baseUrl\n${elsewhere.url}`,
    },
    {
      postman: {
        environment: 'suites/test.postman_environment.json',
        variables: { notes: '{{baseUrl}}/notes' },
      },
    },
  );
  await project.passes(4, ['--workers', '1', '-d', 'rows.csv'], {
    env: { HTTP_PROXY: elsewhere.url, NO_PROXY: '', no_proxy: '' },
  });
  expect(elsewhere.received).toEqual([]);
});

it('names an unknown fixture before the app starts', async () => {
  const project = notesProject({
    [FILE]: collection([request('reads', 'GET /notes/{{fixtures.note_9.id}}')]),
  });
  const { code, stderr } = await project.run();
  expect(code).toBe(2);
  expect(stderr).toMatch(/notes\.postman_collection\.json:12:\d+/);
  expect(stderr).toContain('there is no fixture `note_9`');
  expect(project.traced('started')).toEqual([]);
});

it('sends nothing more once the app has written to another database', async () => {
  const project = notesProject(
    {
      [FILE]: collection([
        {
          ...create,
          event: request('', 'GET /', { test: `pm.sendRequest(pm.variables.get('baseUrl') + '/hang')` })
            .event,
        },
        request('next', 'GET /hang'),
      ]),
    },
    {
      app: {
        env: { DATABASE_PATH: 'dev.sqlite', AT_START: 'CREATE TABLE note (id INTEGER PRIMARY KEY, title)' },
      },
    },
  );
  const { code, stderr } = await project.run();
  expect(code).toBe(2);
  expect(stderr).toContain("POST /notes answered 201, but the stage's database did not change");
  expect(outcomes(project)).toEqual(['creates: failed']);
  expect(project.traced('hanging')).toEqual([]);
});

it('starts a dead app again, and goes on with the same data', async () => {
  const project = notesProject({
    [FILE]: collection([
      create,
      request('kills', 'GET /crash'),
      request('reads', 'GET /notes/{{id}}', { test: hasStatus(200) }),
      request('is cut off', 'GET /half'),
    ]),
  });
  await project.run();
  expect(outcomes(project)).toEqual([
    'creates: passed',
    'kills: failed',
    'reads: passed',
    'is cut off: failed',
  ]);
  expect(project.failuresOf('kills').at(-1).output).toContain('out of cheese');
  expect(project.failuresOf('is cut off')[0].message).toBe(
    'the connection was closed before the whole body came',
  );
});

it('holds each request against the contract, and --bail stops for that too', async () => {
  const project = notesProject(
    {
      [FILE]: collection([
        request('missing', 'GET /notes/9', { test: hasStatus(404) }),
        request('next', 'GET /hang'),
      ]),
      'openapi.yaml': `
        openapi: 3.1.0
        paths: { '/notes/{id}': { get: { responses: { 200: { description: A note } } } } }
      `,
    },
    { openapi: 'openapi.yaml' },
  );
  expect((await project.run(['run', '--bail'])).code).toBe(1);
  expect(outcomes(project)).toEqual(['missing: failed']);
  expect(project.results().tests[0].exchanges[0].operation).toBe('GET /notes/{id}');
  expect(project.results().summary.complete).toBe(false);
  expect(project.traced('hanging')).toEqual([]);
});

it('prints results as they come, and keeps them when it is interrupted', async () => {
  const project = notesProject({ [FILE]: collection([create, request('hangs', 'GET /hang')]) });
  const { child, printed, done } = project.start(['run']);
  await vi.waitFor(() => expect(project.traced('hanging')).toHaveLength(1), 60_000);
  await vi.waitFor(() => expect(printed.stdout).toContain('✓ Notes › creates'), 60_000);
  child.kill('SIGINT');
  expect((await done).code).toBe(130);
  expect(outcomes(project)).toEqual(['creates: passed']);
  expect(project.results().summary.complete).toBe(false);
});

it('runs two collections side by side, without a config', async () => {
  // Neither gets its answer until both have asked.
  const waiting = [];
  const { url } = await startServer((_, response) => {
    if (waiting.push(response) === 2) for (const held of waiting) held.end();
    return true;
  });
  const meeting = collection([request('meets', `GET ${url}`, { test: hasStatus(200) })]);
  const project = createProject({ 'a.json': meeting, b: meeting });
  const { code, output } = await project.run(['run', 'a.json', 'b', '--workers', '2']);
  expect(code, output).toBe(0);
  expect(outcomes(project)).toEqual(['meets: passed', 'meets: passed']);
});

it('imports Newman only for a run with a collection', async () => {
  const project = notesProject({
    [FILE]: collection([create]),
    'suites/notes.yaml': 'tests: [{ name: lists, request: GET /notes, expect: { status: 200 } }]',
    'spy.cjs': `
      const Module = require('node:module');
      const load = Module.prototype.load;
      Module.prototype.load = function (file) {
        if (/newman.lib.index|postman-runtime.lib.index/.test(file)) require('node:fs').appendFileSync('trace.log', 'newman\\n');
        return load.call(this, file);
      };
    `,
  });
  const env = { NODE_OPTIONS: '--require ./spy.cjs' };
  await project.passes(1, ['suites/notes.yaml'], { env });
  expect(project.traced('newman')).toEqual([]);
  await project.passes(2, [], { env });
  expect(project.traced('newman')).not.toEqual([]);
});

it('uploads only what is inside the project', async () => {
  const { url, received } = await startServer();
  const upload = (src) =>
    request(src, 'POST /', { body: { mode: 'formdata', formdata: [{ key: 'f', type: 'file', src }] } });
  const project = createProject({
    [FILE]: collection([
      ...['beside.txt', '../outside.txt', 'link.txt', 'gone.txt'].map(upload),
      request('as the body', 'POST /', { body: { mode: 'file', file: { src: 'suites/beside.txt' } } }),
    ]),
    'suites/beside.txt': 'welcome',
  });
  writeFileSync(project.path('../outside.txt'), 'private');
  symlinkSync(project.path('../outside.txt'), project.path('link.txt'));
  await project.run(['run', '--base-url', url]);
  expect(received.map(({ text }) => /welcome|private/.exec(text)?.[0])).toEqual([
    'welcome',
    undefined,
    undefined,
    undefined,
    'welcome',
  ]);
  expect(messages(project)).toEqual([
    'cannot upload ../outside.txt: it is outside the project',
    'cannot upload link.txt: it is outside the project',
    'cannot upload gone.txt: there is no such file',
  ]);
});

it('masks secret variables, also those that a script, a flag or a data file sets', async () => {
  const { url, received } = await startServer();
  const secret = (key, value) => ({ key, value, type: 'secret' });
  const auth = {
    type: 'apikey',
    apikey: [
      { key: 'key', value: 'X-Door' },
      { key: 'value', value: '{{door}}' },
    ],
  };
  const project = createProject({
    [FILE]: collection([
      request('leaks', 'GET /{{a}}/{{b}}/{{c}}/{{d}}/{{e}}', {
        auth,
        before: `pm.environment.set('b', 'hush-' + 'script'); pm.variables.set('door', 'hush-' + 'door');`,
        test: `console.log(pm.variables.get('a'));\n${equals('pm.variables.get("b")', 'other')}`,
      }),
    ]),
    'env.json': environment(secret('a', 'hush-file'), secret('b', ''), secret('c', ''), secret('d', '')),
    'globals.json': environment(secret('e', 'hush-global')),
    'rows.csv': 'd\nhush-row',
  });
  const args = ['-e', 'env.json', '-g', 'globals.json', '-d', 'rows.csv', '--env-var', 'c=hush-flag'];
  const { code, output } = await project.run(['run', '--base-url', url, '--reporter', 'html,junit', ...args]);
  expect(code).toBe(1);
  expect(received).toMatchObject([
    { url: '/hush-file/hush-script/hush-flag/hush-row/hush-global', headers: { 'x-door': 'hush-door' } },
  ]);
  const written = ['results.json', 'report.html', 'junit.xml'].map((name) => project.read(`reports/${name}`));
  for (const text of [output, ...written]) expect(text).not.toContain('hush-');
});

it('masks secrets as Postman escapes and logs them, in path variables, and in the auth of a script', async () => {
  const { url, received } = await startServer((_, response) => response.end());
  const apiKey = (value, place) => ({
    type: 'apikey',
    apikey: Object.entries({ key: 'door', value, in: place }).map(([key, value]) => ({ key, value })),
  });
  const project = createProject({
    [FILE]: collection([
      request('leaks', 'GET /', {
        url: {
          host: '{{baseUrl}}',
          path: [':token', '{{odd}}'],
          query: [{ key: 'q', value: '{{odd}}' }],
          variable: [{ key: 'token', value: 'hush-path' }],
        },
        auth: apiKey('{{odd}}', 'query'),
        before: `pm.sendRequest(${JSON.stringify({ url, auth: apiKey('hush-script', 'header') })}, () => {});`,
        test: `console.log({ lines: pm.variables.get('pem') });\n${hasStatus(500)}`,
      }),
    ]),
    'env.json': environment(
      { key: 'odd', value: "hush-p@ss&[é]{'}", type: 'secret' },
      { key: 'pem', value: 'hush-line\n'.repeat(20), type: 'secret' },
    ),
  });
  const { output } = await project.run(['run', FILE, '--base-url', url, '-e', 'env.json']);
  expect(JSON.stringify(received).match(/hush-/g)).toHaveLength(5);
  expect(output).toContain("{ lines: '[redacted]' }");
  expect(output + project.read('reports/results.json')).not.toContain('hush-');
});

it('masks the start of a secret that an assertion has cut short', async () => {
  const body = JSON.stringify({ token: `hush-${'a1'.repeat(30)}`, title: 'A long title, '.repeat(5) });
  const { url } = await startServer((_, response) => response.end(body));
  const test = ['token', 'title'].map((key) => equals(`pm.response.json().${key}`, 'x')).join('\n');
  const project = createProject({ [FILE]: collection([request('logs in', 'GET /', { test })]) });
  const { output } = await project.run(['run', FILE, '--base-url', url]);
  expect(output).toContain("expected '[redacted]…' to deeply equal 'x'");
  expect(output).toContain("expected 'A long title, A long title, A long ti…'");
  expect(output + project.read('reports/results.json')).not.toContain('hush-');
});
