import { InvalidArgumentError, type Command } from 'commander';

export interface CommonOptions {
  config?: string;
  out: string;
}

export interface DataOptions {
  seed: number;
  now?: Date;
}

/** Adds a command with the options that all commands take. */
export function addCommand(program: Command, name: string): Command {
  return program
    .command(name)
    .option('--config <file>', 'the config file (default: "indenture.yaml")')
    .option('--out <dir>', 'the folder for results and reports', 'reports');
}

/** Adds the options that make the fixtures' data repeatable. */
export function addDataOptions(command: Command): Command {
  return command
    .option('--seed <n>', 'the seed for fake data', wholeNumberFrom(0), 1)
    .option(
      '--now <time>',
      'the instant that relative dates count from (default: the start of the run)',
      instant,
    );
}

export function wholeNumberFrom(minimum: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= minimum) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${minimum}.`);
  };
}

const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;

function instant(text: string): Date {
  const [, day = '', time = '00:00', zone = 'Z'] = ISO_TIME.exec(text) ?? [];
  const date = new Date(`${day}T${time}${zone}`);
  // `Date` would roll 30 February over into March.
  if (!Number.isNaN(date.getTime()) && new Date(day).toISOString().startsWith(day)) return date;
  throw new InvalidArgumentError('Give a date or time such as 2027-05-16 or 2027-05-16T07:30:00Z.');
}

export function percentage(text: string): number {
  const value = Number.parseFloat(text);
  if (/^\d+(\.\d+)?%?$/.test(text) && value <= 100) return value;
  throw new InvalidArgumentError('Give a percentage from 0 to 100.');
}
