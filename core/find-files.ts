import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { globSync } from 'tinyglobby';

/**
 * The files that a name, a folder or a glob stands for, as absolute paths in a fixed order.
 * A name that exists is taken as it is, so `[draft] events.yaml` is no glob.
 */
export function findFiles(pattern: string, folder: string): string[] {
  const path = resolve(folder, pattern);
  const found = statSync(path, { throwIfNoEntry: false });
  if (found && !found.isDirectory()) return [path];
  const [glob, cwd] = found ? ['**/*', path] : [pattern, folder];
  const files = globSync(glob, {
    cwd,
    absolute: true,
    expandDirectories: false,
    ignore: ['**/node_modules/**'],
  });
  return files.map((file) => resolve(file)).sort();
}
