import { resolve } from 'node:path';
import type { Config } from '../core/config.js';
import { millisecondsOf } from '../core/duration.js';
import { UserError, type Position } from '../core/errors.js';
import { findFiles } from '../core/find-files.js';
import type { Path } from '../core/path.js';
import { asList } from '../core/shape.js';
import { loadUserModule } from '../core/user-module.js';
import { createVocabulary, type Vocabulary } from '../matchers/pattern/vocabulary.js';
import type { NewmanOptions } from './postman/options.js';
import type { FixtureFiles } from './test.js';

const DEFAULT_TIMEOUT = '30s';

/** The config, with what it leads to: the defaults that every suite starts from. */
export interface Project {
  config: Config;
  fixtures: FixtureFiles;
  isolation: 'test' | 'suite';
  timeoutMs: number;
  /** The team's own pattern types and expanders. */
  vocabulary: Vocabulary | undefined;
  /** The config and the files that it names, which are no suites wherever they lie. */
  ownFiles: Set<string>;
  newman: NewmanOptions;
}

export async function openProject(config: Config, newman: NewmanOptions = {}): Promise<Project> {
  const { settings, folder, file } = config;
  const { providers, patterns, steps, openapi, isolation = 'test', timeout = DEFAULT_TIMEOUT } = settings;
  const fixtures = fixtureFiles(settings.fixtures, file, [folder]);
  const named = [providers, patterns, steps, openapi].flatMap((path) =>
    path === undefined ? [] : resolve(folder, path),
  );
  const vocabulary = await vocabularyOf(config);
  const ownFiles = new Set([file.source.path, ...fixtures.paths, ...named]);
  return { config, fixtures, isolation, timeoutMs: millisecondsOf(timeout), vocabulary, ownFiles, newman };
}

/** The mistake of a test that needs an API where the project names none. */
export function missingApi({ config: { settings } }: Project): UserError[] {
  if (settings.app || settings.baseUrl !== undefined) return [];
  const fix = 'say how to start it with `app.start` in indenture.yaml, or where it runs with --base-url';
  return [new UserError('there is no API to test', { fix })];
}

export async function vocabularyOf(config: Config): Promise<Vocabulary | undefined> {
  const module = await loadUserModule(config, 'patterns');
  return module && createVocabulary(module.exported);
}

/** The files under the key `fixtures` of a config or suite. Each name is looked for in the folders, in order. */
export function fixtureFiles(
  patterns: string | string[] | undefined,
  file: { positionOf(path: Path): Position | undefined },
  folders: string[],
): FixtureFiles {
  const paths = asList(patterns).flatMap((pattern, index) => {
    // A folder of fixtures may also hold a README or a providers module.
    const find = (folder: string): string[] =>
      findFiles(pattern, folder).filter(
        (path) => /\.ya?ml$/i.test(path) || path === resolve(folder, pattern),
      );
    const found = folders.map(find).find(({ length }) => length > 0);
    if (found) return found;
    throw new UserError(`there is no fixture file at ${pattern}`, {
      position: file.positionOf(['fixtures', index]),
    });
  });
  return {
    paths: [...new Set(paths)],
    namedAt: patterns === undefined ? undefined : file.positionOf(['fixtures']),
  };
}
