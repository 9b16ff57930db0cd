import { rmSync } from 'node:fs';
import { validateWorkflow } from '@action-validator/core';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { createProject } from '../support/project.js';
import { addContract, starterProject, succeeds } from './support.js';

const GITHUB_FILE = '.github/workflows/indenture.yml';

/** Each service's file, and its jobs as `{ commands, kept }`: once for each machine, in order. */
const SERVICES = {
  github: {
    file: GITHUB_FILE,
    jobsOf: ({ jobs }) =>
      Object.values(jobs).flatMap(({ strategy, steps }) =>
        (strategy?.matrix.shard ?? ['']).map((shard) => ({
          commands: steps.map(({ run = '' }) => run.replaceAll('${{ matrix.shard }}', shard)),
          kept: steps.at(-1).with.path,
        })),
      ),
  },
  gitlab: {
    file: '.gitlab-ci.yml',
    jobsOf: (jobs) =>
      Object.values(jobs)
        .filter(({ script }) => script)
        .flatMap(({ parallel = 1, script, artifacts }) =>
          Array.from({ length: parallel }, (_, index) => ({
            commands: script.map((line) => line.replaceAll('$CI_NODE_INDEX', index + 1)),
            kept: artifacts.paths[0],
          })),
        ),
  },
};

describe.each(Object.entries(SERVICES))('%s', (service, { file, jobsOf }) => {
  async function projectWithWorkflow() {
    const project = await starterProject();
    addContract(project);
    await succeeds(project, ['init', '--ci', service]);
    const jobs = jobsOf(parse(project.read(file))).map(({ commands, kept }) => ({
      args: commands
        .find((command) => command.startsWith('npx indenture '))
        .split(' ')
        .slice(2),
      kept,
    }));
    const exitCodesOf = async (chosen) => {
      const codes = [];
      for (const { args } of chosen) codes.push((await project.run(args)).code);
      return codes;
    };
    return { project, jobs, exitCodesOf };
  }

  it('its commands, in order, end in one green report, unless a shard is lost', async () => {
    const { project, jobs, exitCodesOf } = await projectWithWorkflow();
    expect(jobs.map(({ args }) => args[0])).toEqual(['run', 'run', 'run', 'mutate', 'report']);
    expect(await exitCodesOf(jobs)).toEqual([0, 0, 0, 0, 0]);
    const merge = jobs.at(-1);
    expect(merge.args).toEqual(expect.arrayContaining(['--min-coverage', '--min-score']));
    // What a job keeps is what the merge reads.
    expect(jobs.map(({ kept }) => kept)).toEqual([...Array(4).fill(merge.args[1]), 'reports']);
    expect(project.read('reports/report.html')).toMatch(/All 4 tests passed[^]*Mutation score/);
    expect(project.read('reports/junit.xml')).toContain('tests="4" failures="0" errors="0"');

    rmSync(project.path('reports/parts/shard-2'), { recursive: true });
    expect(await exitCodesOf([merge])).toEqual([2]);
  });

  it('a broken API fails its shard and the merge, which still reports', async () => {
    const { project, jobs, exitCodesOf } = await projectWithWorkflow();
    project.write({ 'server.mjs': project.read('server.mjs').replace('not be blank', 'be there') });
    const codes = await exitCodesOf(jobs);
    expect([...codes.slice(0, 3), codes.at(-1)]).toEqual([0, 0, 1, 1]);
    expect(project.read('reports/report.html')).toContain('1 of 4 tests failed');
  });
});

it.each([
  ['an empty folder', {}, [], 'npm install'],
  ['PHP', { 'composer.json': '{}', 'index.php': '', 'package-lock.json': '' }, [], 'composer install'],
  [
    'an API that runs',
    { 'indenture.yaml': 'baseUrl: http://127.0.0.1', 'pnpm-lock.yaml': '' },
    [],
    'pnpm install',
  ],
  ['odd paths', {}, ['--config', 'a #b/c d.yaml', '--out', 'my reports'], "--config 'a #b/c d.yaml'"],
])('the GitHub workflow for %s is valid', async (_name, files, args, command) => {
  const project = createProject(files);
  await succeeds(project, ['init', '--ci', 'github', ...args]);
  const text = project.read(GITHUB_FILE);
  expect(validateWorkflow(text).errors).toEqual([]);
  expect(validateWorkflow(text.replace('needs:', 'need:')).errors).not.toEqual([]);
  expect(parse(text).jobs.test.steps.map(({ run }) => run)).toContainEqual(expect.stringContaining(command));
});

it('leaves a GitLab pipeline alone, and writes a file for it to include', async () => {
  const project = createProject({ '.gitlab-ci.yml': 'lint: { script: [make] }' });
  expect(await succeeds(project, ['init', '--ci', 'gitlab'])).toContain('include: .gitlab/indenture.yml');
  expect(project.read('.gitlab-ci.yml')).toBe('lint: { script: [make] }');
  expect(parse(project.read('.gitlab/indenture.yml'))['api-test'].parallel).toBe(3);
});
