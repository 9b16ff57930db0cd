import { InvalidArgumentError, Option, type Command } from 'commander';
import { withGates } from '../ci/gates.js';
import { loadConfig, withOverrides, type Config, type Overrides } from '../core/config.js';
import { UserError } from '../core/errors.js';
import { redactError } from '../core/redaction/redact-results.js';
import { Secrets } from '../core/redaction/secrets.js';
import type { Results, RunInfo, Shard } from '../core/results.js';
import { brandingOf } from '../reporters/branding.js';
import { RunProgress } from '../reporters/terminal/run-progress.js';
import { formatRunSummary, formatWrittenFiles } from '../reporters/terminal/run-summary.js';
import { clearEarlierRun, writeReports } from '../reporters/write-reports.js';
import type { NewmanOptions } from '../suites/postman/options.js';
import { openProject } from '../suites/project.js';
import { chooseSuites } from '../suites/run/choose-suites.js';
import { runNameOf, runSuites, type RunOptions } from '../suites/run/run-suites.js';
import { takeShard } from '../suites/run/shard.js';
import type { Suite } from '../suites/test.js';
import { addChoiceOptions, type ChoiceOptions } from './choice-options.js';
import {
  addCommand,
  addDataOptions,
  percentage,
  type CommonOptions,
  type DataOptions,
} from './common-options.js';
import { exitCodeOf } from './exit-codes.js';
import { tellGithubOfRun } from './github.js';
import { Interruption } from './interruption.js';
import { addNewmanOptions, refuseUnusedNewmanOptions } from './newman-options.js';
import { addReporterOption, type ReporterOptions } from './reporter-option.js';

interface RunFlags
  extends CommonOptions, DataOptions, ChoiceOptions, ReporterOptions, NewmanOptions, Overrides {
  bail?: boolean;
  minCoverage?: number;
  shard?: Shard;
  watch?: boolean;
}

const MAX_SHARDS = 1000;

const EXAMPLES = `
Examples:
  indenture run
  indenture run suites/events.yaml:12
  indenture run --watch
  indenture run --shard 2/3 --out reports/parts/shard-2
  indenture run --tag sales --workers 2 --reporter html,junit
  indenture run shop.postman_collection.json -e staging.postman_environment.json -d users.csv`;

export function addRunCommand(program: Command): void {
  const command = addChoiceOptions(addCommand(program, 'run'))
    .description('seed the database, start the API, run the suites and write the reports')
    .option('--base-url <url>', "test an API that already runs, instead of starting the config's app")
    .option('--shard <i/n>', 'run only the I-th of N parts; `indenture report` merges them', shardOf)
    .addOption(
      new Option('--watch', 'keep the app alive, and rerun what a change touches').conflicts([
        'shard',
        'minCoverage',
      ]),
    )
    .option('--bail', 'stop after the first failure')
    .option('-k, --insecure', 'accept any TLS certificate')
    .option(
      '--min-coverage <percent>',
      "fail when less of the OpenAPI contract's responses were seen",
      percentage,
    );
  addNewmanOptions(addReporterOption(addDataOptions(command)))
    .addHelpText('after', EXAMPLES)
    .action(run);
}

function shardOf(text: string): Shard {
  const [index = 0, total = 0] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= total && total <= MAX_SHARDS) return { index, total };
  throw new InvalidArgumentError(
    `Give a part and a total such as 2/3, counting from 1, with at most ${MAX_SHARDS} parts.`,
  );
}

async function run(paths: string[], flags: RunFlags): Promise<void> {
  clearEarlierRun(flags.out, flags.reporter);
  if (flags.watch) return watch(paths, flags);
  const config = configOf(flags);
  refuseUnfitGate(config, flags);
  const secrets = new Secrets(config.settings.redact);
  try {
    const all = await chosenSuites(config, paths, flags);
    const { suites, shard } = flags.shard ? takeShard(all, flags.shard, config.folder) : { suites: all };
    const interruption = new Interruption();
    const info = { name: runNameOf(all, config), shard };
    const results = await runAndReport(suites, config, flags, { info, secrets, signal: interruption.signal });
    process.exitCode = interruption.exitCode ?? exitCodeOf(results);
  } catch (error) {
    throw error instanceof UserError ? redactError(error, secrets) : error;
  }
}

async function watch(paths: string[], flags: RunFlags): Promise<void> {
  const { watchAndRun } = await import('./watch.js');
  const interruption = new Interruption();
  const { signal } = interruption;
  // Data that is kept from run to run must agree with data that is made anew.
  const atOneTime = { now: new Date(), ...flags };
  await watchAndRun({
    out: flags.out,
    reporters: flags.reporter,
    newman: flags,
    signal,
    config: () => configOf(flags),
    suites: (config) => chosenSuites(config, paths, flags),
    run: ({ suites, config, secrets, stages }) =>
      runAndReport(suites, config, atOneTime, { secrets, signal, keptStages: stages }),
  });
  process.exitCode = interruption.exitCode;
}

const configOf = (flags: RunFlags): Config => withOverrides(loadConfig(flags.config), flags);

function refuseUnfitGate({ settings }: Config, { minCoverage, shard }: RunFlags): void {
  if (minCoverage === undefined) return;
  if (shard) {
    throw new UserError('--min-coverage cannot judge one shard, which sees only a part of the contract', {
      fix: 'give it to `indenture report`, where the shards are merged',
    });
  }
  if (settings.openapi === undefined) {
    throw new UserError('--min-coverage needs a contract', {
      fix: 'name an OpenAPI document under `openapi` in the config',
    });
  }
}

async function chosenSuites(config: Config, paths: string[], flags: RunFlags): Promise<Suite[]> {
  const { grep, tag, folder } = flags;
  const project = await openProject(config, flags);
  return chooseSuites(project, paths, { grep, tags: tag, folders: folder }, (found) => {
    if (!found.some(({ sequence }) => sequence)) refuseUnusedNewmanOptions(flags);
  });
}

async function runAndReport(
  suites: Suite[],
  config: Config,
  flags: RunFlags,
  { info, ...context }: Pick<RunOptions, 'secrets' | 'signal' | 'keptStages'> & { info?: Partial<RunInfo> },
): Promise<Results> {
  const { seed, now = new Date(), workers, bail = false } = flags;
  const branding = brandingOf(config);
  const progress = new RunProgress((text) => context.secrets.maskValues(text));
  const options = { ...context, seed, now, workers, bail, progress };
  const outcome = await runSuites(suites, config, options).finally(() => progress.end());

  const results = withGates(outcome.results, flags);
  Object.assign(results.run, branding, info);
  console.log(formatRunSummary(results));
  console.log(
    formatWrittenFiles(await writeReports(results, { folder: flags.out, reporters: flags.reporter })),
  );
  await tellGithubOfRun(results);
  if (outcome.error) throw outcome.error as Error;
  return results;
}
