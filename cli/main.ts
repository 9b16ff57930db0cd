#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { UserError } from '../core/errors.js';
import { formatUserError } from '../reporters/terminal/user-error.js';
import { addDocsCommand } from './docs.js';
import { EXIT } from './exit-codes.js';
import { addReportCommand } from './report.js';
import { addSeedCommand } from './seed.js';

const { version, description } = createRequire(import.meta.url)('../../package.json') as {
  version: string;
  description: string;
};

const program = new Command('indenture').description(description).version(version).exitOverride();
addSeedCommand(program);
addReportCommand(program);
addDocsCommand(program);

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
