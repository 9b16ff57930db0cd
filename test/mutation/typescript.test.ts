import { expect, it, vi } from 'vitest';
import { statusesOf } from '../support/mutation-report.js';
import { notesProject } from '../support/notes-project.js';

vi.setConfig({ testTimeout: 60_000 });

async function mutate(body, config = {}) {
  const suite = `import { test } from 'indenture';\ntest('a', { timeout: '10m' }, async ({ spec, stubs }) => {\n${body}\n});`;
  const project = notesProject({ 'suites/a.ts': suite }, config);
  const { code, output } = await project.run(['mutate']);
  expect(code, output).toBe(0);
  return statusesOf(project);
}

const CHECKS_ONLY_THE_TITLE = {
  'GET /notes/{id}: `title` can be other text': 'Killed',
  'GET /notes/{id}: `@id` can be null': 'Survived',
};

it('is neither raised nor stalled by `retry`, `wait` and `expectCalls`', async () => {
  const statuses = await mutate(
    `await spec().post('/later').expectStatus(202);
    const { json } = await spec().get('/notes/4').expectJson('title', 'late').retry(10_000, 50).wait(300);
    await stubs.mail.expectCalls(json.id === 4 ? [] : [{ contains: {} }], { eventually: '5m' });`,
    { stubs: { mail: {} } },
  );
  expect(statuses).toMatchObject({ ...CHECKS_ONLY_THE_TITLE, 'GET /notes/{id}: `id` can be null': 'Killed' });
});

it('asks the app about a test whose requests are random, and gives up retrying there', async () => {
  const statuses = await mutate(
    "await spec().get(`/notes/1?at=${Date.now()}${Math.random()}`).expectJson('title', 'Note 1').retry(10_000, 100);",
  );
  expect(statuses).toMatchObject(CHECKS_ONLY_THE_TITLE);
});

it('is not raised by a test that writes past the recording', async () => {
  const statuses = await mutate(`
    const url = await spec().get('/notes/1').expectJson('title', 'Note 1').returns(({ req }) => req.url);
    const created = await fetch(new URL('/notes', url), { method: 'POST', body: '{"title":"x"}' });
    if ((await created.json()).id > 5) throw new Error('no reset');`);
  expect(statuses).toMatchObject(CHECKS_ONLY_THE_TITLE);
});

it('does not answer a read after a write with what was read before it', async () => {
  const statuses = await mutate(`
    const { json } = await spec().get('/notes/1');
    if (json.id === 1) await spec().get('/notes').expectJsonLike({ 'hydra:totalItems': 3 });
    await spec().post('/notes').withJson({ title: 'x' });
    await spec().get('/notes').expectJsonLike({ 'hydra:totalItems': 4 });`);
  expect(statuses['GET /notes/{id}: `id` can be another number']).toBe('Survived');
});
