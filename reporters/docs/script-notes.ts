import { tokenizer, tokTypes, type Token } from 'acorn';

/** What a script says about itself: the name of a test, or a comment. */
export interface ScriptNote {
  kind: 'test' | 'comment';
  text: string;
}

type PlacedNote = ScriptNote & { start: number };

const COMMENTED_OUT_CODE = /[;{}]$|^[})\]]|\b(pm|postman|console)\.\w|\btests\[|^(var|let|const) \w+ ?=/;

/**
 * The `pm.test` names, legacy `tests[…]` names and `//` comments of a script, in order.
 * The script is only split into tokens, never run.
 *
 * @example scriptNotes('pm.test("is " + code, check)'); // [{ kind: 'test', text: 'is …' }]
 */
export function scriptNotes(script: string): ScriptNote[] {
  const { tokens, comments } = scan(script);
  const wordAt = (index: number): string => script.slice(tokens[index]?.start ?? 0, tokens[index]?.end ?? 0);
  const notes = comments.filter(({ text }) => /\p{L}/u.test(text) && !COMMENTED_OUT_CODE.test(text));
  for (const [index, { start }] of tokens.entries()) {
    const startsWith = (...words: string[]): boolean =>
      words.every((word, at) => wordAt(index + at) === word);
    let name: string | undefined;
    if (startsWith('pm', '.', 'test', '(')) name = nameAt(tokens, index + 4).text;
    else if (startsWith('tests', '[')) {
      const { text, end } = nameAt(tokens, index + 2);
      if (wordAt(end + 1) === '=') name = text;
    } else if (startsWith('tests', '.') && wordAt(index + 3) === '=') name = wordAt(index + 2);
    if (name !== undefined) notes.push({ kind: 'test', text: name, start });
  }
  return notes.sort((one, other) => one.start - other.start).map(({ kind, text }) => ({ kind, text }));
}

function scan(script: string): { tokens: Token[]; comments: PlacedNote[] } {
  const tokens: Token[] = [];
  const comments: PlacedNote[] = [];
  const onComment = (isBlock: boolean, text: string, start: number): void => {
    if (!isBlock) comments.push({ kind: 'comment', text: text.replace(/^\/+/, '').trim(), start });
  };
  try {
    for (const token of tokenizer(script, { ecmaVersion: 'latest', onComment })) tokens.push(token);
  } catch (error) {
    // A broken script still documents what comes before the break.
    if (!(error instanceof SyntaxError)) throw error;
  }
  return { tokens, comments };
}

const OPENING = new Set([tokTypes.parenL, tokTypes.bracketL, tokTypes.braceL, tokTypes.dollarBraceL]);
const CLOSING = new Set([tokTypes.parenR, tokTypes.bracketR, tokTypes.braceR]);
const JOINING = new Set([tokTypes.plusMin, tokTypes.backQuote]);

/** The text of an expression, with `…` for what only running it could tell, and the token that ends it. */
function nameAt(tokens: readonly Token[], start: number): { text: string; end: number } {
  let [text, depth, end] = ['', 0, start];
  for (let token; (token = tokens[end]); end += 1) {
    const { type } = token;
    if (depth === 0 && (type === tokTypes.comma || CLOSING.has(type))) break;
    const isText = depth === 0 && (type === tokTypes.string || type === tokTypes.template);
    if (isText && 'value' in token) text += String(token.value);
    else if (!JOINING.has(type) && !text.endsWith('…')) text += '…';
    depth += Number(OPENING.has(type)) - Number(CLOSING.has(type));
  }
  return { text: text === '…' ? 'A test that is named when it runs' : text, end };
}
