import { createContext, Script, type Context } from 'node:vm';
import { codeOf, messageOf } from '../../core/errors.js';
import { own } from '../../core/json.js';
import { PatternError } from '../pattern/scope.js';
import { remembering } from '../remember.js';
import { translatePcre } from './pcre-syntax.js';

const TIME_LIMIT_MS = 1000;
const CLOSERS = { '(': ')', '[': ']', '{': '}', '<': '>' };

/** Makes text stand for itself inside a regular expression, whatever the delimiter and flags. */
export function quoteForPcre(text: string): string {
  return text.replace(
    /[^\w\x80-\uffff]/g,
    (symbol) => `\\x${symbol.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/** A test for a regular expression as PHP writes it: `/^\d+$/i`. It and the test throw a `PatternError`. */
export const compilePcre = remembering((written): ((text: string) => boolean) => {
  const regex = written.trim();
  const opener = regex.charAt(0);
  const end = regex.lastIndexOf(own(CLOSERS, opener) ?? opener);
  if (end < 1 || /[a-z\d\\]/i.test(opener))
    throw new PatternError('needs a regular expression between delimiters', 0, 'such as /^[a-z]+$/i');
  const unknownFlag = /[^imsxuADUS]/.exec(regex.slice(end + 1))?.[0];
  if (unknownFlag !== undefined) throw new PatternError(`does not know the flag \`${unknownFlag}\``);
  const { source, flags } = translatePcre(regex.slice(1, end), regex.slice(end + 1));
  let expression: RegExp;
  try {
    expression = new RegExp(source, flags);
  } catch (error) {
    throw new PatternError(
      `cannot use this regular expression: ${messageOf(error).replace(/.*: /s, '').toLowerCase()}`,
    );
  }
  // A repeated group can take exponential time, and each further repeat multiplies it by the text's length.
  const repeats = source.match(/[*+]|,\d*\}/g)?.length ?? 0;
  const safeLength = /\)[*+{]/.test(source) ? 8 : 1e8 ** (1 / (repeats + 1));
  return (text) => (text.length <= safeLength ? expression.test(text) : testInTime(expression, text));
});

let watched: { script: Script; context: Context } | undefined;

/** A script's time limit is the only way to stop a regular expression that has started. */
function testInTime(expression: RegExp, text: string): boolean {
  watched ??= { script: new Script('test()'), context: createContext() };
  watched.context.test = (): boolean => expression.test(text);
  try {
    return watched.script.runInContext(watched.context, { timeout: TIME_LIMIT_MS }) === true;
  } catch (error) {
    const code = codeOf(error) ?? (error as { code?: unknown }).code;
    if (code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT' && !(error instanceof RangeError)) throw error;
    throw new PatternError(`gave up on a regular expression that backtracks for over ${TIME_LIMIT_MS} ms`);
  }
}
