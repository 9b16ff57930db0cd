import { InvalidArgumentError, type Command } from 'commander';
import { wholeNumberFrom } from './common-options.js';

export interface ChoiceOptions {
  grep?: RegExp;
  tag?: string[];
  workers?: number;
}

/** Adds what says which tests run, and on how many stages. */
export function addChoiceOptions(command: Command): Command {
  return command
    .argument('[paths...]', "suite files, folders, globs or file:line (default: the config's suites)")
    .option('--grep <pattern>', 'only tests whose "suite › name" matches this regular expression', expression)
    .option('--tag <names>', 'only tests with one of these tags; !name leaves a tag out', addTags)
    .option('--workers <n>', 'how many stages run side by side', wholeNumberFrom(1));
}

function expression(text: string): RegExp {
  try {
    return new RegExp(text, 'i');
  } catch {
    throw new InvalidArgumentError(
      'It is no regular expression; put \\ before ( [ * + and ? to mean them as text.',
    );
  }
}

function addTags(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((tag) => tag.trim())];
}
