import { InvalidArgumentError, Option, type Command } from 'commander';
import { REPORTER_NAMES, type ReporterName } from '../reporters/write-reports.js';

export interface ReporterOptions {
  reporter: ReporterName[];
}

const DEFAULT_REPORTERS: readonly ReporterName[] = ['html'];

/** Adds `--reporter html,junit,sql`, which may be repeated. `none` leaves only results.json. */
export function addReporterOption(command: Command): Command {
  const description = `the reports to write beside results.json: ${REPORTER_NAMES.join(', ')} or none`;
  return command.addOption(
    new Option('--reporter <names>', description).default(DEFAULT_REPORTERS, 'html').argParser(addReporters),
  );
}

function addReporters(text: string, earlier: readonly ReporterName[]): readonly ReporterName[] {
  const chosen = new Set(earlier === DEFAULT_REPORTERS ? [] : earlier);
  for (const word of text.split(',').map((part) => part.trim().toLowerCase())) {
    const name = REPORTER_NAMES.find((known) => known === word);
    if (name) chosen.add(name);
    else if (word !== 'none')
      throw new InvalidArgumentError(`Choose from ${REPORTER_NAMES.join(', ')} and none.`);
  }
  return [...chosen];
}
