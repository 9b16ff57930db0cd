import { UserError } from '../../core/errors.js';
import { SourceFile } from '../../core/source-file.js';
import type { Tightening } from '../../core/mutation-findings.js';
import type { Project } from '../../suites/project.js';
import type { Suite } from '../../suites/test.js';
import { compileYamlSuite } from '../../suites/yaml/load-suite.js';
import type { MutateOptions } from '../options.js';
import { listFailed } from '../red-suite.js';
import { assess, type Assessment } from '../responses/assess.js';
import { failedIn, record, type Recording } from '../responses/recording.js';
import { Theatre } from '../responses/theatre.js';
import { plan, type Plan } from './plan.js';

/** A fair coin shows the same side under these seeds, the given one and the trial's once in 32 times. */
const OTHER_SEEDS = 4;
const MOST_TRIALS = 3;
/** Every field of a time changes, and a date relative to now stays on its side of it. */
const TIME_STEP_MS = 61_000;

/** Works out the expectations that kill the survivors, and runs the suites with them. It writes nothing. */
export async function tighten(
  before: Assessment,
  project: Project,
  options: MutateOptions,
): Promise<{ tightening: Tightening; after: Assessment }> {
  const otherSeeds: Recording[] = [];
  if (before.mutants.some(({ outcome }) => outcome.status === 'survived')) {
    options.progress.activity(`Running the suites with ${OTHER_SEEDS} other seeds, to see what varies`);
    while (otherSeeds.length < OTHER_SEEDS) otherSeeds.push(await recordWith(otherSeeds.length + 1, options));
  }
  for (let trial = 1; ; trial += 1) {
    const planned = await plan(before, otherSeeds, options);
    const tightening = tighteningOf(planned);
    if (planned.edits.length === 0) return { tightening, after: before };

    options.progress.activity('Trying the tightened suites with a new seed');
    const tightened = { ...options, suites: await withEdits(options.suites, planned, project) };
    const offset = OTHER_SEEDS + trial;
    const failed = failedIn(await recordWith(offset, tightened));
    // A suite that pins fake values itself fails there with or without the new expectations.
    const untightened = failed.length === 0 ? [] : await recordWith(offset, options);
    const known = new Set(failedIn(untightened).map(({ suite, name }) => `${suite} › ${name}`));
    const broken = failed.filter(({ suite, name }) => !known.has(`${suite} › ${name}`));
    if (broken.length === 0)
      return { tightening, after: await assess(tightened, ' once tightened, so nothing was written') };
    if (trial === MOST_TRIALS) {
      throw new UserError('the tightened suites do not pass with other seeds, so nothing was written', {
        output: listFailed(broken),
      });
    }
    otherSeeds.push(untightened);
  }
}

function recordWith(offset: number, options: MutateOptions): Promise<Recording> {
  const now = new Date(options.now.getTime() - offset * TIME_STEP_MS);
  return Theatre.use({ ...options, seed: options.seed + offset, now }, record);
}

function tighteningOf({ edits, additions, snippets }: Plan): Tightening {
  const changes = edits.map(({ file: { source }, text }) => ({
    path: source.path,
    before: source.text,
    after: text,
  }));
  return { changes, additions, snippets };
}

/** The suites as they would load from the edited files, with the same tests chosen. */
function withEdits(suites: readonly Suite[], { edits }: Plan, project: Project): Promise<Suite[]> {
  return Promise.all(
    suites.map(async (suite) => {
      const edit = edits.find(({ file }) => file.source.path === suite.file);
      if (!edit) return suite;
      const edited = await compileYamlSuite(new SourceFile(suite.file, edit.text), project);
      const names = new Set(suite.tests.map(({ name }) => name));
      return { ...edited, tests: edited.tests.filter(({ name }) => names.has(name)) };
    }),
  );
}
