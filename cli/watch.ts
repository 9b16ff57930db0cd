import { join, resolve } from 'node:path';
import { UserError } from '../core/errors.js';
import { redactError } from '../core/redaction/redact-results.js';
import type { Results } from '../core/results.js';
import { displayPath } from '../core/source-file.js';
import { colorsFor, oneLine } from '../reporters/terminal/style.js';
import { formatUserError } from '../reporters/terminal/user-error.js';
import { counted } from '../reporters/wording.js';
import { clearEarlierRun, RESULTS_FILE, type ReporterName } from '../reporters/write-reports.js';
import { FileChanges } from '../suites/watch/file-changes.js';
import { mayMatter } from '../suites/watch/impact.js';
import { WatchedProject, type Loaders, type Round } from '../suites/watch/watched-project.js';

export interface WatchOptions extends Loaders {
  out: string;
  reporters: readonly ReporterName[];
  signal: AbortSignal;
  run(round: Round): Promise<Results>;
}

const MAX_NAMED = 3;

/** Runs the suites, and then again whatever a change touches, until the signal is aborted. */
export async function watchAndRun(options: WatchOptions): Promise<void> {
  const { signal } = options;
  const out = resolve(options.out);
  const changes = new FileChanges(options.config().folder, out);
  const project = new WatchedProject(options);
  const matters = (path: string): boolean =>
    project.files.has(path) || (mayMatter(path) && path !== join(out, RESULTS_FILE));
  const failing = new Set<string>();
  try {
    await changes.ready();
    for (let changed: string[] = []; !signal.aborted; changed = await changes.next(matters, signal)) {
      const hasNews = await runRound(project, changed, failing, options);
      changes.follow(project.files);
      if (hasNews) sayWaiting(signal);
    }
  } finally {
    await changes.close().finally(() => project.close());
  }
}

/** Gives whether it printed anything: a change may touch no suite. */
async function runRound(
  project: WatchedProject,
  changed: string[],
  failing: Set<string>,
  options: WatchOptions,
): Promise<boolean> {
  const state = { isAnnounced: false };
  const announce = (): void => {
    if (state.isAnnounced) return;
    state.isAnnounced = true;
    if (changed.length > 0) console.log(`\nChanged: ${namesOf(changed.map(displayPath))}\n`);
    clearEarlierRun(options.out, options.reporters);
  };
  try {
    await project.rerun(changed, async (round) => {
      announce();
      noteFailures(round, await options.run(round), failing);
    });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    announce();
    console.error(formatUserError(redactError(error, project.secrets)));
  }
  return state.isAnnounced;
}

/** A green rerun of one suite must not look as if all were green. */
function noteFailures({ all, suites }: Round, { tests }: Results, failing: Set<string>): void {
  const idle = new Set(all.filter((suite) => !suites.includes(suite)).map(({ file }) => displayPath(file)));
  for (const file of failing) if (!idle.has(file)) failing.delete(file);
  if (failing.size > 0) {
    const reminder = `${counted(failing.size, 'other suite')} failed earlier: ${namesOf([...failing])}`;
    console.log(colorsFor(process.stdout).red(reminder));
  }
  for (const { status, file } of tests) if (status === 'failed') failing.add(file);
}

function sayWaiting(signal: AbortSignal): void {
  if (!signal.aborted) console.log(colorsFor(process.stdout).dim('\nWaiting for changes. Ctrl-C ends it.'));
}

function namesOf(files: readonly string[]): string {
  const rest = files.length - MAX_NAMED;
  return oneLine(files.slice(0, MAX_NAMED).join(', ')) + (rest > 0 ? ` and ${rest} more` : '');
}
