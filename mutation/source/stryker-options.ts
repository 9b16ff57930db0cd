import { availableParallelism } from 'node:os';
import { join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { canRunSideBySide } from '../../suites/stage/stages.js';
import type { MutateOptions } from '../options.js';
import type { Target } from './changed-lines.js';
import type { Hosting } from './hosting.js';
import type { PluginOptions } from './plugin/options.js';

/** The plugin sets its own limits, and stops only the app. Stryker's would stop the worker with it. */
const A_DAY_MS = 24 * 60 * 60 * 1000;
const MAX_DEFAULT_WORKERS = 8;

const beside = (name: string): URL => new URL(name, import.meta.url);

/** Stryker reads every path as a glob, in which it turns a backslash into a slash. */
const asGlob = (path: string): string => path.replaceAll(sep, '/').replace(/[[*?(]/g, '[$&]');

/** The config for a Stryker that runs in the copy, and so may write in place. */
export function strykerOptionsFor(
  targets: readonly Target[],
  hosting: Hosting,
  temporaryFolder: string,
  options: MutateOptions,
): Record<string, unknown> {
  const { config, choice, seed, now, workers } = options;
  const nameOf = ({ path }: Target): string => asGlob(relative(hosting.root, path));
  const inCopy = (glob: string): string => `${asGlob(hosting.copy)}/${glob}`;
  const indenture: PluginOptions = {
    config: config.file.source.path,
    suites: choice.paths,
    grep: choice.grep?.source,
    tags: choice.tags,
    seed,
    now: now.toISOString(),
  };
  // The app and its tests take turns, so a worker needs only one core.
  const cores = canRunSideBySide(config.settings) ? Math.min(availableParallelism(), MAX_DEFAULT_WORKERS) : 1;
  const buildWords = [process.execPath, fileURLToPath(beside('host/build-step.js'))];
  return {
    plugins: [beside('plugin/index.js').href, beside('host/reporter.js').href],
    testRunner: 'indenture',
    ignorers: ['indenture'],
    reporters: ['indenture'],
    indenture,
    // It sees only these files, so it can never write through a link into the project.
    ignorePatterns: ['**', ...targets.map((target) => `!/${nameOf(target)}`)],
    mutate: targets.flatMap(
      (target) =>
        target.ranges?.map((range) => `${inCopy(nameOf(target))}:${range.join('-')}`) ??
        inCopy(nameOf(target)),
    ),
    disableTypeChecks: inCopy('**/*'),
    inPlace: true,
    tempDirName: join(temporaryFolder, 'stryker'),
    buildCommand: hosting.build && buildWords.map((word) => word.replaceAll(' ', '\\ ')).join(' '),
    concurrency: workers ?? cores,
    timeoutMS: A_DAY_MS,
    logLevel: 'error',
    allowConsoleColors: false,
  };
}
