import type { Command } from 'commander';
import { loadConfig, withBaseUrl, type Config } from '../core/config.js';
import { UserError } from '../core/errors.js';
import { redactError } from '../core/redaction/redact-results.js';
import { Secrets } from '../core/redaction/secrets.js';
import { coverageTotals, type Results } from '../core/results.js';
import { brandingOf } from '../reporters/branding.js';
import { RunProgress } from '../reporters/terminal/run-progress.js';
import { formatRunSummary, formatWrittenFiles } from '../reporters/terminal/run-summary.js';
import { clearReports, writeReports } from '../reporters/write-reports.js';
import type { NewmanOptions } from '../suites/postman/options.js';
import { openProject } from '../suites/project.js';
import { chooseSuites } from '../suites/run/choose-suites.js';
import { runSuites } from '../suites/run/run-suites.js';
import type { Suite } from '../suites/test.js';
import { addChoiceOptions, type ChoiceOptions } from './choice-options.js';
import {
  addCommand,
  addDataOptions,
  percentage,
  type CommonOptions,
  type DataOptions,
} from './common-options.js';
import { EXIT } from './exit-codes.js';
import { Interruption } from './interruption.js';
import { addNewmanOptions, refuseUnusedNewmanOptions } from './newman-options.js';
import { addReporterOption, type ReporterOptions } from './reporter-option.js';

interface RunFlags extends CommonOptions, DataOptions, ChoiceOptions, ReporterOptions, NewmanOptions {
  baseUrl?: string;
  bail?: boolean;
  insecure?: boolean;
  minCoverage?: number;
}

const EXAMPLES = `
Examples:
  indenture run
  indenture run suites/events.yaml:12
  indenture run --tag sales --workers 2 --reporter html,junit
  indenture run shop.postman_collection.json -e staging.postman_environment.json -d users.csv`;

export function addRunCommand(program: Command): void {
  const command = addChoiceOptions(addCommand(program, 'run'))
    .description('seed the database, start the API, run the suites and write the reports')
    .option('--base-url <url>', "test an API that already runs, instead of starting the config's app")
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

async function run(paths: string[], flags: RunFlags): Promise<void> {
  clearReports(flags.out);
  const config = withBaseUrl(loadConfig(flags.config), flags.baseUrl);
  if (flags.insecure) config.settings.insecure = true;
  const secrets = new Secrets(config.settings.redact);
  try {
    process.exitCode = await runAndReport(await chosenSuites(config, paths, flags), config, flags, secrets);
  } catch (error) {
    throw error instanceof UserError ? redactError(error, secrets) : error;
  }
}

async function chosenSuites(config: Config, paths: string[], flags: RunFlags): Promise<Suite[]> {
  const { grep, tag, folder, minCoverage } = flags;
  if (minCoverage !== undefined && config.settings.openapi === undefined) {
    throw new UserError('--min-coverage needs a contract', {
      fix: 'name an OpenAPI document under `openapi` in the config',
    });
  }
  const project = await openProject(config, flags);
  return chooseSuites(project, paths, { grep, tags: tag, folders: folder }, (found) => {
    if (!found.some(({ sequence }) => sequence)) refuseUnusedNewmanOptions(flags);
  });
}

async function runAndReport(
  suites: Suite[],
  config: Config,
  flags: RunFlags,
  secrets: Secrets,
): Promise<number> {
  const { seed, now = new Date(), workers, bail = false } = flags;
  const branding = brandingOf(config);
  const interruption = new Interruption();
  const progress = new RunProgress((text) => secrets.maskValues(text));
  const options = { seed, now, workers, bail, signal: interruption.signal, secrets, progress };
  const { results, error } = await runSuites(suites, config, options).finally(() => progress.end());

  Object.assign(results.run, branding);
  console.log(formatRunSummary(results));
  const isCovered = meetsCoverage(results, flags.minCoverage);
  console.log(
    formatWrittenFiles(await writeReports(results, { folder: flags.out, reporters: flags.reporter })),
  );
  if (error) throw error as Error;
  return (
    interruption.exitCode ??
    (results.summary.failed === 0 && results.summary.complete && isCovered ? EXIT.ok : EXIT.failed)
  );
}

function meetsCoverage({ coverage }: Results, minimum = 0): boolean {
  const { percent = 0 } = coverage ? coverageTotals(coverage) : {};
  if (percent < minimum) console.log(`Contract coverage is ${percent}%, below the minimum of ${minimum}%`);
  return percent >= minimum;
}
