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
  const { mistakes, ...found } = await loadSuites(project, paths);
  throwIfAny(mistakes);
  return found;
}

/** The suites that can be loaded, and the mistakes of the others. */
export async function loadSuites(
  project: Project,
  paths: readonly string[],
): Promise<FoundSuites & { mistakes: UserError[] }> {
  const unfound: UserError[] = [];
  const { files, lines } =
    paths.length > 0
      ? namedFiles(paths, unfound)
      : { files: configuredFiles(project.config, unfound), lines: new Map<string, number[]>() };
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
  const ofSuites = [...mistakes].filter(([file]) => !read.has(file)).map(([, error]) => error);
  return { suites, lines, mistakes: [...unfound, ...ofSuites] };
}

function namedFiles(
  paths: readonly string[],
  unfound: UserError[],
): { files: string[]; lines: Map<string, number[]> } {
  const lines = new Map<string, number[]>();
  const whole = new Set<string>();
  const files = paths.flatMap((written) => {
    const [, path = written, line] =
      (existsSync(written) ? null : /^(.+?):(\d+)(?::\d+)?$/.exec(written)) ?? [];
    const found = suiteFiles(path, process.cwd(), unfound);
    for (const file of found) {
      if (line === undefined) whole.add(file);
      else lines.set(file, [...(lines.get(file) ?? []), Number(line)]);
    }
    return found;
  });
  for (const file of whole) lines.delete(file);
  return { files, lines };
}

function configuredFiles({ settings, folder, file, exists }: Config, unfound: UserError[]): string[] {
  if (settings.suites !== undefined) {
    return asList(settings.suites).flatMap((pattern, index) =>
      suiteFiles(pattern, folder, unfound, file.positionOf(['suites', index])),
    );
  }
  if (existsSync(resolve(folder, DEFAULT_FOLDER))) return suiteFiles(DEFAULT_FOLDER, folder, unfound);
  const [missing, fix] = exists
    ? [
        `folder ${displayPath(resolve(folder, DEFAULT_FOLDER))}`,
        'name your suites under `suites` in the config',
      ]
    : ['indenture.yaml here', 'name a suite file, or a config with --config; `indenture init` writes one'];
  unfound.push(new UserError(`no test found: there is no ${missing}`, { fix }));
  return [];
}

/** A name that finds nothing is an error even beside others that do: its tests would be missing in silence. */
function suiteFiles(pattern: string, folder: string, unfound: UserError[], position?: Position): string[] {
  const files = findFiles(pattern, folder);
  if (files.some((file) => formatOf(file))) return files;
  const [missing, fix] = files.length === 0 ? ['file'] : ['suite', `a suite is ${FORMAT_NAMES}`];
  unfound.push(new UserError(`no test found: there is no ${missing} at ${pattern}`, { position, fix }));
  return [];
}
