import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Config } from '../../core/config.js';
import { throwIfAny, UserError, type Position } from '../../core/errors.js';
import { findFiles } from '../../core/find-files.js';
import { asList } from '../../core/shape.js';
import { displayPath } from '../../core/source-file.js';
import { formatOf, FORMAT_NAMES } from '../formats.js';
import type { Project } from '../project.js';
import type { Suite } from '../test.js';

const DEFAULT_FOLDER = 'suites';

export interface FoundSuites {
  suites: Suite[];
  /** The lines asked for as `file:line`, by file. */
  lines: Map<string, number[]>;
}

/** Loads the suites that the paths name, or else the config's, and reports the mistakes of all of them together. */
export async function findSuites(project: Project, paths: readonly string[]): Promise<FoundSuites> {
  const { files, lines } =
    paths.length > 0
      ? namedFiles(paths)
      : { files: configuredFiles(project.config), lines: new Map<string, number[]>() };
  const suites: Suite[] = [];
  const mistakes = new Map<string, UserError>();
  for (const file of new Set(files)) {
    try {
      const load = project.ownFiles.has(file) ? undefined : formatOf(file);
      if (load) suites.push(await load(file, project));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      mistakes.set(file, error);
    }
  }
  // A suite's fixtures and expected responses may lie beside it.
  const read = new Set(suites.flatMap((suite) => [...suite.fixtures.paths, ...suite.reads]));
  // Collections that share a broken environment all throw the one error.
  throwIfAny([...new Set([...mistakes].filter(([file]) => !read.has(file)).map(([, error]) => error))]);
  return { suites, lines };
}

function namedFiles(paths: readonly string[]): { files: string[]; lines: Map<string, number[]> } {
  const lines = new Map<string, number[]>();
  const whole = new Set<string>();
  const files = paths.flatMap((written) => {
    const [, path = written, line] =
      (existsSync(written) ? null : /^(.+?):(\d+)(?::\d+)?$/.exec(written)) ?? [];
    const found = suiteFiles(path, process.cwd());
    for (const file of found) {
      if (line === undefined) whole.add(file);
      else lines.set(file, [...(lines.get(file) ?? []), Number(line)]);
    }
    return found;
  });
  for (const file of whole) lines.delete(file);
  return { files, lines };
}

function configuredFiles({ settings, folder, file, exists }: Config): string[] {
  if (settings.suites !== undefined) {
    return asList(settings.suites).flatMap((pattern, index) =>
      suiteFiles(pattern, folder, file.positionOf(['suites', index])),
    );
  }
  if (existsSync(resolve(folder, DEFAULT_FOLDER))) return suiteFiles(DEFAULT_FOLDER, folder);
  if (!exists) {
    throw new UserError('no test found: there is no indenture.yaml here', {
      fix: 'name a suite file, or a config with --config',
    });
  }
  throw new UserError(`no test found: there is no folder ${displayPath(resolve(folder, DEFAULT_FOLDER))}`, {
    fix: 'name your suites under `suites` in the config',
  });
}

/** A name that finds nothing is an error even beside others that do: its tests would be missing in silence. */
function suiteFiles(pattern: string, folder: string, position?: Position): string[] {
  const files = findFiles(pattern, folder);
  if (files.some((file) => formatOf(file))) return files;
  if (files.length === 0) throw new UserError(`no test found: there is no file at ${pattern}`, { position });
  throw new UserError(`no test found: there is no suite at ${pattern}`, {
    position,
    fix: `a suite is ${FORMAT_NAMES}`,
  });
}
