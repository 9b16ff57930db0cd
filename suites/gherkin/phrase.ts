import { distance } from 'fastest-levenshtein';

export interface Argument {
  text: string;
  /** Written without quotes, as numbers are. */
  isBare: boolean;
}

const QUOTED = String.raw`"(?:[^"]|(?<=\\)")*"|'[^']*'`;
const ARGUMENT = String.raw`(${QUOTED}|[^\s"']\S*?)`;
const PHRASE_PART = /(?<!\S):\w+|\((\w+)\)| +|[.*+?^${}()|[\]\\]/g;

/**
 * The wording of a step, as Behat writes it: `:name` is an argument and `(s)` is optional.
 * Between slashes it is a regular expression instead, whose groups are the arguments.
 */
export class Phrase {
  readonly #expression: RegExp;
  readonly #isRegular: boolean;

  constructor(readonly text: string) {
    const [, source, flags] = /^\/(.+)\/([isu]*)$/.exec(text) ?? [];
    this.#isRegular = source !== undefined;
    this.#expression =
      source === undefined ? new RegExp(`^${sourceOf(text)} ?:?$`, 'i') : new RegExp(source, flags);
  }

  /** The arguments of a step that is worded this way. */
  match(step: string): Argument[] | undefined {
    const groups: (string | undefined)[] | undefined = this.#expression.exec(step)?.slice(1);
    return groups?.map((text = '') => (this.#isRegular ? { text, isBare: false } : unquoted(text)));
  }
}

function sourceOf(phrase: string): string {
  return phrase.replace(/:$/, '').replace(PHRASE_PART, (part, optional: string | undefined) => {
    if (part.startsWith(':')) return ARGUMENT;
    if (optional !== undefined) return `(?:${optional})?`;
    return part.startsWith(' ') ? ' +' : `\\${part}`;
  });
}

function unquoted(text: string): Argument {
  if (text.startsWith('"')) return { text: text.slice(1, -1).replaceAll('\\"', '"'), isBare: false };
  return text.startsWith("'") ? { text: text.slice(1, -1), isBare: false } : { text, isBare: true };
}

/** The phrase that a step comes closest to, their arguments aside. */
export function nearestPhrase(step: string, phrases: readonly Phrase[]): string | undefined {
  const outline = step.replace(new RegExp(`${QUOTED}|\\d+`, 'g'), '_').toLowerCase();
  const distances = phrases.map(({ text }) =>
    distance(outline, text.replace(/(?<!\S):\w+/g, '_').toLowerCase()),
  );
  return phrases[distances.indexOf(Math.min(...distances))]?.text;
}
