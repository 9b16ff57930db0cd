import { expect, it } from 'vitest';
import { addContract, starterProject, succeeds } from './support.js';

const MISSED = 'Contract coverage is 83.3%, below the minimum of 90%';

it('a missed gate is in the results and in every report, also when they are rendered again', async () => {
  const project = await starterProject();
  addContract(project);
  const { code, stdout } = await project.run(['run', '--min-coverage', '90', '--reporter', 'html,junit,sql']);
  expect([code, stdout]).toEqual([1, expect.stringContaining(MISSED)]);
  expect(project.results().missedGates).toEqual([{ gate: 'coverage', minimum: 90, actual: 83.3 }]);
  expect(project.read('reports/report.html')).toMatch(new RegExp(`verdict failed[^]*${MISSED}`));
  expect(project.read('reports/junit.xml')).toContain(`<error message="${MISSED}"`);
  // Complete, 4 passed, none failed, skipped or known, and 1 gate missed.
  expect(project.read('reports/results.sql')).toMatch(/1, ?4, ?0, ?0, ?0, ?1,/);

  const again = await project.run(['report', 'reports/results.json']);
  expect([again.code, again.stdout]).toEqual([1, expect.stringContaining(MISSED)]);
  await succeeds(project, ['report', 'reports/results.json', '--min-coverage', '83.3']);
});

it('what was not measured misses its gate', async () => {
  const mutants = ['Killed', 'Survived'].map((status) => ({ status }));
  const project = await starterProject({
    'm.json': JSON.stringify({ schemaVersion: '2', files: { a: { mutants } } }),
  });
  await succeeds(project, ['run', '--out', 'run']);
  const missedWith = async (...args) => {
    expect((await project.run(['report', 'run/results.json', ...args])).code).toBe(1);
    return project.results().missedGates;
  };
  expect(await missedWith('--min-coverage', '1', '--min-score', '1')).toEqual([
    { gate: 'coverage', minimum: 1 },
    { gate: 'mutation-score', minimum: 1 },
  ]);
  expect(await missedWith('m.json', '--min-score', '51')).toEqual([
    { gate: 'mutation-score', minimum: 51, actual: 50 },
  ]);
  await succeeds(project, ['report', 'run/results.json', 'm.json', '--min-score', '50']);
});
