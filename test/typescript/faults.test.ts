import { expect, it, vi } from 'vitest';
import { isRunning, notesProject } from '../support/notes-project.js';

const tracePid =
  "import { appendFileSync } from 'node:fs'; appendFileSync('trace.log', `host ${process.pid}\\n`);";
const suite = (text) => ({ 'suites/a.ts': `${tracePid} import { test } from 'indenture';\n${text}` });

async function expectNothingRunning(project) {
  expect(project.traced('host').length).toBeGreaterThan(0);
  const pids = [...project.traced('host'), ...project.traced('started')];
  await vi.waitFor(() => expect(pids.filter(isRunning)).toEqual([]), 5000);
}

it('fails a test that exits, hangs, or leaves something unawaited, and goes on', async () => {
  const faults = {
    exits: ['process.exit(0)', /^process\.exit\(0\) was called$/],
    rejects: ["Promise.reject(new Error('boom'))", /rejected and never awaited: boom/],
    'rejects late': ["setTimeout(() => Promise.reject(new Error('boom')), 50)", /never awaited: boom/],
    'throws in a timer': [
      "await new Promise(() => setTimeout(() => { throw new Error('boom'); }))",
      /outside the flow.*boom/,
    ],
    unsent: ["spec().get('/notes').expectStatus(200)", /spec was never awaited/],
    unfinished: ["[1].forEach(async () => { await spec().get('/notes'); })", /spec was never awaited/],
    'sent late': ["setTimeout(() => spec().get('/notes').toss(), 20)", /spec was never awaited/],
    'checked late': [
      "const s = spec().get('/notes'); await s; s.expectStatus(500)",
      /spec was never awaited/,
    ],
    waits: ['await new Promise(() => {})', /still waiting for a timer or a promise/],
    loops: ["await spec().get('/notes'); for (;;);", /endless loop/],
  };
  const tests = Object.entries(faults).map(([name, [body]]) => {
    const timeout = /waits|loops/.test(name) ? '1s' : '20s';
    return `test.bug(1, '${name}', { timeout: '${timeout}' }, async ({ spec }) => { ${body} });`;
  });
  const project = notesProject(
    suite([...tests, "test('fine', ({ spec }) => spec().get('/notes'));"].join('\n')),
  );
  const { code, output } = await project.run(['run', '--workers', '1']);
  expect(code, output).toBe(1);
  expect(project.results().summary, output).toMatchObject({
    passed: 1,
    failed: tests.length,
    complete: true,
  });
  for (const [index, [name, [, message]]] of Object.entries(faults).entries())
    expect(project.failuresOf(name)[0], name).toMatchObject({
      message: expect.stringMatching(message),
      line: index + 2,
    });
  await expectNothingRunning(project);
}, 60_000);

it.each([
  [
    'process.exit(0);',
    /a\.ts:2:\d+[^]*process\.exit\(0\) was called|process\.exit\(0\) was called[^]*a\.ts:2/,
  ],
  ["Promise.reject(new Error('boom')); test('a', () => {});", /rejected and never awaited: boom/],
  ['const a = ;', /a\.ts:2:11/],
  ["test('a', { timeot: '1s' }, () => {});", /did you mean `timeout`/],
  ["test.only('a', () => {});", /use --grep/],
  ["import { it } from 'node:test';", /cannot see tests that are declared with node:test/],
  ['export const helper = 1;', /no test found/],
])('refuses a file with %s', async (text, message) => {
  const { code, output } = await notesProject(suite(text)).run();
  expect(output).toMatch(message);
  expect(code).toBe(2);
});

it('masks what a file prints before it fails to load', async () => {
  const project = notesProject(
    suite("console.log('key', process.env.SHOP_API_KEY); throw new Error('boom');"),
  );
  const { output } = await project.run(['run'], { env: { SHOP_API_KEY: 'zq81-hidden-77' } });
  expect(output).toContain('key [redacted]');
});

it('stops a file that loops as it loads', async () => {
  const project = notesProject(suite('for (;;);'), { timeout: '1s' });
  const { code, output } = await project.run();
  expect(output).toContain('its top level is still in an endless loop');
  expect(code).toBe(2);
  await expectNothingRunning(project);
});

it.each(['SIGINT', 'SIGKILL'])('leaves no looping test behind on %s', async (signal) => {
  const project = notesProject(
    suite("test('a', () => { appendFileSync('trace.log', 'looping\\n'); for (;;); });"),
  );
  const { child, done } = project.start(['run']);
  await vi.waitFor(() => expect(project.traced('looping')).toHaveLength(1), 20_000);
  child.kill(signal);
  expect((await done).code).not.toBe(0);
  await expectNothingRunning(project);
});

it('stops the run when the app writes to another database, even if the test catches that', async () => {
  const body =
    "test('a', ({ spec }) => spec().post('/notes').withJson({ title: 'a' }).toss().catch(() => {}));";
  const env = {
    DATABASE_PATH: 'other.sqlite',
    AT_START: 'CREATE TABLE note (id INTEGER PRIMARY KEY, title TEXT)',
  };
  const project = notesProject(suite(body), { app: { env } });
  const { code, output } = await project.run();
  expect(output).toContain("the stage's database did not change");
  expect(code).toBe(2);
  await expectNothingRunning(project);
});
