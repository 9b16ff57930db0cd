import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, it } from 'vitest';

/** The full path of a program on PATH. Debian keeps servers in /usr/sbin, which a user's PATH leaves out. */
export function findProgram(name) {
  const folders = [...process.env.PATH.split(delimiter), '/usr/sbin'];
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

/** Tests that need programs: skipped visibly where one is missing, but failed under `.ci/run`. */
export function describeWith(programs, title, tests) {
  const missing = programs.filter((name) => !findProgram(name)).join(', ');
  if (missing === '') return describe(title, tests);
  if (!process.env.INDENTURE_REQUIRE_PROGRAMS) return describe.skip(`${title} (needs ${missing})`, tests);
  return it(title, () => {
    throw new Error(`not installed: ${missing}`);
  });
}
