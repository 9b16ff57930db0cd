#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { UserError } from '../core/errors.js';
import { redactError } from '../core/redaction/redact-results.js';
import { Secrets } from '../core/redaction/secrets.js';
import { formatUserError } from '../reporters/terminal/user-error.js';
import { addCheckCommand } from './check.js';
import { addDocsCommand } from './docs.js';
import { EXIT } from './exit-codes.js';
import { tellGithubOfMistakes } from './github.js';
import { addInitCommand } from './init.js';
import { addMutateCommand } from './mutate.js';
import { addReplayCommand } from './replay.js';
import { addReportCommand } from './report.js';
import { addRunCommand } from './run.js';
import { addSeedCommand } from './seed.js';
import { tuneEngine } from './tune-engine.js';

const { version, description } = createRequire(import.meta.url)('../../package.json') as {
  version: string;
  description: string;
};

const program = new Command('indenture').description(description).version(version).exitOverride();
addInitCommand(program);
addRunCommand(program);
addCheckCommand(program);
addSeedCommand(program);
addMutateCommand(program);
addReplayCommand(program);
addReportCommand(program);
addDocsCommand(program);

// A reader that leaves early, as `head` does, must not cost the reports or the clean-up.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

tuneEngine();

let hasEnded = false;
// A team's own module runs in this process, and its `process.exit(0)` must not pass for a green run.
process.on('exit', (code) => {
  if (hasEnded || code !== EXIT.ok) return;
  console.error('error: the run was cut short: does a module that the config names call process.exit?');
  process.exitCode = EXIT.badInput;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.ok : EXIT.badInput;
  } else {
    // Anything but a `UserError` is a fault of Indenture's, and its stack belongs in a bug report.
    const mistake = error instanceof UserError ? redactError(error, new Secrets()) : undefined;
    console.error(mistake ? formatUserError(mistake) : error);
    if (mistake) await tellGithubOfMistakes([mistake]);
    process.exitCode = EXIT.badInput;
  }
}
hasEnded = true;

// Such a module may also have left a timer or a connection open.
const flushed = (stream: NodeJS.WriteStream): Promise<unknown> =>
  new Promise((resolve) => stream.write('', resolve));
await Promise.all([process.stdout, process.stderr].map(flushed));
process.exit();
