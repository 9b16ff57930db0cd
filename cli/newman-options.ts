import { InvalidArgumentError, Option, type Command } from 'commander';
import { UserError } from '../core/errors.js';
import type { NewmanOptions, Variable } from '../suites/postman/options.js';
import { wholeNumberFrom } from './common-options.js';

const HEADING = "Newman's options, for Postman collections:";
const LONGEST_WAIT_MS = 24 * 60 * 60 * 1000;

const OPTIONS = [
  new Option('-e, --environment <file>', "an exported environment, instead of the config's"),
  new Option('-g, --globals <file>', "exported globals, instead of the config's"),
  new Option('-d, --iteration-data <file>', 'a CSV or JSON file: one iteration for each row'),
  new Option('-n, --iteration-count <n>', 'how many iterations to run').argParser(wholeNumberFrom(1)),
  new Option('--folder <name>', 'only this folder or request; may be repeated').argParser(addName),
  new Option('--env-var <key=value>', 'an environment variable; may be repeated').argParser(addVariable),
  new Option('--global-var <key=value>', 'a global variable; may be repeated').argParser(addVariable),
  new Option('--timeout-request <ms>', 'how long a request may wait for an answer').argParser(milliseconds),
  new Option('--delay-request <ms>', 'a pause before each request').argParser(milliseconds),
];

export function addNewmanOptions(command: Command): Command {
  for (const option of OPTIONS) command.addOption(option.helpGroup(HEADING));
  return command;
}

/** For a run without a collection, where `-d users.csv` would seem to have been tested. */
export function refuseUnusedNewmanOptions(
  flags: NewmanOptions,
  why = 'is for Postman collections, and this run has none',
): void {
  const given = OPTIONS.find((option) => option.attributeName() in flags);
  if (given) throw new UserError(`--${given.name()} ${why}`);
}

function addName(name: string, earlier: string[] = []): string[] {
  return [...earlier, name];
}

function addVariable(text: string, earlier: Variable[] = []): Variable[] {
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (key === undefined) throw new InvalidArgumentError('Give a name and a value, as in user=ana.');
  return [...earlier, { key, value }];
}

function milliseconds(text: string): number {
  const value = wholeNumberFrom(0)(text);
  if (value > LONGEST_WAIT_MS) throw new InvalidArgumentError('Give at most a day, in milliseconds.');
  return value;
}
