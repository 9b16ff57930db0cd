import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createProject, repository } from '../support/project.js';
import { addContract, starterProject, succeeds } from './support.js';

const runShard = (project, index, total, ...more) =>
  project.run(['run', '--shard', `${index}/${total}`, '--out', `parts/${index}`, ...more]);
const shardResults = (project, index) => JSON.parse(project.read(`parts/${index}/results.json`));
const ONE_TEST = { 'suites/notes.yaml': 'suite: Only\ntests: [{ name: one, request: GET /notes }]' };

describe('--shard', () => {
  it('three shards of the example, merged, are one run', { timeout: 300_000 }, async () => {
    const project = createProject();
    const args = ['--config', join(repository, 'examples/ticketing/indenture.yaml')];
    await succeeds(project, ['run', ...args]);
    const whole = project.results();
    for (const index of [3, 1, 2]) expect((await runShard(project, index, 3, ...args)).code).toBe(0);
    await succeeds(project, ['report', 'parts']);
    const merged = project.results();

    const outline = ({ tests }) =>
      tests.map(({ file, line, suite, name, status }) => [file, line, suite, name, status]);
    // How often `eventually` asks is a matter of timing.
    const seen = ({ coverage }) =>
      coverage.operations.map(({ operation, statuses }) => [
        operation,
        statuses.map(({ status, hits }) => [status, hits > 0]),
      ]);
    expect(outline(merged)).toEqual(outline(whole));
    expect(seen(merged)).toEqual(seen(whole));
    expect(merged.run.name).toBe(whole.run.name);
    for (const index of [1, 2, 3])
      expect(shardResults(project, index).tests.length).toBeGreaterThan(whole.tests.length / 5);
  });

  it('merged shards have the totals and the coverage hits of one run', async () => {
    const project = await starterProject();
    addContract(project);
    await succeeds(project, ['run']);
    const { summary, coverage } = project.results();
    for (const index of [1, 2, 3]) await runShard(project, index, 3);
    await succeeds(project, ['report', 'parts', '--min-coverage', '80']);
    expect(project.results()).toMatchObject({ summary, coverage });
    expect(project.results()).not.toHaveProperty('missedGates');
  });

  it('keeps together what shares state', async () => {
    const project = await starterProject({
      'suites/notes.yaml': `
        isolation: suite
        tests:
          - { name: adds, request: POST /notes, json: { title: x } }
          - { name: finds, request: GET /notes/4 }
      `,
    });
    for (const index of [1, 2]) expect((await runShard(project, index, 2)).code).toBe(0);
    expect([1, 2].map((index) => shardResults(project, index).summary.passed)).toEqual([0, 2]);
  });

  it('an empty shard is no error, starts no app, and merges', async () => {
    const project = await starterProject(ONE_TEST);
    project.write({ 'indenture.yaml': project.read('indenture.yaml').replace('name: Notes API', '') });
    expect((await runShard(project, 2, 2)).code).toBe(0);
    project.write({ 'server.mjs': 'process.exit(1)' });
    const { code, stdout } = await runShard(project, 1, 2, '--reporter', 'junit');
    expect([code, stdout]).toEqual([0, expect.stringContaining('Tests of shard 1/2: 0 passed')]);
    expect(project.read('parts/1/junit.xml')).toContain('errors="0"');
    await succeeds(project, ['report', 'parts']);
    expect(project.results()).toMatchObject({ run: { name: 'Only' }, summary: { passed: 1 } });
  });

  it('the merge refuses shards that split different tests', async () => {
    const project = await starterProject();
    await runShard(project, 1, 2, '--grep', 'lists|adds');
    await runShard(project, 2, 2);
    const { code, stderr } = await project.run(['report', 'parts']);
    expect([code, stderr]).toEqual([2, expect.stringContaining('the list of tests is')]);
  });

  it.each(['0/3', '4/3', '1', '1/99999', '1/2 --min-coverage 5', '1/2 --watch'])(
    'refuses %s',
    async (text) => {
      const { code, stderr } = await createProject().run(['run', '--shard', ...text.split(' ')]);
      expect([code, stderr]).toEqual([2, expect.stringContaining('shard')]);
    },
  );
});

it('a run whose tests were all skipped is not green, whole or merged', async () => {
  const project = await starterProject({
    'suites/notes.yaml': `skip: true\n${ONE_TEST['suites/notes.yaml']}`,
  });
  const { code, stdout } = await project.run();
  expect([code, stdout]).toEqual([2, expect.stringContaining('No test ran')]);
  expect((await runShard(project, 1, 1)).code).toBe(0);
  expect((await project.run(['report', 'parts'])).code).toBe(2);
});
