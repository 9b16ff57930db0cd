import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { statusesOf } from '../support/mutation-report.js';
import { notesProject } from '../support/notes-project.js';
import { repository } from '../support/project.js';

const SNAPSHOTS = '.pactum/snapshots';

function pactumProject(suite, files = {}, config = {}) {
  const text = `import pactum from 'pactum'; import { test } from 'indenture';\n${suite}`;
  const project = notesProject({ 'suites/a.ts': text, ...files }, config);
  const own = project.path('node_modules/pactum');
  cpSync(join(repository, 'node_modules/pactum/'), own, { recursive: true, dereference: true });
  symlinkSync(join(repository, 'node_modules'), join(own, 'node_modules'), 'junction');
  return project;
}

const messagesOf = (project, name) => project.failuresOf(name).map(({ message }) => message);

it('fails what Pactum would leave undone or let through', async () => {
  const project = pactumProject(`
    test.configure({ isolation: 'suite' });
    const order = pactum.e2e('order');
    test.bug(1, 'first step', () => order.step('a').spec().get('/notes/9').expectStatus(200));
    test('second step', () => order.step('b').spec().get('/notes/1').expectStatus(200));
    test('fuzz', () => void pactum.fuzz().onSwagger('/notes'));
    for (const limit of [1, 2])
      test('redirects ' + limit, ({ spec }) => spec().get('/redirect?to=/redirect?to=/notes/1').withFollowRedirects(limit));
  `);
  expect((await project.run()).code).toBe(1);
  expect(messagesOf(project, 'second step')).toEqual([expect.stringContaining('an earlier step failed')]);
  expect(messagesOf(project, 'fuzz')).toEqual([expect.stringContaining('never awaited')]);
  expect(messagesOf(project, 'redirects 1')).toEqual([expect.stringContaining('more often than')]);
  expect(project.verdicts()['redirects 2']).toBe('passed');
});

it('passes checks inside a retry, and keeps a login and default headers out of a spec', async () => {
  const server = `
    let polls = 0;
    require('http').createServer(({ url, headers }, response) => {
      response.statusCode = url === '/poll' && ++polls < 3 ? 404 : 200;
      response.setHeader('content-type', 'application/json');
      setTimeout(() => response.end(JSON.stringify({ url, token: 'of-rider', ...headers })), url === '/slow' ? 1500 : 0);
    }).listen(process.env.PORT, '127.0.0.1');
  `;
  const project = pactumProject(
    `pactum.request.setDefaultHeaders({ Authorization: 'Bearer of-admin', 'X-Team': 'blue' });
    test('time', ({ as }) => as('rider').get('/').expectResponseTime(1400));
    test('slow', ({ spec }) => spec().get('/slow').expectResponseTime(1400));
    test('headers', async ({ spec, as }) => {
      await as('rider').get('/').expectJsonLike({ authorization: 'Bearer of-rider', 'x-team': 'blue' });
      await as('rider').get('/').withBearerToken('its-own').expectJson('authorization', 'Bearer its-own');
      await spec().get('/').expectJson('authorization', 'Bearer of-admin');
    });
    test('no slash', ({ spec }) => spec().get('notes').expectJson('url', '/notes'));
    test('retry', ({ spec }) => spec().get('/poll').retry(5, 1).expect(({ res }) => pactum.expect(res).to.have.status(200)));
    test('in vain', ({ spec }) => spec().get('/').retry(2, 1).expect(({ res }) => pactum.expect(res).to.have.status(201)));`,
    { 'server.cjs': server },
    { app: { start: 'node server.cjs' }, auth: { rider: { request: 'POST /slow', token: 'token' } } },
  );
  await project.run(['run', '--workers', '1']);
  expect(project.verdicts()).toEqual({
    time: 'passed',
    slow: 'failed',
    headers: 'passed',
    'no slash': 'passed',
    retry: 'passed',
    'in vain': 'failed',
  });
});

it('shows no part of a secret that an assertion library cuts short', async () => {
  const project = pactumProject(`
    import assert from 'node:assert';
    import { expect } from ${JSON.stringify(import.meta.resolve('chai'))};
    const token = process.env.SHOP_TOKEN;
    test('assert', () => assert.equal(token, 'a'));
    test('chai', () => expect(token).to.equal('a'));
    test('nested', () => expect([token]).to.eql([]));
  `);
  const { output } = await project.run(['run'], { env: { SHOP_TOKEN: 'Zq7k'.repeat(200) } });
  expect(messagesOf(project, 'assert')).toEqual(["'[redacted]' == 'a'"]);
  expect(messagesOf(project, 'chai')).toEqual(["expected '[redacted]' to equal 'a'"]);
  expect(output + project.read('reports/results.json')).not.toContain('Zq7k');
});

it('saves no wrong response as a snapshot, and in CI takes a missing one for a failure', async () => {
  const project = pactumProject(
    `test('new', ({ spec }) => spec().get('/notes/1').expectJsonSnapshot('new'));
    test.bug(1, 'error', ({ spec }) => spec().get('/notes/9').expectStatus(200).expectJsonSnapshot('error'));
    test.bug(1, 'update', ({ spec }) => spec().get('/notes/9').expectStatus(200).expectJsonSnapshot('old').updateSnapshot());`,
    { [`${SNAPSHOTS}/old.json`]: '{"id":9}' },
  );
  expect((await project.run(['run'], { env: { CI: 'true' } })).code).toBe(1);
  expect(messagesOf(project, 'new')).toEqual([expect.stringContaining('there is no snapshot')]);
  await project.passes(1, [], { env: { CI: '' } });
  await project.passes(1, [], { env: { CI: 'true' } });
  expect(project.exists(`${SNAPSHOTS}/error.json`)).toBe(false);
  expect(project.read(`${SNAPSHOTS}/old.json`)).toBe('{"id":9}');
});

it('writes no mutant to a snapshot', async () => {
  const project = pactumProject(
    "test('a', ({ spec }) => spec().get('/notes/1').expectJsonSnapshot('note').updateSnapshot());",
    { [`${SNAPSHOTS}/note.json`]: '{}' },
  );
  expect((await project.run(['mutate'])).output).toContain('Mutation score: 0%');
  expect(JSON.parse(project.read(`${SNAPSHOTS}/note.json`))).toEqual({
    '@id': '/notes/1',
    id: 1,
    title: 'Note 1',
  });
});

it.each([
  [
    'an `e2e`',
    `const flow = pactum.e2e('flow');
    test('a', () => flow.step('a').spec().get('/notes/1').expectJson('title', 'Note 1'));`,
  ],
  [
    'a variable',
    `let id = 1;
    test('a', async ({ spec }) => {
      await spec().get('/echo?id=' + id).expectJson('url', '/echo?id=1');
      id = await spec().get('/notes/1').expectJson('title', 'Note 1').returns('id');
      await spec().get('/echo?id=' + id);
    });`,
  ],
])(
  'credits no mutant with what an earlier one left in %s',
  async (_, suite) => {
    const project = pactumProject(suite);
    const { code, output } = await project.run(['mutate', '--workers', '1']);
    expect(code, output).toBe(0);
    expect(statusesOf(project)).toMatchObject({
      'GET /notes/{id}: `title` can be other text': 'Killed',
      'GET /notes/{id}: `id` can be null': 'Survived',
      'GET /notes/{id}: `id` can be another number': 'Survived',
      'GET /notes/{id}: the body can be sent with an extra property': 'Survived',
    });
  },
  120_000,
);

it('gives no score where one test hands a mutated value to another', async () => {
  const project = pactumProject(`
    test('a', ({ spec }) => spec().get('/notes/1').stores('title', 'title'));
    test('b', ({ spec }) => spec().get('/notes').expectBodyContains('$S{title}'));
  `);
  const { code, output } = await project.run(['mutate', '--workers', '1']);
  expect(output).toContain('need `isolation: suite`');
  expect(code).toBe(2);
});

it('judges a kind of expectation that a later Pactum adds', async () => {
  const project = pactumProject(
    "test('a', ({ spec }) => spec().get('/notes/1').expectBodyContains('zebra').expect('contains', { id: 1 }));",
  );
  for (const path of ['Spec', 'expect'].map((name) => `node_modules/pactum/src/models/${name}.js`))
    project.write({ [path]: project.read(path).replaceAll('.bodyContains', '.bodyHas') });
  expect((await project.run()).code).toBe(1);
  expect(messagesOf(project, 'a')).toEqual([expect.stringContaining("'zebra' not found")]);
});

it.each([
  ['models/Tosser.js', "require('phinx')", "require('../../node_modules/phinx')"],
  ['models/Tosser.js', 'setResponse', 'obtainResponse'],
  ['index.js', './models/Spec', './models/Spec.js'],
])('refuses a Pactum whose %s has no %s', async (file, before, after) => {
  const project = pactumProject("test('a', ({ spec }) => spec().get('/notes'));");
  const path = `node_modules/pactum/src/${file}`;
  project.write({ [path]: project.read(path).replaceAll(before, after) });
  const { code, output } = await project.run();
  expect(output).toContain('is not built as Indenture expects');
  expect(code).toBe(2);
});
