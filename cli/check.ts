import type { Command } from 'commander';
import { withOverrides } from '../core/config.js';
import { distinctMistakes, type UserError } from '../core/errors.js';
import { redactError } from '../core/redaction/redact-results.js';
import { Secrets } from '../core/redaction/secrets.js';
import { brandingOf } from '../reporters/branding.js';
import { colorsFor } from '../reporters/terminal/style.js';
import { formatUserError } from '../reporters/terminal/user-error.js';
import { counted } from '../reporters/wording.js';
import type { Checked } from '../suites/check/check-project.js';
import { Mistakes } from '../suites/check/mistakes.js';
import { salvageConfig } from '../suites/check/salvage-config.js';
import type { NewmanOptions } from '../suites/postman/options.js';
import { addCommand, addDataOptions, type CommonOptions, type DataOptions } from './common-options.js';
import { EXIT } from './exit-codes.js';
import { tellGithubOfMistakes } from './github.js';
import { addNewmanOptions } from './newman-options.js';

interface CheckFlags extends CommonOptions, DataOptions, NewmanOptions {
  baseUrl?: string;
}

const EXAMPLES = `
Examples:
  indenture check
  indenture check suites/events.yaml`;

export function addCheckCommand(program: Command): void {
  const command = addCommand(program, 'check')
    .description('find the mistakes in config, fixtures and suites, without starting the app')
    .argument('[paths...]', "suite files, folders or globs (default: the config's suites)")
    .option('--base-url <url>', 'check for a run with this option; no request is sent');
  addNewmanOptions(addDataOptions(command)).addHelpText('after', EXAMPLES).action(check);
}

async function check(paths: string[], flags: CheckFlags): Promise<void> {
  const { seed, now = new Date() } = flags;
  const mistakes = new Mistakes();
  const salvaged = await salvageConfig(flags.config, mistakes);
  const secrets = new Secrets(salvaged?.config.settings.redact);
  if (salvaged) {
    const { checkProject } = await import('../suites/check/check-project.js');
    const config = withOverrides(salvaged.config, flags);
    await mistakes.attempt(() => brandingOf(config));
    const checked = await checkProject(
      { ...salvaged, config },
      { paths, newman: flags, seed, now, secrets },
      mistakes,
    );
    if (mistakes.found.length === 0) sayAllIsWell(checked);
  }
  if (mistakes.found.length === 0) return;
  await list(distinctMistakes(mistakes.found).map((mistake) => redactError(mistake, secrets)));
  process.exitCode = EXIT.badInput;
}

function sayAllIsWell({ suites, fixtureFiles }: Checked): void {
  const tests = suites.reduce((count, suite) => count + suite.tests.length, 0);
  const scope = `${counted(tests, 'test')} in ${counted(suites.length, 'suite')}, ${counted(fixtureFiles, 'fixture file')}`;
  console.log(`${colorsFor(process.stdout).green('No mistakes found')}: ${scope}`);
}

/** All of them, file by file, where other commands stop at a screenful. */
async function list(mistakes: UserError[]): Promise<void> {
  const files = [...new Set(mistakes.map(({ position }) => position?.file))];
  const fileRank = ({ position }: UserError): number => files.indexOf(position?.file);
  const lineOf = ({ position }: UserError): number => position?.line ?? 0;
  mistakes.sort((one, other) => fileRank(one) - fileRank(other) || lineOf(one) - lineOf(other));
  const total = colorsFor(process.stderr).red(`Found ${counted(mistakes.length, 'mistake')}`);
  console.error([...mistakes.map(formatUserError), total].join('\n\n'));
  await tellGithubOfMistakes(mistakes);
}
