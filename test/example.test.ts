import { join } from 'node:path';
import { expect, it } from 'vitest';
import { createProject, repository } from './support/project.js';

const config = join(repository, 'examples/ticketing/indenture.yaml');

it.each([
  ['--workers', '1'],
  ['--workers', '2', '--seed', '7'],
])('the ticketing example is green with %s %s', async (...args) => {
  const project = createProject();
  const { code, output } = await project.run(['run', '--config', config, ...args]);
  expect(code, output).toBe(0);
  expect(project.results().summary).toMatchObject({ failed: 0, skipped: 0, knownBugs: 1, complete: true });
  expect(project.results().summary.passed).toBeGreaterThanOrEqual(30);
  expect(project.read('reports/report.html')).not.toMatch(/pedal-on-uphill|tailwind-all-day|eyJhbGci/);
});

it('--min-coverage is a gate on the responses that the contract documents', async () => {
  const project = createProject();
  const run = (minimum) =>
    project.run(['run', '--config', config, '--grep', 'shows an event', '--min-coverage', minimum]);
  expect((await run('2')).code).toBe(0);
  const { code, stdout } = await run('50');
  expect(code).toBe(1);
  expect(stdout).toMatch(/GET \/events\/\{id\} +✓ 200 {2}○ 404/);
  expect(stdout).toContain('Contract coverage is 2.2%, below the minimum of 50%');
});
