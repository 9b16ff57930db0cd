import { expect, it, vi } from 'vitest';
import { collection, equals, hasStatus, request, startServer } from '../postman/support.js';
import { statusesOf } from '../support/mutation-report.js';
import { createProject } from '../support/project.js';

vi.setConfig({ testTimeout: 90_000 });

const FILE = 'a.postman_collection.json';
const tests = (exec) => [{ listen: 'test', script: { exec } }];

/** Mutates without a config. `bodies` are the API's, by path. `runs` is how often the collection reached it. */
async function mutate(bodies, items, more = {}) {
  const { url, received } = await startServer(({ url: path }, response) => {
    if (path === '/moved') return response.writeHead(302, { location: '/a' }).end();
    const body = bodies[path] ?? {};
    if (Buffer.isBuffer(body))
      return response.writeHead(200, { 'content-type': 'application/json; charset=iso-8859-1' }).end(body);
    return response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
  const project = createProject({ [FILE]: collection(items, more) });
  const { code, output } = await project.run(['mutate', FILE, '--env-var', `baseUrl=${url}`]);
  expect(code, output).toBe(0);
  const statuses = statusesOf(project);
  const numbers = Object.entries(statuses).flatMap(([mutant, status]) => {
    const [, name] = /`(\w+)` can be another number/.exec(mutant) ?? [];
    return name && status === 'Killed' ? name : [];
  });
  return {
    statuses,
    killedNumbers: numbers,
    runs: received.filter((one) => one.url === received[0].url).length,
  };
}

it('runs the scripts of every level, legacy and late ones too, without asking the API again', async () => {
  const test = `tests.legacy = JSON.parse(responseBody).c === 3;
    setTimeout(() => { ${equals('pm.response.json().d', 4)} }, 300);
    pm.environment.set('unused', pm.response.json().e);`;
  const { killedNumbers, runs, statuses } = await mutate(
    { '/a': { a: 1, b: 2, c: 3, d: 4, e: 5 } },
    [
      {
        name: 'folder',
        event: tests(equals('pm.response.json().b', 2)),
        item: [request('a', 'GET /a', { test })],
      },
    ],
    {
      event: tests(
        `${equals('pm.response.json().a', 1)} ${equals("pm.response.headers.has('Content-Type')", true)}`,
      ),
    },
  );
  expect(killedNumbers).toEqual(['a', 'b', 'c', 'd']);
  expect(statuses).toMatchObject({
    'GET /a: the content-type header can be missing': 'Killed',
    'GET /a: the content-type header can be wrong': 'Survived',
    'GET /a: the status can be 500': 'Survived',
  });
  expect(runs).toBe(2);
});

it('carries variables and globals to the scripts that can see them, and to no other mutant', async () => {
  const first = `const json = pm.response.json(); pm.variables.set('kept', json.a); pm.globals.set('k' + 1, json.b);
    last = json.c; seen.push(json.d); ignored = json.e;`;
  const second = [equals("pm.variables.get('kept')", 1), equals('last', 3), equals('seen', [4])].join('\n');
  const { killedNumbers, runs } = await mutate(
    { '/a': { a: 1, b: 2, c: 3, d: 4, e: 5, f: 6 }, '/b': { g: 1 } },
    [
      request('a', 'GET /a', { before: 'seen = [];', test: first }),
      request('b', 'GET /b', { test: second }),
      request('c', 'GET /c', { test: equals('Object.values(pm.globals.toObject())', [2]) }),
    ],
  );
  expect(killedNumbers).toEqual(['a', 'b', 'c', 'd']);
  expect(runs).toBe(2);
});

it('asks the API where a mutant jumps elsewhere, or changes what a script sends', async () => {
  const test = `const { jump, ask, quiet } = pm.response.json();
    if (jump !== 2) postman.setNextRequest(null);
    pm.sendRequest(pm.variables.get('baseUrl') + '/side?ask=' + ask + (quiet === 2 ? '&q' : ''), (error, response) => {
      if (quiet !== 2) { ${equals('response.json().checked', 1)} }
    });`;
  const { killedNumbers } = await mutate(
    { '/a': { jump: 1, ask: 1, quiet: 1 }, '/side?ask=1': { checked: 1, unchecked: 1 } },
    [request('a', 'GET /a', { test }), request('trap', 'GET /b', { test: hasStatus(404) })],
  );
  expect(killedNumbers).toEqual(['jump', 'ask', 'checked']);
});

it('follows a variable through another one and through inherited auth', async () => {
  const { killedNumbers } = await mutate(
    { '/a': { key: 1 } },
    [
      request('a', 'GET /a', {
        auth: { type: 'noauth' },
        test: "pm.environment.set('inner', pm.response.json().key)",
      }),
      request('b', 'GET /b', { test: equals("pm.request.headers.get('authorization')", 'Bearer v1') }),
    ],
    {
      variable: [{ key: 'outer', value: 'v{{inner}}' }],
      auth: { type: 'bearer', bearer: [{ key: 'token', value: '{{outer}}' }] },
    },
  );
  expect(killedNumbers).toEqual(['key']);
});

it('leaves to Newman a script that the recording cannot feed', async () => {
  const test = `pm.cookies.jar().getAll(pm.request.url.toString(), () => { ${equals('pm.response.json().a', 1)} });`;
  const { killedNumbers, statuses, runs } = await mutate({ '/a': { a: 1 } }, [
    request('a', 'GET /a', { test }),
  ]);
  expect(killedNumbers).toEqual(['a']);
  expect(statuses['GET /a: the status can be 500']).toBe('Survived');
  expect(runs).toBeGreaterThan(2);
});

it('keeps the charset, and makes no mutant of a redirect that Newman followed', async () => {
  const { statuses, killedNumbers } = await mutate({ '/a': Buffer.from('{"city":"Köln","n":1}', 'latin1') }, [
    request('a', 'GET /moved', { test: equals('pm.response.json().city', 'Köln') }),
  ]);
  expect(killedNumbers).toEqual([]);
  expect(statuses['GET /a: `city` can be other text']).toBe('Killed');
  expect(Object.keys(statuses).filter((mutant) => mutant.includes('/moved'))).toEqual([]);
});

it('counts a collection that a mutant keeps from ending as noticing it', async () => {
  const test = "if (pm.response.json().left === 1) postman.setNextRequest('a');";
  const { killedNumbers } = await mutate({ '/a': { left: 0, other: 0 } }, [request('a', 'GET /a', { test })]);
  expect(killedNumbers).toEqual(['left']);
});
