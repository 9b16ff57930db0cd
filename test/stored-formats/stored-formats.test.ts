import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { createProject } from '../support/project.js';

// What a release wrote must open, whole, in every later one. These files are never edited or written anew.
const stored = (name) => readFileSync(new URL(name, import.meta.url), 'utf8');

it('results.json of version 1 renders again with nothing lost', async () => {
  const project = createProject({ 'old.json': stored('version-1/results.json') });
  const { code, stderr } = await project.run(['report', 'old.json', '--reporter', 'html,junit,sql']);
  expect([code, stderr]).toEqual([1, '']);
  expect(project.results()).toMatchObject(JSON.parse(stored('version-1/results.json')));
  for (const name of ['report.html', 'junit.xml', 'results.sql'])
    expect(project.read(`reports/${name}`)).toContain('has the wrong title');
});
