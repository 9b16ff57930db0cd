import { createRequire } from 'node:module';
import { unescape } from 'node:querystring';
import type * as Csv from 'csv-parse/sync';
import { tryParseJson } from '../json.js';
import type { SecretKeys } from './secret-keys.js';
import { MASK } from './secret-values.js';

type Learn = (secret: string) => void;

/** `"key":`, `\"key\":`, `'key' =>`, `key:` or `key=`. */
const KEY = /(?:"([^"\\\n]{1,80})\\?"|'([\w.-]{1,80})'|(?<![\w.%[\]-])([\w.%[\]-]{1,80})) ?(=>|:|=)\s*/g;
/** A string that the end of the text cuts short still counts. */
const QUOTED = /(")([^"\\]*(?:\\.[^"\\]*)*)(?:"|\\?$)|(\\")((?:[^"\\]|\\[^"])*)\\"|(')([^'\n]*)'/y;
const PARAMETER = /[^\s&;"'<>\\]+/y;
const NUMBER = /-?\d[\d.]*/y;
const CONTAINER_TOKEN = /"([^"\\]*(?:\\.[^"\\]*)*)"(\s*:)?|-?\d[\d.]*|[[\]{}]/g;
const ELEMENT = /(<([\w:.-]{1,80})(?: [^<>]{0,500})?>(?:<!\[CDATA\[)?)([^<]+?)(?=(?:\]\]>)?<\/)/g;
const NAMED_VALUE = /(\bname="([^"]{1,80})"(?:[^<>]{0,200}? (?:value|content)="|\r?\n\r?\n))([^"\r\n]+)/g;

/**
 * Masks the values of secret keys in JSON, forms, URLs, GraphQL and markup, and tells `learn` each one.
 * It reads text, not a tree, so that a broken or cut document gives nothing away.
 */
export function maskSecretFields(text: string, keys: SecretKeys, learn: Learn): string {
  if (!keys.mayBeIn(text)) return text;
  let masked = '';
  let copied = 0;
  for (const {
    0: whole,
    1: doubleQuoted,
    2: singleQuoted,
    3: bare = '',
    4: separator,
    index,
  } of text.matchAll(KEY)) {
    const key = doubleQuoted ?? singleQuoted ?? unescape(bare);
    if (index < copied || !keys.has(key)) continue;
    const start = index + whole.length;
    const isJson = doubleQuoted !== undefined;
    const value =
      quotedAt(text, start, learn) ??
      (separator === '=' && whole.endsWith('=') ? parameterAt(text, start, learn) : undefined) ??
      (isJson
        ? (numberAt(text, start, learn) ?? containerAt(text, start, keys.isConfigured(key), learn))
        : undefined);
    if (!value) continue;
    masked += text.slice(copied, start) + value.masked;
    copied = start + value.length;
  }
  const inMarkup = (whole: string, opening: string, key: string, value: string): string => {
    if (!keys.has(key) || value.trim() === '') return whole;
    learn(value.trim());
    return opening + MASK;
  };
  return (masked + text.slice(copied)).replace(ELEMENT, inMarkup).replace(NAMED_VALUE, inMarkup);
}

interface MaskedValue {
  /** Of the text that `masked` replaces. */
  length: number;
  masked: string;
}

function matchAt(pattern: RegExp, text: string, start: number): RegExpExecArray | null {
  pattern.lastIndex = start;
  return pattern.exec(text);
}

function learnEscaped(written: string, learn: Learn): void {
  const value = tryParseJson(`"${written}"`);
  learn(written);
  if (typeof value === 'string') learn(value);
}

function quotedAt(text: string, start: number, learn: Learn): MaskedValue | undefined {
  const found = matchAt(QUOTED, text, start);
  if (!found) return undefined;
  const quote = found[1] ?? found[3] ?? "'";
  const value = found[2] ?? found[4] ?? found[6] ?? '';
  // An empty password is worth seeing, and a pattern is what a test expected.
  if (value === '' || /^@(\*|string|uuid|ulid|null)@/.test(value)) return undefined;
  learnEscaped(value, learn);
  return { length: found[0].length, masked: quote + MASK + quote };
}

function parameterAt(text: string, start: number, learn: Learn): MaskedValue | undefined {
  const value = matchAt(PARAMETER, text, start)?.[0];
  // In code, `token === undefined` sets nothing.
  if (value === undefined || /^=+$/.test(value)) return undefined;
  for (const spelling of [value, unescape(value), unescape(value.replaceAll('+', ' '))]) learn(spelling);
  return { length: value.length, masked: MASK };
}

function numberAt(text: string, start: number, learn: Learn): MaskedValue | undefined {
  const value = matchAt(NUMBER, text, start)?.[0];
  if (value === undefined) return undefined;
  learn(value);
  return { length: value.length, masked: `"${MASK}"` };
}

/** Under a default key, sentences stay: `"password": ["This value is too short."]` is a validation error. */
function containerAt(text: string, start: number, masksAll: boolean, learn: Learn): MaskedValue | undefined {
  if (text[start] !== '[' && text[start] !== '{') return undefined;
  let [masked, copied, depth] = ['', start, 0];
  CONTAINER_TOKEN.lastIndex = start;
  for (let token; (token = CONTAINER_TOKEN.exec(text));) {
    const [whole, string, colon] = token;
    const isBracket = /^[[\]{}]$/.test(whole);
    if (isBracket) depth += whole === '[' || whole === '{' ? 1 : -1;
    const isSecret = !isBracket && colon === undefined && (masksAll || /^\S+$/.test(string ?? ''));
    if (isSecret) learnEscaped(string ?? whole, learn);
    masked += text.slice(copied, token.index) + (isSecret ? `"${MASK}"` : whole);
    copied = token.index + whole.length;
    if (depth === 0) break;
  }
  return { length: copied - start, masked };
}

/** Tells `learn` every cell of a CSV document that stands under a secret heading. */
export function learnSecretColumns(text: string, keys: SecretKeys, learn: Learn): void {
  if (!keys.mayBeIn(text.split('\n', 1).join())) return;
  const { parse } = createRequire(import.meta.url)('csv-parse/sync') as typeof Csv;
  const [headings = [], ...rows] = parse(text, {
    delimiter: [',', ';', '\t'],
    relax_column_count: true,
    relax_quotes: true,
    skip_records_with_error: true,
  });
  for (const [column, heading] of headings.entries()) {
    if (keys.has(heading)) for (const row of rows) learn(row[column] ?? '');
  }
}
