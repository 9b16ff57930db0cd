import { existsSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { InvalidArgumentError, type Command } from 'commander';
import { loadConfig } from '../core/config.js';
import { UserError } from '../core/errors.js';
import { writeAtomically } from '../core/output-file.js';
import { redactError } from '../core/redaction/redact-results.js';
import { Secrets } from '../core/redaction/secrets.js';
import { displayPath, readSourceFile, SourceFile } from '../core/source-file.js';
import { decodeText } from '../core/text-encoding.js';
import { printable } from '../reporters/terminal/style.js';
import { addCommand, type CommonOptions } from './common-options.js';

interface ReplayFlags extends CommonOptions {
  to?: string;
  bug?: string;
  expectStatus?: number;
}

const EXAMPLES = `
Examples:
  indenture replay issue.md --bug 412 --to suites/bugs.yaml
  pbpaste | indenture replay --expect-status 422`;

export function addReplayCommand(program: Command): void {
  addCommand(program, 'replay')
    .description('turn a bug report into a YAML suite; it runs nothing and sends nothing')
    .argument(
      '[file]',
      'an issue or e-mail with curl commands, a raw HTTP request, or a HAR file (default: standard input)',
    )
    .option('--to <file>', 'add the test to this suite, instead of printing it')
    .option('--bug <id>', 'mark the test as a known bug', bugId)
    .option('--expect-status <n>', 'the status that the API should answer with', status)
    .addHelpText('after', EXAMPLES)
    .action(replay);
}

async function replay(file: string | undefined, flags: ReplayFlags): Promise<void> {
  const { redact, baseUrl, auth = {} } = loadConfig(flags.config).settings;
  const secrets = new Secrets(redact);
  const basePath = baseUrl === undefined ? '' : new URL(baseUrl).pathname.replace(/\/$/, '');
  const options = {
    bug: flags.bug,
    expectStatus: flags.expectStatus,
    secrets,
    basePath,
    identities: Object.keys(auth),
  };
  const [{ readReport }, { extendedSuite, newSuite }, { editFiles }] = await Promise.all([
    import('../suites/replay/read-report.js'),
    import('../suites/replay/into-suite.js'),
    import('../core/edit-file.js'),
  ]);
  const { to } = flags;
  try {
    const report = readReport(await readInput(file));
    if (to === undefined) {
      process.stdout.write(newSuite(report, options));
      return;
    }
    if (!/\.ya?ml$/i.test(to))
      throw new UserError('--to must name a .yaml file, or no run would find the test');
    if (existsSync(to)) {
      const suite = readSourceFile(to);
      editFiles([{ path: to, before: suite.text, after: extendedSuite(suite, report, options) }]);
    } else writeAtomically(to, newSuite(report, options));
    console.log(printable(`Added "${secrets.mask(report.title)}" to ${displayPath(to)}`));
  } catch (error) {
    throw error instanceof UserError ? redactError(error, secrets) : error;
  }
}

async function readInput(file: string | undefined): Promise<SourceFile> {
  if (file !== undefined && file !== '-') return readSourceFile(file);
  if (file === undefined && process.stdin.isTTY)
    throw new UserError('no report is given', { fix: 'name its file, or pipe it in' });
  return new SourceFile('standard input', decodeText(await buffer(process.stdin)));
}

function bugId(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError("Give the bug's id in your tracker.");
  return text;
}

function status(text: string): number {
  if (/^[1-5]\d\d$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a status such as 422.');
}
