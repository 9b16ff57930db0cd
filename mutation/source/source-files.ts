import { realpathSync } from 'node:fs';
import type { Config } from '../../core/config.js';
import { UserError } from '../../core/errors.js';
import { findFiles } from '../../core/find-files.js';
import { asList } from '../../core/shape.js';
import type { Suite } from '../../suites/test.js';

const isCode = (path: string): boolean =>
  /\.([cm]?[jt]s|[jt]sx)$/i.test(path) && !/\.d\.[cm]?ts$/i.test(path);

export function refuseWithoutApp({ settings }: Config): void {
  if (settings.app) return;
  throw new UserError('source mutants need an app that Indenture starts', {
    fix: 'say how with `app.start` in the config; for an API that already runs, mutate its responses',
  });
}

/** The real paths of the files that `mutate.source` names, without the tests' own code. */
export function findSourceFiles(config: Config, suites: readonly Suite[]): string[] {
  const { settings, folder, file } = config;
  const patterns = asList(settings.mutate?.source);
  if (patterns.length === 0) {
    throw new UserError('the config does not say which files to mutate', {
      fix: 'add `mutate: { source: [src] }`, with the folders or globs of the API',
    });
  }
  const files = new Set<string>();
  for (const [index, pattern] of patterns.entries()) {
    const isExclusion = pattern.startsWith('!');
    const found = findFiles(pattern.slice(isExclusion ? 1 : 0), folder);
    const code = found.filter(isCode).map((path) => realpathSync(path));
    if (!isExclusion && code.length === 0) {
      throw new UserError(`there is no JavaScript or TypeScript file at ${pattern}`, {
        position: file.positionOf(['mutate', 'source', index]),
        fix: found.some((path) => path.endsWith('.php'))
          ? 'PHP code is mutated by Infection; without --source, Indenture mutates the responses of any API'
          : undefined,
      });
    }
    for (const path of code) files[isExclusion ? 'delete' : 'add'](path);
  }
  const ownModules = [settings.providers, settings.patterns, settings.steps].flatMap((path) =>
    path === undefined ? [] : findFiles(path, folder),
  );
  for (const path of [...ownModules, ...suites.map((suite) => suite.file)]) files.delete(realpathSync(path));
  if (files.size > 0) return [...files];
  throw new UserError('`source` leaves no file of the app to mutate', {
    position: file.positionOf(['mutate', 'source']),
  });
}
