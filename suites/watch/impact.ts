import { resolve } from 'node:path';
import type { Config } from '../../core/config.js';
import { SOURCE_FILE } from '../../core/project-layout.js';
import type { NewmanOptions } from '../postman/options.js';
import { contractFileOf } from '../run/configured-contract.js';
import type { Suite } from '../test.js';

/** What changed files call for. */
export interface Impact {
  /** The app or its set-up has changed. */
  restarts: boolean;
  reseeds: boolean;
  suites: Suite[];
}

/** A fixture's `include` and a contract's `$ref` lead to files that no setting names. */
const YAML_FILE = /\.ya?ml$/i;

export const filesOf = ({ file, reads, fixtures }: Suite): string[] => [file, ...reads, ...fixtures.paths];

/** The files that the stages are made from. */
export function setUpFiles({ settings, folder, file }: Config): string[] {
  const { database, providers, patterns } = settings;
  const named = [database?.schema, providers, patterns].filter((path) => path !== undefined);
  return [file.source.path, ...named.map((path) => resolve(folder, path))];
}

/** The files that any suite may depend on, and that are read anew for each run. */
export function sharedFiles(config: Config, newman: NewmanOptions): string[] {
  const { steps, postman = {} } = config.settings;
  const inConfig = [steps, postman.environment, postman.globals, contractFileOf(config)];
  return [
    ...inConfig.flatMap((path) => (path === undefined ? [] : resolve(config.folder, path))),
    ...[newman.environment, newman.globals, newman.iterationData].flatMap((path) =>
      path === undefined ? [] : resolve(path),
    ),
  ];
}

/** Whether a file that nothing names yet may be code, a suite or a fixture, and not what the app writes. */
export function mayMatter(path: string): boolean {
  return SOURCE_FILE.test(path) || YAML_FILE.test(path) || /\.(feature|json)$/i.test(path);
}

/** `before` is all the suites as they were last loaded, `now` those to choose from. */
export function impactOf(
  changed: readonly string[],
  { before, now }: Record<'before' | 'now', readonly Suite[]>,
  files: Record<'setUp' | 'shared', readonly string[]>,
): Impact {
  // A module without tests is a helper of some other suite.
  const known = [...before, ...now].filter(({ tests }) => tests.length > 0);
  const ofSuites = new Set(known.flatMap(filesOf));
  const fixtures = new Set(known.flatMap((suite) => suite.fixtures.paths));
  const others = changed.filter((path) => !ofSuites.has(path) && !files.shared.includes(path));

  const restarts = others.some((path) => files.setUp.includes(path) || SOURCE_FILE.test(path));
  const mayBeIncluded = others.some((path) => YAML_FILE.test(path));
  const touchesAll = restarts || mayBeIncluded || changed.some((path) => files.shared.includes(path));
  const touched = new Set(
    known.filter((suite) => filesOf(suite).some((path) => changed.includes(path))).map(({ file }) => file),
  );
  return {
    restarts,
    reseeds: mayBeIncluded || changed.some((path) => fixtures.has(path)),
    suites: now.filter(({ file }) => touchesAll || touched.has(file)),
  };
}
