export interface Word {
  text: string;
  isQuoted: boolean;
  /** Where it ends in the command's text. */
  end: number;
}

/** A quote that the command never closes. */
export class UnclosedQuote extends Error {
  constructor(readonly offset: number) {
    super('this quote is never closed');
  }
}

/** How one shell writes a word: each piece is tried in turn, and gives the text that it stands for. */
type Piece = [pattern: RegExp, read: (inner: string) => string];

export interface Dialect {
  /** What may stand between two words. A mail program may have eaten the mark that continues a line. */
  gap: RegExp;
  quoted: Piece[];
  bare: Piece[];
}

const same = (text: string): string => text;
const NEXT_OPTION = String.raw`\n(?=[ \t]*(?:--?|[–—])[A-Za-z])`;
const gapWith = (continuation: string): RegExp =>
  new RegExp(String.raw`(?:[ \t]|${continuation}[ \t]*\n+|${NEXT_OPTION})+`, 'y');

/** A word processor turns the quotes inside a word too, so the closing one is the one that ends the word. */
const TYPOGRAPHIC: Piece[] = [
  [/[‘’‚]([^]*?)[’‘'](?=\s|$)/y, same],
  [/[“”„]([^]*?)[”“"](?=\s|$)/y, (inner) => inner.replace(/\\["“”]/g, '"')],
];

const C_ESCAPES = new Map(
  Object.entries({ n: '\n', r: '\r', t: '\t', a: '\x07', b: '\b', e: '\x1b', f: '\f', v: '\v' }),
);

/** The inside of `$'…'`. Browsers write a character as `\xNN` where bash would mean a byte, so bytes that are no UTF-8 are characters. */
function unescapeAnsiC(inner: string): string {
  return inner.replace(
    /((?:\\x[\da-fA-F]{1,2}|\\[0-7]{1,3})+)|\\u([\da-fA-F]{1,4})|\\([^])/g,
    (_whole, bytes?: string, unit?: string, other?: string) => {
      if (unit !== undefined) return String.fromCharCode(Number.parseInt(unit, 16));
      if (other !== undefined) return C_ESCAPES.get(other) ?? (/['"\\?]/.test(other) ? other : `\\${other}`);
      const codes = (bytes ?? '')
        .split('\\')
        .slice(1)
        .map((code) =>
          code.startsWith('x') ? Number.parseInt(code.slice(1), 16) : Number.parseInt(code, 8),
        );
      const asUtf8 = Buffer.from(codes).toString();
      return asUtf8.includes('\uFFFD') ? Buffer.from(codes).toString('latin1') : asUtf8;
    },
  );
}

const POSIX: Dialect = {
  gap: gapWith('\\\\'),
  quoted: [
    [/'([^']*)'/y, same],
    [/\$'((?:[^'\\]|\\[^])*)'/y, unescapeAnsiC],
    // `""` is how a command for cmd, which nothing else gives away, writes a quote.
    [/"((?:[^"\\]|\\[^]|"")*)"/y, (inner) => inner.replace(/\\\n|\\(["\\$`])|"(")/g, '$1$2')],
    ...TYPOGRAPHIC,
  ],
  bare: [
    [/\\([^\s])/y, same],
    // A URL is often pasted without the quotes that its & would need.
    [/([^\s'"\\;&|`$‘’‚“”„]+|\$(?!')|&(?=[\w[%]))/y, same],
  ],
};

/** cmd takes the carets out, and then the program reads quotes and backslashes. */
const withoutCarets = (text: string): string =>
  text.replace(/\^\n\n|\^([^])/g, (_whole, kept = '\n') => kept as string);
const unescapeForProgram = (inner: string): string => withoutCarets(inner).replace(/\\(["\\])|"(")/g, '$1$2');

const CMD: Dialect = {
  gap: gapWith('\\^'),
  quoted: [
    [/\^"((?:\^?\\\^?[^]|\^[^"\\]|[^^\\"])*)\^"/y, unescapeForProgram],
    [/"((?:\^?\\\^?[^]|\^[^\\]|""|[^^\\"])*)"/y, unescapeForProgram],
    ...TYPOGRAPHIC,
  ],
  bare: [[/((?:[^\s"^&|‘’‚“”„]|\^[^\s"])+)/y, withoutCarets]],
};

const unescapeBackticks = (inner: string): string =>
  inner.replace(/`([^])/g, (_whole, next: string) => C_ESCAPES.get(next) ?? next);

const POWERSHELL: Dialect = {
  gap: gapWith('`'),
  quoted: [
    [/@"\n([^]*?)\n"@/y, unescapeBackticks],
    [/@'\n([^]*?)\n'@/y, same],
    [/'((?:[^']|'')*)'/y, (inner) => inner.replaceAll("''", "'")],
    [/"((?:[^"`\\]|[`\\][^]|"")*)"/y, (inner) => unescapeBackticks(inner.replaceAll('""', '"'))],
    ...TYPOGRAPHIC,
  ],
  bare: [[/([^\s'"`;|‘’‚“”„]+)/y, same]],
};

/** The shell that a command is for, told by its first line. */
export function dialectOf(command: string): Dialect {
  const [line = ''] = command.split('\n', 1);
  if (/(^|\s)\^"|\^\s*$|"\^[{[]|\^\\\^"/.test(line) && !/\\\s*$/.test(line)) return CMD;
  return /\s`\s*$|^curl\.exe/i.test(line) ? POWERSHELL : POSIX;
}

/** The words of a command, up to where it ends. Nothing in them is expanded or run. */
export function* wordsOf(command: string, dialect: Dialect): Generator<Word, void> {
  let at = 0;
  const take = (pieces: Piece[]): string | undefined => {
    for (const [pattern, read] of pieces) {
      pattern.lastIndex = at;
      const found = pattern.exec(command);
      if (!found) continue;
      at = pattern.lastIndex;
      return read(found[1] ?? '');
    }
    return undefined;
  };
  do {
    const [start, word] = [at, { text: '', isQuoted: false }];
    for (;;) {
      const quoted = take(dialect.quoted);
      const piece = quoted ?? take(dialect.bare);
      if (piece === undefined) break;
      word.text += piece;
      word.isQuoted ||= quoted !== undefined;
    }
    if (/^(?:[$^]?['"]|[‘’‚“”„])/.test(command.slice(at, at + 2))) throw new UnclosedQuote(at);
    if (at === start) return;
    yield { ...word, end: at };
  } while (take([[dialect.gap, same]]) !== undefined);
}
