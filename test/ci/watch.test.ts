import { readdirSync, rmSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { isRunning, notesProject } from '../support/notes-project.js';
import { starterProject } from './support.js';

const expecting = (title, more = '') =>
  `${more}\ntests: [{ name: shows, request: GET /notes/1, expect: { contains: { title: ${title} } } }]`.trim();
const note = (title) => `Note:\n  one: { title: ${title} }`;

/** `after(files)` writes them, and gives what the next round printed. */
async function watching(project) {
  const { child, printed, done } = project.start(['run', '--watch', '--workers', '2']);
  const after = async (files) => {
    const start = printed.output.length;
    project.write(files);
    await vi.waitFor(() => expect(printed.output.slice(start)).toContain('Waiting for changes'), 60_000);
    return printed.output.slice(start);
  };
  return { first: await after({}), after, stop: () => (child.kill('SIGINT'), done) };
}

async function tracedStarter(files) {
  const project = await starterProject(files);
  const trace = "(await import('node:fs')).appendFileSync('pids.log', `${process.pid}\\n`);\n";
  project.write({ 'server.mjs': trace + project.read('server.mjs') });
  return {
    ...project,
    pids: () => project.read('pids.log').trim().split('\n'),
    ran: () => project.results().tests.map(({ suite, status }) => `${suite} ${status}`),
  };
}

it('reruns what a suite or a fixture touches, on the same app', async () => {
  const project = await tracedStarter({
    'fixtures/notes.yaml': note('First'),
    'data.yaml': 'include: [included.yaml]',
    'included.yaml': note('Own'),
    'suites/notes.yaml': expecting('First'),
    'suites/own.yaml': expecting('Own', 'fixtures: data.yaml'),
  });
  const { after, stop } = await watching(project);
  expect(project.ran()).toEqual(['notes passed', 'own passed']);
  const pids = project.pids();

  await after({ 'suites/notes.yaml': expecting('Second') });
  expect(project.ran()).toEqual(['notes failed']);
  const output = await after({ 'suites/new.yaml': expecting('First') });
  expect(project.ran()).toEqual(['new passed']);
  expect(output).toContain('1 other suite failed earlier: suites/notes.yaml');
  await after({ 'fixtures/notes.yaml': note('Second') });
  expect(project.ran()).toEqual(['new failed', 'notes passed']);
  rmSync(project.path('suites/new.yaml'));
  await after({ 'included.yaml': note('Other') });
  expect(project.ran()).toEqual(['notes passed', 'own failed']);

  // A change that ends in a mistake is still run once that is mended.
  expect(await after({ 'suites/own.yaml': 'tets: []' })).toContain('`tets`');
  expect(project.exists('reports/results.json')).toBe(false);
  expect(await after({ 'fixtures/notes.yaml': note('<nope()>') })).toContain('`tets`');
  expect(await after({ 'suites/own.yaml': expecting('Other', 'fixtures: data.yaml') })).toContain('nope');
  await after({ 'fixtures/notes.yaml': note('Second') });
  expect(project.ran()).toEqual(['notes passed', 'own passed']);

  expect(project.pids()).toEqual(pids);
  expect((await stop()).code).toBe(130);
  expect(pids.filter(isRunning)).toEqual([]);
  expect(readdirSync(project.temp)).toEqual([]);
});

it("starts the app anew when its code or the config changes, and outlives one that won't start", async () => {
  const project = await tracedStarter();
  const [server, config] = [project.read('server.mjs'), project.read('indenture.yaml')];
  const { after, stop } = await watching(project);
  expect(await after({ 'server.mjs': server.replace('not be blank', 'be there') })).toContain(
    '3 passed, 1 failed',
  );
  expect(await after({ 'server.mjs': 'throw new Error("broken")' })).toContain(
    'while the stage was starting',
  );
  expect(await after({ 'server.mjs': server })).toContain('Tests: 4 passed');
  expect(await after({ 'indenture.yaml': `${config}nope: 1` })).toContain('unknown key');
  await after({ 'indenture.yaml': config.replace('Notes API', 'Renamed') });
  expect(project.results()).toMatchObject({ run: { name: 'Renamed' }, summary: { passed: 4 } });
  await stop();
  expect(project.pids().filter(isRunning)).toEqual([]);
});

it('reruns a TypeScript suite as it is now', async () => {
  const suite = (status) =>
    `import { test } from 'indenture';\ntest('a', async ({ spec }) => { await spec().get('/health').expectStatus(${status}); });`;
  const project = notesProject({ 'suites/a.ts': suite(200), 'suites/b.yaml': expecting('Note 1') });
  const { first, after, stop } = await watching(project);
  expect(first).toContain('Tests: 2 passed');
  expect(await after({ 'suites/a.ts': suite(201) })).toContain('Tests: 0 passed, 1 failed');
  await stop();
  expect(readdirSync(project.temp).filter((name) => name.startsWith('indenture-'))).toEqual([]);
});
