import { expect } from 'vitest';
import { createProject } from '../support/project.js';

/** A project with what `init` writes in an empty folder, and `files` on top. */
export async function starterProject(files = {}) {
  const project = createProject();
  await succeeds(project, ['init']);
  project.write(files);
  return project;
}

export async function succeeds(project, args, options = {}) {
  const { code, output } = await project.run(args, options);
  expect(code, output).toBe(0);
  return output;
}

const responses = (...statuses) => ({
  responses: Object.fromEntries(statuses.map((status) => [status, { description: '' }])),
});

/** The starter's suite sees 5 of these 6 responses. */
export const NOTES_CONTRACT = JSON.stringify({
  openapi: '3.0.3',
  info: { title: 'Notes', version: '1' },
  paths: {
    '/notes': { get: responses(200), post: responses(201, 400, 422) },
    '/notes/{id}': { get: responses(200, 404) },
  },
});

export function addContract(project) {
  project.write({
    'openapi.json': NOTES_CONTRACT,
    'indenture.yaml': `${project.read('indenture.yaml')}openapi: openapi.json\n`,
  });
}
