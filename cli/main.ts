#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { UserError } from '../core/errors.js';
import { formatUserError } from '../reporters/terminal/user-error.js';
import { addDocsCommand } from './docs.js';
import { EXIT } from './exit-codes.js';
import { addMutateCommand } from './mutate.js';
import { addReplayCommand } from './replay.js';
import { addReportCommand } from './report.js';
import { addRunCommand } from './run.js';
import { addSeedCommand } from './seed.js';

const { version, description } = createRequire(import.meta.url)('../../package.json') as {
  version: string;
  description: string;
};

const program = new Command('indenture').description(description).version(version).exitOverride();
addRunCommand(program);
addSeedCommand(program);
addMutateCommand(program);
addReplayCommand(program);
addReportCommand(program);
addDocsCommand(program);

// A reader that leaves early, as `head` does, must not cost the reports or the clean-up.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.ok : EXIT.badInput;
  } else {
    // Anything but a `UserError` is a fault of Indenture's, and its stack belongs in a bug report.
    console.error(error instanceof UserError ? formatUserError(error) : error);
    process.exitCode = EXIT.badInput;
  }
}
