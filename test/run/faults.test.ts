import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { isRunning, notesProject, startNotesApi } from '../support/notes-project.js';

const healthy = { 'suites/a.yaml': 'tests: [{ name: is up, request: GET /health }]' };
const leftBy = (project) => [...project.traced('started').filter(isRunning), ...readdirSync(project.temp)];

it('copes with an endless body, a flood of output and an app that ignores SIGTERM', async () => {
  const project = notesProject({
    'suites/a.yaml': `
      tests:
        - { name: endless, request: GET /endless }
        - { name: drips, request: GET /drip, timeout: 300ms }
        - { name: floods, request: GET /flood }
        - { name: stays, request: GET /stubborn }
    `,
  });
  const { code, output } = await project.run(['run', '--workers', '1']);
  expect(code).toBe(1);
  expect(project.verdicts()).toEqual({
    endless: 'failed',
    drips: 'failed',
    floods: 'passed',
    stays: 'passed',
  });
  expect(project.failuresOf('endless')[0].message).toBe('the body is larger than the limit of 64 MB');
  expect(project.failuresOf('drips').at(-1).message).toContain('timeout');
  expect(output).not.toContain('noise');
  expect(leftBy(project)).toEqual([]);
});

it('names the test whose work ended in the next one, and resets after it', async () => {
  const counts = 'request: GET /notes, expect: { hydra: { totalItems: 3 } }';
  const suite = `tests: [{ name: starts work, request: POST /during-the-next-read }, { name: hit, ${counts} }, { name: spared, ${counts} }]`;
  const project = notesProject({ 'suites/a.yaml': suite });
  await project.run(['run', '--workers', '1']);
  expect(project.verdicts()).toEqual({ 'starts work': 'passed', hit: 'failed', spared: 'passed' });
  expect(project.failuresOf('hit').at(-1).message).toContain(
    'work that "starts work" started may have ended late',
  );
});

it.runIf(process.platform === 'linux')('sends nothing to a process that has taken the port', async () => {
  const start = `echo "port $PORT" >> trace.log; until [ -f taken ]; do sleep 0.02; done; echo 'address in use'; exit 1`;
  const project = notesProject(healthy, { app: { start } });
  const { done } = project.start(['run']);
  await expect.poll(() => project.traced('port'), { timeout: 60_000 }).toHaveLength(1);
  const received = [];
  const stranger = createServer((request, response) => response.end(String(received.push(request.url))));
  onTestFinished(() => void stranger.close());
  await once(stranger.listen(Number(project.traced('port')[0]), '127.0.0.1'), 'connection');
  project.write({ taken: '' });
  expect(await done).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/another process has taken the app's port[^]*address in use/),
  });
  expect(received).toEqual([]);
});

it('keeps the databases out of the way where TMPDIR is not set, and removes them', async () => {
  const project = notesProject(healthy, {
    app: { start: `echo "file $DATABASE_PATH" >> trace.log; ${startNotesApi}` },
  });
  await project.passes(1, [], { env: { TMPDIR: undefined } });
  expect(existsSync(dirname(project.traced('file')[0]))).toBe(false);
});

it('says so when the reports cannot be written', async () => {
  const project = notesProject({ ...healthy, reports: 'a file' });
  const { code, stderr } = await project.run();
  expect(stderr).toMatch(/a file stands where its folder should be[^]*--out/);
  expect(code).toBe(2);
  expect(project.read('reports')).toBe('a file');
  expect(leftBy(project)).toEqual([]);
});

it("removes its own old reports, and not another tool's", async () => {
  const project = notesProject({ ...healthy, 'reports/junit.xml': '<testsuites name="PHPUnit"/>' });
  await project.passes(1, ['--reporter', 'html,sql']);
  await project.passes(1, ['--reporter', 'none']);
  expect(readdirSync(project.path('reports'))).toEqual(['junit.xml', 'results.json']);
  await project.passes(1, ['--reporter', 'junit']);
  await project.passes(1);
  expect(readdirSync(project.path('reports'))).toEqual(['report.html', 'results.json']);
});

describe("a team's own module", () => {
  const feature = { 'suites/a.feature': 'Feature: a\n  Scenario: b\n    When I act' };
  const run = async (step) => {
    const project = notesProject(
      { ...feature, 'steps.mjs': `export default { 'I act': () => { ${step} } };` },
      { steps: 'steps.mjs' },
    );
    const ended = await project.run();
    expect(leftBy(project)).toEqual([]);
    return ended;
  };

  it('cannot make a run green by exiting', async () => {
    expect(await run('process.exit(0)')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('process.exit'),
    });
  });

  it('cannot hide a rejected promise', async () => {
    const { code, stderr } = await run("Promise.reject(new Error('lost'))");
    expect(stderr).toContain('lost');
    expect(code).not.toBe(0);
  });

  it('cannot keep the command from ending', async () => {
    expect((await run('setInterval(() => {}, 1000)')).code).toBe(0);
  });
});

describe('past a limit, and with 1 GB of memory', () => {
  const laughs = Array.from(
    { length: 12 },
    (_, level) => `l${level + 1}: &l${level + 1} [${`*l${level}, `.repeat(9)}]`,
  ).join('\n');
  it.each([
    ['values', `tests: [${'1,'.repeat(5e6)}]`, 'limit of 400000'],
    ['aliases', `l0: &l0 x\n${laughs}`, 'limit of 1000000 values'],
    ['nesting', `tests: ${'['.repeat(300)}${']'.repeat(300)}`, 'limit of 200 levels'],
    ['deep nesting', `tests: ${'['.repeat(100_000)}`, 'nested too deeply'],
  ])('a suite is refused for its %s', async (_what, suite, message) => {
    const { code, stderr } = await notesProject({ 'suites/a.yaml': suite }).run(['run'], {
      env: { NODE_OPTIONS: '--max-old-space-size=900' },
    });
    expect(stderr).toContain(message);
    expect(code).toBe(2);
  });
});
