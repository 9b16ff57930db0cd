import { spawnSync } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { notesProject } from '../support/notes-project.js';
import { repository } from '../support/project.js';

const auth = {
  admin: { request: 'POST /login', json: { user: 'admin', password: 'correct-horse' }, token: 'data.ticket' },
  member: { request: 'POST /login', json: { user: 'member', password: 'correct-horse' } },
  nobody: { request: 'POST /login', json: { password: 'wrong-horse' } },
};
const testNamed = (project, name) => project.results().tests.find((test) => test.name === name);

it.each(['module', 'commonjs'])('gives a test its stage in a project of type %s', async (type) => {
  const project = notesProject(
    {
      'package.json': JSON.stringify({ type }),
      'suites/helper.ts': 'export const title: string = "New";',
      'suites/script.js': 'throw new Error("this is no test file");',
      'suites/notes.ts': `
        import assert from 'node:assert/strict';
        import { describe, test } from 'indenture';
        import { title } from './helper.js';

        for (const round of [1, 2])
          test('writes ' + round, async ({ spec, db }) => {
            const id: number = await spec().post('/notes').withJson({ title }).expectStatus(201).returns('id');
            assert.deepEqual(db.query("SELECT id, '?' AS q FROM note WHERE title = ?", title), [{ id: 4, q: '?' }]);
            assert.equal(id, 4);
            assert.throws(() => db.query('DELETE FROM note'), /may only read/);
          });
        describe('reads', { tags: ['quick'] }, () => {
          test('patterns', async ({ spec, fixtures }) => {
            await spec().get('/notes/' + fixtures.note_2.id).expect('pattern', { title: fixtures.note_2.title, '@*@': '@*@' });
            await spec().get('/notes').expect('hydra', { totalItems: 3, walk: true });
            await spec().post('/notes').withJson({}).expect('violations', { title: '@string@' });
          });
        });
        test('headers', async ({ spec, as }) => {
          await as('admin').post('/echo').withJson({}).expect('contains', {
            headers: { authorization: 'Bearer @string@', accept: 'text/x', 'content-type': 'application/ld+json' },
          });
          await as('member').get('/echo').expect('contains', { headers: { cookie: 'sid=member-@string@' } });
          await spec().post('/echo').withForm({ a: 'b c' }).withHeaders('accept', 'text/y').withAuth('u', 'p').expectJsonLike({
            text: 'a=b%20c',
            headers: { accept: 'text/y', authorization: 'Basic dTpw', 'content-type': 'application/x-www-form-urlencoded' },
          });
          await spec().post('/echo').withMultiPartFormData('a', 'b').expectBodyContains('form-data; name=');
          await spec().get('/redirect?to=/notes/1').withFollowRedirects(true).expectJson('id', 1);
          const bytes = Buffer.from([0, 1, 2]);
          const { buffer } = await spec().post('/mirror').withHeaders('content-type', 'image/png').withBody(bytes);
          assert.deepEqual(buffer, bytes);
        });
        test('retries', async ({ spec }) => {
          await spec().post('/later');
          await spec().get('/notes/4').retry(200, 20).expectStatus(200);
          await spec().get('/reset').expectError('ECONNRESET');
        });
        test.skip('skipped', () => assert.fail());
        test.bug(412, 'known', ({ spec }) => spec().get('/notes/9').expectStatus(200));
      `,
    },
    { auth, headers: { Accept: 'text/x', 'Content-Type': 'application/ld+json' } },
  );
  await project.passes(5, ['--workers', type === 'module' ? '2' : '1']);
  expect(project.results().summary).toMatchObject({ skipped: 1, knownBugs: 1 });
  expect(testNamed(project, 'reads › patterns')).toMatchObject({ suite: 'notes', line: 13, tags: ['quick'] });
  expect(testNamed(project, 'retries').exchanges).toHaveLength(3);
  expect(project.failuresOf('known')).toMatchObject([
    { subject: 'status', expected: '200', actual: '404', line: 40 },
  ]);
});

it("runs Mocha-style tests on the project's own Pactum, with hooks that follow the resets", async () => {
  const project = notesProject({
    'suites/a-set-up.js': `
      const { request } = require('pactum');
      before(() => { request.setBaseUrl('http://127.0.0.1:1'); request.setDefaultHeaders('x-team', 'blue'); });
    `,
    'suites/old.js': `
      const pactum = require('pactum');
      const { like } = require('pactum-matchers');
      const trace = (text) => require('fs').appendFileSync('trace.log', 'hook ' + text + '\\n');
      test.configure({ isolation: 'suite' });
      describe('old', function () {
        this.timeout(9000);
        const shared = pactum.spec();
        before(async () => { trace('before'); await pactum.spec().post('/notes').withJson({ title: 'a' }).stores('id', 'id'); });
        afterEach(() => trace('afterEach'));
        after(() => trace('after'));
        it('given', () => { shared.get('/notes/$S{id}'); });
        it('when', async () => { await shared.toss(); });
        it('then', () => { shared.response().to.have.jsonMatch({ id: like(1), title: 'a' }); });
        it('is planned');
      });
    `,
    'suites/reset.mjs': `
      import pactum from 'pactum';
      beforeAll(() => pactum.spec().post('/notes').withJson({ title: 'b' }));
      for (const name of ['one', 'two'])
        it(name, async () => {
          await pactum.spec().get('/notes').expectJsonLike({ 'hydra:totalItems': 4 });
          await pactum.spec().get('/echo').expectJson('headers.x-team', 'blue');
        });
    `,
  });
  cpSync(join(repository, 'node_modules/pactum/'), project.path('node_modules/pactum'), {
    recursive: true,
    dereference: true,
  });
  symlinkSync(join(repository, 'node_modules'), project.path('node_modules/pactum/node_modules'), 'junction');
  symlinkSync(
    join(repository, 'node_modules/pactum-matchers'),
    project.path('node_modules/pactum-matchers'),
    'junction',
  );
  await project.passes(5, ['--workers', '2']);
  expect(project.traced('hook')).toEqual(['before', 'afterEach', 'afterEach', 'afterEach', 'after']);
  expect(testNamed(project, 'old › then').checks).toEqual([
    { description: 'The body fits the matchers', ok: true },
  ]);
  expect(testNamed(project, 'two').exchanges).toHaveLength(3);
});

it('reports each failure at its line, and no secret', async () => {
  const project = notesProject(
    {
      'suites/a.ts': `
        import assert from 'node:assert/strict';
        import { test } from 'indenture';
        test('all', async ({ spec }) => {
          await spec().get('/notes/1')
            .expectStatus(201)
            .expectJson({ '@id': '/notes/1', id: 2, title: 'Note 1' })
            .expectHeaderContains('content-type', 'json')
            .expect('pattern', { id: '@string@', title: '@integer@', '@*@': '@*@' });
        });
        test('asserts', () => {
          assert.equal(1, 2);
        });
        test('caught', async ({ spec }) => { try { await spec().get('/notes/9').expectStatus(200); } catch {} });
        test('prints', async ({ spec }) => {
          console.log('key', process.env.SHOP_API_KEY);
          await spec().post('/login').withJson({ password: 'correct-horse' }).inspect().expectJsonLike({ a: 'correct-horse' });
        });
        test.bug(1, 'login', ({ as }) => as('nobody').get('/notes'));
        test.bug(1, 'fixture', ({ fixtures }) => fixtures.note_11);
        test.bug(1, 'pattern', ({ spec }) => spec().get('/notes/1').expect('pattern', { id: '@intger@' }));
        test('elsewhere', ({ spec }) => spec().get('http://127.0.0.1:1/notes').expectError());
        test('mock', ({ spec }) => spec().useInteraction('x'));
        test('slow', ({ spec }) => spec().get('/hang').withRequestTimeout(50));
        test('undefined', ({ spec }) => spec().get('/notes').expectStatus(undefined));
      `,
    },
    { auth },
  );
  const { code, output } = await project.run(['run'], { env: { SHOP_API_KEY: 'zq81-hidden-77' } });
  expect(code, output).toBe(1);
  expect(project.results().summary).toMatchObject({ passed: 0, failed: 11 });
  expect(project.failuresOf('all').map(({ subject, path, line }) => [subject, path, line])).toEqual([
    ['status', '', 5],
    ['body', 'id', 6],
    ['body', 'id', 8],
    ['body', 'title', 8],
  ]);
  expect(testNamed(project, 'all').checks.map(({ ok }) => ok)).toEqual([false, true, false, false]);
  expect(project.failuresOf('asserts')).toMatchObject([
    { line: 11, output: expect.stringContaining('a.ts:11:') },
  ]);
  const said = (name) => project.failuresOf(name).map(({ line, message }) => `${line} ${message}`);
  expect(said('login')).toEqual(['18 could not log in as `nobody`: the login answered 401']);
  expect(said('fixture')).toEqual(['19 there is no fixture `note_11`; did you mean `note_1`?']);
  expect(said('pattern')).toEqual([expect.stringMatching(/^20 pattern\.id: .*integer/)]);
  expect(said('elsewhere')).toEqual([expect.stringContaining('is not the API under test')]);
  expect(said('mock')).toEqual([expect.stringContaining("use the config's `stubs`")]);
  expect(said('slow')).toEqual(['23 no response came within the request timeout of 50 ms']);
  expect(output).toContain('key [redacted]');
  expect(output + project.read('reports/results.json')).not.toMatch(/zq81-hidden|correct-horse/);
});

it('has types in ES module and CommonJS projects', () => {
  const source = `
    import { test, type Fixture } from 'indenture';
    declare module 'indenture' { interface Fixtures { note: Fixture & { title: string } } }
    test('a', async ({ spec, fixtures }) => {
      await spec().get(fixtures.note.title).expectStatus(200);
      // @ts-expect-error A status is a number.
      await spec().expectStatus('200');
    });
  `;
  for (const file of ['a.mts', 'a.cts']) {
    const project = notesProject({ [file]: source });
    const options = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'node16', '--lib', 'es2022', file];
    const tsc = join(repository, 'node_modules/typescript/bin/tsc');
    const { stdout, status } = spawnSync(process.execPath, [tsc, ...options], {
      cwd: project.folder,
      encoding: 'utf8',
    });
    expect({ stdout, status }).toEqual({ stdout: '', status: 0 });
  }
});
