import { basename } from 'node:path';
import { Option, type Command } from 'commander';
import type { MutantResult, MutationTestResult } from 'mutation-testing-report-schema/api';
import { loadConfig, withOverrides, type Config, type Overrides } from '../core/config.js';
import { UserError } from '../core/errors.js';
import { redactError } from '../core/redaction/redact-results.js';
import { Secrets } from '../core/redaction/secrets.js';
import type { Mutate } from '../mutation/options.js';
import { mutationScore } from '../reporters/mutation-score.js';
import { MutationProgressView } from '../reporters/mutation/progress.js';
import { formatScore } from '../reporters/mutation/score-line.js';
import { clearMutationReports, writeMutationReports } from '../reporters/mutation/write-mutation-reports.js';
import { formatWrittenFiles } from '../reporters/terminal/run-summary.js';
import type { NewmanOptions } from '../suites/postman/options.js';
import { openProject, type Project } from '../suites/project.js';
import { chooseSuites } from '../suites/run/choose-suites.js';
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
import type { TighteningFlags } from './mutate-responses.js';
import { addNewmanOptions, refuseUnusedNewmanOptions } from './newman-options.js';

interface MutateFlags
  extends CommonOptions, DataOptions, ChoiceOptions, TighteningFlags, NewmanOptions, Overrides {
  source?: boolean;
  since?: string;
  minScore?: number;
}

/** One kind of mutant. */
interface Kind {
  mutate: Mutate;
  /** What is printed above the score, from the masked report. Empty where nothing survived. */
  formatSurvivors(report: MutationTestResult): string;
}

const EXAMPLES = `
Examples:
  indenture mutate
  indenture mutate --tighten --write
  indenture mutate --source --min-score 80
  indenture mutate --source --since origin/main`;

export function addMutateCommand(program: Command): void {
  const command = addCommand(program, 'mutate')
    .description('measure whether the tests would notice a break')
    .addOption(new Option('--responses', 'change recorded responses (default)').conflicts('source'))
    .option('--source', 'change the code of a Node API, with Stryker')
    .option('--since <ref>', 'with --source: only the lines changed since this commit')
    .addOption(
      new Option('--tighten', 'show the expectations that would kill the survivors').conflicts('source'),
    )
    .option('--write', 'with --tighten: add them to the YAML suites')
    .addOption(new Option('--base-url <url>', 'test an API that is already running').conflicts('source'))
    .addOption(new Option('-k, --insecure', 'accept any TLS certificate').conflicts('source'))
    .option('--min-score <percent>', 'fail when fewer of the mutants are noticed', percentage);
  addNewmanOptions(addDataOptions(addChoiceOptions(command)))
    .addHelpText('after', EXAMPLES)
    .action(mutate);
}

async function mutate(paths: string[], flags: MutateFlags): Promise<void> {
  if (flags.since !== undefined && !flags.source)
    throw new UserError('--since chooses lines of code, so it needs --source');
  if (flags.write && !flags.tighten)
    throw new UserError('--write applies what --tighten finds, so it needs --tighten');
  clearMutationReports(flags.out);
  if (flags.source)
    refuseUnusedNewmanOptions(flags, 'does not go with --source: use `postman` in the config');
  const config = withOverrides(loadConfig(flags.config), flags);
  const secrets = new Secrets(config.settings.redact);
  const interruption = new Interruption();
  try {
    const exitCode = await mutateAndReport(config, paths, flags, secrets, interruption.signal);
    process.exitCode = interruption.exitCode ?? exitCode;
  } catch (error) {
    if (interruption.exitCode === undefined)
      throw error instanceof UserError ? redactError(error, secrets) : error;
    console.log('Interrupted: a part of the mutants gives no score, so no report was written');
    process.exitCode = interruption.exitCode;
  }
}

async function mutateAndReport(
  config: Config,
  paths: string[],
  flags: MutateFlags,
  secrets: Secrets,
  signal: AbortSignal,
): Promise<number> {
  const started = performance.now();
  const { seed, now = new Date(), workers, grep, tag: tags } = flags;
  const project = await openProject(config, flags);
  const suites = await chooseSuites(project, paths, { grep, tags, folders: flags.folder }, (found) => {
    if (!found.some(({ sequence }) => sequence)) refuseUnusedNewmanOptions(flags);
  });
  const kind = await (flags.source ? sourceKind(flags) : responseKind(project, flags));
  const progress = new MutationProgressView();
  const choice = { paths, grep, tags };
  const unmasked = await kind
    .mutate({ config, suites, choice, seed, now, workers, signal, secrets, progress })
    .finally(() => progress.end());
  signal.throwIfAborted();

  const { maskReport } = await import('../reporters/mutation/mask-report.js');
  const report = maskReport(unmasked, secrets);
  const mutants = Object.values(report.files).flatMap((file) => file.mutants);
  const summary = [kind.formatSurvivors(report), formatScore(mutants, performance.now() - started)];
  console.log(`\n${summary.filter(Boolean).join('\n\n')}`);
  const exitCode = passGate(mutants, flags);
  const title = config.settings.name ?? basename(config.folder);
  console.log(formatWrittenFiles(await writeMutationReports(report, flags.out, title)));
  return exitCode;
}

/** Imports the kind's code, so that a run pays only for its own. */
async function sourceKind({ since }: MutateFlags): Promise<Kind> {
  const { mutateSource } = await import('../mutation/source/mutate-source.js');
  const { formatSourceSurvivors } = await import('../reporters/mutation/source-survivors.js');
  return { mutate: (options) => mutateSource(options, since), formatSurvivors: formatSourceSurvivors };
}

async function responseKind(project: Project, flags: TighteningFlags): Promise<Kind> {
  const { mutateResponses } = await import('./mutate-responses.js');
  let findings = '';
  return {
    mutate: async (options) => {
      const outcome = await mutateResponses(options, project, flags);
      findings = outcome.findings;
      return outcome.report;
    },
    formatSurvivors: () => findings,
  };
}

function passGate(mutants: readonly MutantResult[], { since, minScore = 0 }: MutateFlags): number {
  const { total, percent } = mutationScore(mutants);
  if (total > 0) {
    if (percent < minScore) console.log(`The score is below the minimum of ${minScore}%`);
    return percent < minScore ? EXIT.failed : EXIT.ok;
  }
  if (since !== undefined && mutants.every(({ status }) => status === 'Ignored')) {
    console.log(`No code that can be mutated has changed since ${since}`);
    return EXIT.ok;
  }
  console.log('With no mutant to judge, this run says nothing about the tests');
  return EXIT.badInput;
}
