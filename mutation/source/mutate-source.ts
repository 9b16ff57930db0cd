import { realpathSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { MutationTestResult } from 'mutation-testing-report-schema/api';
import { UserError } from '../../core/errors.js';
import { displayPath } from '../../core/source-file.js';
import { Janitor } from '../../suites/stage/janitor.js';
import type { MutateOptions } from '../options.js';
import { changedSince, type Target } from './changed-lines.js';
import { StrykerProcess } from './host/stryker-process.js';
import { heedNotes, type Hosting } from './hosting.js';
import { ProjectCopy } from './project-copy.js';
import { findSourceFiles, refuseWithoutApp } from './source-files.js';
import { strykerOptionsFor } from './stryker-options.js';

const NOTHING: MutationTestResult = { schemaVersion: '1.0', thresholds: { high: 80, low: 60 }, files: {} };

/**
 * Has Stryker mutate a copy of the app's code, and the suites judge each mutant.
 *
 * @example await mutateSource(options, 'origin/main'); // only the lines that this branch has changed
 */
export async function mutateSource(options: MutateOptions, since?: string): Promise<MutationTestResult> {
  const { config, suites } = options;
  refuseWithoutApp(config);
  const files = findSourceFiles(config, suites);
  const targets =
    since === undefined ? files.map((path) => ({ path })) : changedSince(since, files, config.folder);
  if (targets.length === 0) return NOTHING;

  const janitor = new Janitor();
  try {
    const report = await mutateCopy(files, targets, janitor, options);
    if (since === undefined) refuseUnreached(report, options);
    return report;
  } finally {
    janitor.cleanUp();
  }
}

async function mutateCopy(
  files: readonly string[],
  targets: readonly Target[],
  janitor: Janitor,
  options: MutateOptions,
): Promise<MutationTestResult> {
  const { config, signal, progress } = options;
  const configFolder = realpathSync(config.folder);
  const copy = new ProjectCopy(configFolder, files, join(janitor.folder, 'project'));
  const hosting: Hosting = {
    workingFolder: process.cwd(),
    root: copy.root,
    copy: copy.of(copy.root),
    appFolder: copy.of(configFolder),
    build: config.settings.mutate?.build,
    notesFile: join(janitor.folder, 'notes.jsonl'),
  };
  const configFile = join(janitor.folder, 'stryker.json');
  writeFileSync(configFile, JSON.stringify(strykerOptionsFor(targets, hosting, janitor.folder, options)));

  progress.activity('Running the tests without a mutant');
  const stryker = new StrykerProcess(hosting, janitor, signal);
  try {
    await copy.make(
      targets.map(({ path }) => path),
      signal,
    );
    return withOriginalPaths(await follow(stryker, hosting, configFile, options), hosting);
  } finally {
    await stryker.stop();
  }
}

async function follow(
  stryker: StrykerProcess,
  hosting: Hosting,
  configFile: string,
  { progress, secrets, signal }: MutateOptions,
): Promise<MutationTestResult> {
  let [done, total] = [0, 0];
  for await (const event of stryker.run(hosting.copy, configFile)) {
    if (event.type === 'planned') {
      total = event.mutants;
      progress.activity(`Judging ${total} ${total === 1 ? 'mutant' : 'mutants'}`);
    } else if (event.type === 'judged') {
      progress.advance((done += 1), total);
      if (event.hasFailed) heedNotes(hosting, secrets);
    } else if (event.type === 'finished') {
      heedNotes(hosting, secrets);
      return event.report;
    }
  }
  signal.throwIfAborted();
  heedNotes(hosting, secrets);
  const output = stryker.output.replaceAll(hosting.copy, () => hosting.root).replace(/^\s+at .*\n/gm, '');
  throw new UserError('Stryker stopped', { output: output.trim() });
}

/** Names each file as the user does, and leaves out Stryker's config, which speaks only of the copy. */
function withOriginalPaths(report: MutationTestResult, { root, copy }: Hosting): MutationTestResult {
  const { schemaVersion, thresholds, framework, files, testFiles = {} } = report;
  const renamed = <Entry>(entries: Record<string, Entry>, folder: string): Record<string, Entry> =>
    Object.fromEntries(
      Object.entries(entries).map(([name, entry]) => [displayPath(resolve(folder, name)), entry]),
    );
  for (const { mutants } of Object.values(files))
    mutants.sort((one, other) => Number(one.id) - Number(other.id));
  return {
    schemaVersion,
    thresholds,
    framework,
    files: renamed(files, root),
    testFiles: renamed(testFiles, copy),
  };
}

/** A score of 0 would blame the tests for an app that runs other files. */
function refuseUnreached({ files }: MutationTestResult, { config }: MutateOptions): void {
  const statuses = new Set(
    Object.values(files).flatMap(({ mutants }) => mutants.map(({ status }) => status)),
  );
  statuses.delete('Ignored');
  if (statuses.size !== 1 || !statuses.has('NoCoverage')) return;
  throw new UserError('the app ran none of the code under `mutate.source`', {
    position: config.file.positionOf(['mutate', 'source']),
    fix: [
      'if it runs compiled files, name the command that makes them under `mutate.build`;',
      '`app.start` must name its files by relative paths, and pass NODE_OPTIONS on to Node',
    ].join('\n'),
  });
}
