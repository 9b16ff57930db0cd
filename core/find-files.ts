import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type * as Tinyglobby from 'tinyglobby';

/**
 * The files that a name, a folder or a glob stands for, as absolute paths in a fixed order.
 * A name that exists is taken as it is, so `[draft] events.yaml` is no glob.
 */
export function findFiles(pattern: string, folder: string): string[] {
  const path = resolve(folder, pattern);
  const found = statSync(path, { throwIfNoEntry: false });
  if (found && !found.isDirectory()) return [path];
  const [glob, cwd] = found ? ['**/*', path] : [pattern, folder];
  const { globSync } = createRequire(import.meta.url)('tinyglobby') as typeof Tinyglobby;
  const files = globSync(glob, {
    cwd,
    absolute: true,
    expandDirectories: false,
    ignore: ['**/node_modules/**'],
  });
  return files.map((file) => resolve(file)).sort();
}
