import { own } from '../../core/json.js';
import { PatternError } from '../pattern/scope.js';

const START = '(?<![^])';
const END = '(?![^])';
const END_OR_LAST_BREAK = String.raw`(?=\n?${END})`;

/** Sets of characters, as they stand inside brackets. */
const POSIX_CLASSES = {
  alpha: 'a-zA-Z',
  digit: '0-9',
  alnum: 'a-zA-Z0-9',
  upper: 'A-Z',
  lower: 'a-z',
  space: String.raw`\t-\r `,
  blank: String.raw`\t `,
  punct: String.raw`!-\/:-@\[-\x60\{-~`,
  xdigit: '0-9a-fA-F',
  word: String.raw`\w`,
  print: ' -~',
  graph: '!-~',
  cntrl: String.raw`\x00-\x1f\x7f`,
  ascii: String.raw`\x00-\x7f`,
};
const ESCAPED_SETS = {
  h: String.raw`\t\p{Zs}`,
  v: String.raw`\n-\r\x85\u2028\u2029`,
  e: '\\x1b',
  a: '\\x07',
};
const UNICODE_SETS = { w: String.raw`\p{L}\p{N}_`, d: String.raw`\p{Nd}` };

const WORD = `[${UNICODE_SETS.w}]`;
const BOUNDARY = `(?:(?<=${WORD})(?!${WORD})|(?<!${WORD})(?=${WORD}))`;
const UNICODE_ESCAPES = { b: BOUNDARY, B: `(?!${BOUNDARY})` };
const ESCAPES = {
  A: START,
  z: END,
  Z: END_OR_LAST_BREAK,
  R: `(?:\\r\\n|[${ESCAPED_SETS.v}])`,
  N: '[^\\n]',
  K: '',
};

const ESCAPE = String.raw`\\Q[^]*?(?:\\E|$)|\\[pPx]\{[^}]*\}|\\[pP][A-Z]|\\k<\w+>|\\[^]`;
const POSIX_CLASS = String.raw`\[:\w+:\]`;
const CLASS = String.raw`\[\^?\]?(?:${POSIX_CLASS}|\\[^]|(?!${POSIX_CLASS})[^\]\\])*\]`;
const QUANTIFIER = String.raw`(?:[*+?]|\{\d+(?:,\d*)?\})[?+]?`;
const GROUP = String.raw`\(\?#[^)]*\)|\(\?P=\w+\)|\(\?P?<\w+>|\(\?`;
const TOKEN = `${ESCAPE}|${CLASS}|${QUANTIFIER}|${GROUP}`;
const CLASS_TOKEN = new RegExp(`${ESCAPE}|${POSIX_CLASS}|[^]`, 'gu');

const literal = (text: string): string =>
  text.replace(/[^a-z\d]/giu, (symbol) => `\\u{${(symbol.codePointAt(0) ?? 0).toString(16)}}`);

/** Rewrites PCRE for JavaScript. What has no counterpart is refused, here or by `RegExp`. */
export function translatePcre(body: string, written: string): { source: string; flags: string } {
  const [leading = '', inlineFlags = ''] = /^\^?\(\?([imsxU]+)\)/.exec(body) ?? [];
  const flags = written + inlineFlags;
  const tokens = new RegExp(`${TOKEN}${flags.includes('x') ? String.raw`|\s+|#.*` : ''}|[^]`, 'gu');
  const source = ((leading.startsWith('^') ? '^' : '') + body.slice(leading.length)).replace(
    tokens,
    (token) => translateToken(token, flags),
  );
  return { source: flags.includes('A') ? `^(?:${source})` : source, flags: flags.includes('i') ? 'iu' : 'u' };
}

function translateToken(token: string, flags: string): string {
  if (token.startsWith('\\') && token.length > 1) return translateEscape(token, flags, false);
  if (token.startsWith('[') && token.length > 1) return translateClass(token, flags);
  if (token.startsWith('(?#') || (flags.includes('x') && /^[\s#]/.test(token))) return '';
  if (token.startsWith('(?P'))
    return token[3] === '=' ? `\\k<${token.slice(4, -1)}>` : token.replace('P', '');
  if (/^(?:[*+?]|\{.*\})\+$/.test(token))
    throw new PatternError('cannot use a possessive quantifier', 0, `write ${token.slice(0, -1)}`);
  if (token === '.') return flags.includes('s') ? '[^]' : '[^\\n]';
  if (token === '^') return flags.includes('m') ? String.raw`(?:^|(?<=\n)(?=[^]))` : '^';
  if (token === '$')
    return flags.includes('m') ? String.raw`(?![^\n])` : flags.includes('D') ? END : END_OR_LAST_BREAK;
  return /^[{}\]]$/.test(token) ? literal(token) : token;
}

function translateClass(token: string, flags: string): string {
  const opener = token.startsWith('[^') ? '[^' : '[';
  const items = token.slice(opener.length, -1).match(CLASS_TOKEN) ?? [];
  const isSet = (item = ''): boolean => /^(?:\\[dDwWsShvpP]|\[:)/.test(item);
  const translated = items.map((item, index) => {
    if (item.startsWith('\\')) return translateEscape(item, flags, true);
    if (item === '-') return isSet(items[index - 1]) || isSet(items[index + 1]) ? literal(item) : item;
    if (!item.startsWith('[:')) return literal(item);
    const set = own(POSIX_CLASSES, item.slice(2, -2));
    if (set === undefined) throw new PatternError(`does not know the class ${item}`);
    return set;
  });
  return `${opener}${translated.join('')}]`;
}

function translateEscape(token: string, flags: string, isInClass: boolean): string {
  const [letter, rest] = [token.charAt(1), token.slice(2)];
  if (letter === 'Q') return literal(rest.replace(/\\E$/, ''));
  if (letter === 'x' && rest !== '') return `\\u${rest}`;
  if (letter === 'p' || letter === 'P') {
    const name = rest.replace(/[{}]/g, '');
    return `\\${letter}{${name.length > 2 && name !== 'Any' ? `Script=${name}` : name}}`;
  }
  if (!/[a-z\d]/i.test(letter)) return literal(token.slice(1));
  const sets: Record<string, string> = flags.includes('u')
    ? { ...ESCAPED_SETS, ...UNICODE_SETS }
    : ESCAPED_SETS;
  const set = own(sets, letter);
  if (isInClass) return set ?? token;
  if (set !== undefined) return `[${set}]`;
  const excluded = /[HVWD]/.test(letter) ? own(sets, letter.toLowerCase()) : undefined;
  if (excluded !== undefined) return `[^${excluded}]`;
  return own(ESCAPES, letter) ?? (flags.includes('u') ? own(UNICODE_ESCAPES, letter) : undefined) ?? token;
}
