import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { stringify } from 'yaml';
import { createProject } from './project.js';

export const notesApi = fileURLToPath(new URL('notes-api.mjs', import.meta.url));
export const startNotesApi = `node "${notesApi}"`;

/** A project on notes-api.mjs with three notes. `config` is laid over a config that works. */
export function notesProject(files = {}, { app, ...config } = {}) {
  const project = createProject({
    'indenture.yaml': stringify({
      app: app === null ? undefined : { start: startNotesApi, ...app },
      database: { schema: 'schema.sql' },
      fixtures: ['fixtures.yaml'],
      ...config,
    }),
    'schema.sql': 'CREATE TABLE note (id INTEGER PRIMARY KEY AUTOINCREMENT, title TEXT NOT NULL);',
    'fixtures.yaml': `
      App\\Entity\\Note:
        note_{1..3}:
          title: Note <current()>
    `,
    ...files,
  });
  return {
    ...project,
    /** What follows `event` on the lines that the API traced. */
    traced: (event) =>
      (project.exists('trace.log') ? project.read('trace.log').split('\n') : [])
        .filter((line) => line.startsWith(event))
        .map((line) => line.slice(event.length).trim()),
    /** Each test's status, by its name. */
    verdicts: () => Object.fromEntries(project.results().tests.map(({ name, status }) => [name, status])),
    failuresOf: (name) => project.results().tests.find((test) => test.name === name).failures,
    /** Runs, and expects exactly this many tests, all green. */
    async passes(count, args = [], options = {}) {
      const { code, output } = await project.run(['run', ...args], options);
      expect(code, output).toBe(0);
      expect(project.results().summary).toMatchObject({ passed: count, failed: 0, complete: true });
      return output;
    },
  };
}

/** A process that has ended but was not reaped yet still answers to signal 0. */
export function isRunning(pid) {
  try {
    process.kill(Number(pid), 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
