import { createRequire } from 'node:module';
import newman from 'newman';
import { expect, it } from 'vitest';
import { createProject } from '../support/project.js';
import { collection, equals, hasStatus, messages, outcomes, request, startServer } from './support.js';

const { resolve } = createRequire(import.meta.url);
const FILE = 'notes.postman_collection.json';

/** What plain Newman makes of each turn: its own list of failures is the verdict. */
function newmansTurns(options) {
  const turns = new Map();
  return new Promise((resolve, reject) => {
    newman
      .run(options, (error, summary) => {
        if (error) return reject(error);
        for (const { cursor } of summary.run.failures) turns.get(cursor.ref).status = 'failed';
        resolve([...turns.values()]);
      })
      .on('beforeItem', (_, { cursor, item }) => {
        const name = `${item.name} (iteration ${cursor.iteration + 1})`;
        turns.set(cursor.ref, { name, status: 'skipped', requests: 0, assertions: [] });
      })
      .on('request', (_, { cursor }) => {
        turns.get(cursor.ref).status = 'passed';
        turns.get(cursor.ref).requests += 1;
      })
      .on('assertion', (error, { cursor, assertion }) =>
        turns.get(cursor.ref).assertions.push([assertion, !error]),
      );
  });
}

it("gives plain Newman's verdict for each request of each iteration", async () => {
  const [{ url }, gone] = [await startServer(), await startServer()];
  await gone.close();
  const project = createProject({
    'rows.csv': 'status,word\n200,"7"\n404,7\n',
    [FILE]: collection(
      [
        request('passes', 'GET /', { test: hasStatus(200) }),
        request('fails', 'GET /', { test: `${hasStatus(201)}\n${hasStatus(200)}` }),
        request('depends on its row', 'GET /status/{{status}}', { test: hasStatus(200) }),
        request('reads a quoted number as text', 'GET /', {
          test: equals('pm.iterationData.get("word")', '7'),
        }),
        request('throws', 'GET /', { test: `${hasStatus(200)}\nnothing.here();` }),
        request('throws before', 'GET /', { before: 'throw new Error("early")', test: hasStatus(200) }),
        request('cannot be parsed', 'GET /', { test: 'pm.test(' }),
        request('unreachable', `GET ${gone.url}/`),
        request('skipped', 'GET /', { before: 'pm.execution.skipRequest()', test: hasStatus(500) }),
        request('uses timers', 'GET /', {
          test: `const seen = [];
            clearTimeout(setTimeout(() => seen.push('cleared'), 0));
            setTimeout(() => { ${equals('seen', ['now', 'soon'])} }, 50);
            setTimeout(() => seen.push('soon'), 0);
            seen.push('now');`,
        }),
        request('asserts nothing', 'GET /status/500'),
        request('in the old style', 'GET /', { test: 'tests["is 404"] = responseCode.code === 404;' }),
        {
          name: 'Outer',
          event: request('', 'GET /', { test: hasStatus(200) }).event,
          item: [
            { name: 'Inner', item: [request('nested', 'GET /status/418')] },
            request('sends two more', 'GET /own', {
              before: `pm.sendRequest('${url}/before', () => {});`,
              test: `pm.sendRequest('${url}/after', (_, response) => { ${equals('response.code', 200)} });`,
            }),
            request('sends one in vain', 'GET /', { test: `pm.sendRequest('${gone.url}', () => {});` }),
          ],
        },
        request('polls', 'GET /', {
          test: `const count = pm.variables.get('count') + 1; pm.variables.set('count', count);
            pm.execution.setNextRequest(count % 3 ? 'polls' : 'last');`,
        }),
        request('jumped over', 'GET /', { test: hasStatus(500) }),
        request('last', 'GET /', { test: hasStatus(200) }),
      ],
      { variable: [{ key: 'count', value: 0, type: 'number' }] },
    ),
  });
  const [expected, { code, stdout }] = await Promise.all([
    newmansTurns({
      collection: project.path(FILE),
      iterationData: project.path('rows.csv'),
      envVar: [{ key: 'baseUrl', value: url }],
    }),
    project.run(['run', FILE, '-d', 'rows.csv', '--env-var', `baseUrl=${url}`]),
  ]);

  const { tests, summary } = project.results();
  const ours = tests.map(({ name, status, exchanges, checks }) => ({
    name,
    status,
    requests: exchanges.length,
    assertions: checks.map(({ description, ok }) => [description, ok]),
  }));
  expect(ours).toEqual(expected);
  expect(summary).toMatchObject({ passed: 18, failed: 18, skipped: 2, complete: true });
  expect(code).toBe(1);

  const named = (name) => tests.find((test) => test.name === `${name} (iteration 1)`);
  const paths = named('sends two more').exchanges.map(({ request }) => new URL(request.url).pathname);
  expect(paths).toEqual(['/before', '/own', '/after']);
  expect(named('sends two more').checks.map(({ exchange }) => exchange)).toEqual([1, 1]);
  expect(named('nested').suite).toBe('Notes / Outer / Inner');
  expect(project.read(FILE).split('\n')[named('nested').line]).toContain('"name": "nested"');
  expect(named('throws').failures.map(({ message }) => message)).toEqual([
    'the test script failed: ReferenceError: nothing is not defined',
  ]);
  expect(named('unreachable').failures[0].message).toBe('the connection was refused');
  expect(named('asserts nothing').tags).toEqual(['no-assertions']);
  expect(stdout).toMatch(/✓ Notes › asserts nothing \(iteration 1\) \(\d+ ms, no assertions\)/);
});

it('fails what Newman passes over in silence, and shows what the scripts logged', async () => {
  const { url } = await startServer();
  const project = createProject({
    [FILE]: collection([
      request('throws later', 'GET /', {
        test: `console.log('asking', { page: 2 }); pm.sendRequest('${url}', () => { nothing.here(); });`,
      }),
      request('all skipped', 'GET /', { test: 'pm.test.skip("one day", () => {});' }),
      request('rejects', 'GET /', { test: '(async () => { throw new Error("lost"); })();' }),
      request('fails in an async test', 'GET /', {
        test: 'pm.test("waits", async () => pm.expect(1).to.eql(2));',
      }),
      request('after them', 'GET /', { test: hasStatus(200) }),
    ]),
  });
  await project.run(['run', FILE, '--base-url', url]);
  expect(outcomes(project)).toEqual([
    'throws later: failed',
    'all skipped: skipped',
    'rejects: failed',
    'fails in an async test: failed',
    'after them: passed',
  ]);
  expect(project.results().tests[0].failures).toMatchObject([
    {
      message: 'the test script failed: ReferenceError: nothing is not defined',
      output: 'asking { page: 2 }\n',
    },
  ]);
});

it('names the variable that a host lacks', async () => {
  // As a proxy, it spares the request a look-up of that name.
  const { url } = await startServer();
  const project = createProject({ [FILE]: collection([request('nowhere', 'GET /notes')]) });
  await project.run(['run', FILE], { env: { HTTP_PROXY: url, NO_PROXY: '', no_proxy: '' } });
  expect(messages(project)).toContain('{{baseUrl}} has no value: set it with --env-var or in an environment');
});

it('goes on after a request that gets no answer, and ends a script that never does', async () => {
  const { url } = await startServer(({ url }) => url === '/hang');
  const project = createProject({
    'indenture.yaml': `{ baseUrl: '${url}', timeout: 2s }`,
    'suites/a.json': collection([
      request('hangs', 'GET /hang'),
      request('loops', 'GET /', { test: 'for (;;);' }),
      request('after it', 'GET /'),
    ]),
    'suites/b.json': collection([request('of the next collection', 'GET /', { test: hasStatus(200) })]),
  });
  await project.run(['run', '--timeout-request', '1000']);
  expect(outcomes(project)).toEqual([
    'hangs: failed',
    'loops: failed',
    'after it: skipped',
    'of the next collection: passed',
  ]);
  expect(messages(project)).toEqual([
    'no response came within 1 s',
    'the test took longer than its timeout of 3 s',
  ]);
});

it('records each redirect, and the body that was really sent', async () => {
  const { url, received } = await startServer(
    ({ url }, response) => url === '/old' && response.writeHead(303, { location: '/new' }).end(),
  );
  const urlencoded = [
    { key: 'a', value: 'x&y' },
    { key: 'b', value: '1', disabled: true },
  ];
  const graphql = { query: '{ note(id: $id) }', variables: '{"id": 1}' };
  const project = createProject({
    [FILE]: collection([
      request('form', 'POST /', { body: { mode: 'urlencoded', urlencoded } }),
      request('graphql', 'POST /', { body: { mode: 'graphql', graphql } }),
      request('pruned', 'GET /', { json: { a: 1 } }),
      request('moved', 'POST /old', { json: { a: 'é' } }),
    ]),
  });
  await project.run(['run', FILE, '--base-url', url]);
  const exchanges = project.results().tests.flatMap((test) => test.exchanges);
  expect(exchanges.map(({ request }) => [request.method, request.url, request.body?.text ?? ''])).toEqual(
    received.map(({ method, url: path, text }) => [method, url + path, text]),
  );
  expect(exchanges.map(({ response }) => response.status)).toEqual([200, 200, 200, 303, 200]);
});

it('fails a request that Newman drops without a word', async () => {
  const { url } = await startServer();
  const project = createProject({
    [FILE]: collection([request('dropped', 'GET /')]),
    'break.cjs': `require(${JSON.stringify(resolve('postman-runtime/lib/runner/request-helpers-presend'))})
      .unshift(() => { throw new Error('lost'); });`,
  });
  await project.run(['run', FILE, '--base-url', url], { env: { NODE_OPTIONS: '--require ./break.cjs' } });
  expect(messages(project)).toEqual(['Newman did not send the request, and gave no reason']);
});

it('refuses a Newman whose inside it does not know', async () => {
  const { url, received } = await startServer();
  const project = createProject({
    [FILE]: collection([request('first', 'GET /')]),
    'newer.cjs': `require(${JSON.stringify(resolve('postman-runtime/package.json'))}).version = '7.40.0';`,
  });
  const env = { NODE_OPTIONS: '--require ./newer.cjs' };
  const { code, output } = await project.run(['run', FILE, '--base-url', url], { env });
  expect(output).toContain('it comes with postman-runtime 7.40.0, and Indenture needs 7.39.x');
  expect([code, received]).toEqual([1, []]);
});
