import { UserError } from '../../core/errors.js';
import { tryParseJson } from '../../core/json.js';
import type { SourceFile } from '../../core/source-file.js';
import { isOption, optionsIn, type CurlOption } from './curl-options.js';
import { headerIn, type Finding, type ReportedPart, type ReportedRequest } from './reported-request.js';
import { dialectOf, UnclosedQuote, wordsOf } from './shell-words.js';

const CURL = /(?<![\w.-])curl(?:\.exe)?(?=[ \t]+(?:[^\sa-z]|[\w.-]+[/:]))/gi;
const URL_LIKE =
  /^(https?:\/\/\S|(localhost|[\w-]+(\.[\w-]+)+|\[[\da-f:]+\])(:\$?\w+)?[/?]|[\w.-]+:\d+([/?]|$)|(\$\{?\w+\}?|%\w+%|\{\{\w+\}\})\/)/i;
const FORM_TYPE = 'application/x-www-form-urlencoded';

/** The curl commands in a text. A "curl" that no URL follows is just a word. */
export function findCurlCommands(source: SourceFile): Finding[] {
  const { text } = source;
  const findings: Finding[] = [];
  for (const { index: start } of text.matchAll(CURL)) {
    if (start < (findings.at(-1)?.end ?? 0)) continue;
    // In Markdown, a command ends with its code span or block.
    const closer = /`(\$ )?$/.test(text.slice(Math.max(0, start - 3), start))
      ? /`(?![ \t]*\n[ \t]+\S)/
      : /\n[ \t]*(```|~~~)/;
    const [command = ''] = text.slice(start).split(closer, 1);
    try {
      const read = readCommand(command);
      if (read) findings.push({ request: requestOf(read.url, read.options), start, end: start + read.end });
    } catch (error) {
      if (!(error instanceof UnclosedQuote)) throw error;
      const { line } = source.positionAt(start + error.offset);
      // The line is not shown: it may hold a token.
      throw new UserError(`a quote in the curl command on line ${line} is never closed`, {
        fix: 'see whether the command was cut off',
      });
    }
  }
  return findings;
}

function readCommand(command: string): { url: string; options: CurlOption[]; end: number } | undefined {
  const words = wordsOf(command, dialectOf(command));
  const options: CurlOption[] = [];
  let url: string | undefined;
  let end = 0;
  const nextWord = (): string => {
    const { value } = words.next();
    end = value?.end ?? end;
    return value?.text ?? '';
  };
  nextWord();
  for (;;) {
    let word;
    try {
      word = words.next().value;
    } catch (error) {
      // An apostrophe in the sentence that goes on after the command, or that only names curl.
      if (error instanceof UnclosedQuote && /[a-z]/i.test(command.charAt(error.offset - 1))) break;
      throw error;
    }
    if (!word || !(isOption(word.text) || (url === undefined && URL_LIKE.test(word.text)))) break;
    end = word.end;
    if (isOption(word.text)) options.push(...optionsIn(word.text, nextWord));
    else url = word.isQuoted ? word.text : word.text.replace(/[.,)>]+$/, '');
  }
  url ??= options.find(({ name }) => name === 'url')?.value;
  return url === undefined ? undefined : { url, options, end };
}

function requestOf(written: string, options: readonly CurlOption[]): ReportedRequest {
  const valuesOf = (...names: string[]): string[] =>
    options.filter(({ name }) => names.includes(name)).map(({ value }) => value);
  const has = (...names: string[]): boolean => valuesOf(...names).length > 0;
  const notes: string[] = [];
  const headers = [
    ...valuesOf('header').flatMap(headerOf),
    ...valuesOf('range').map((range): [string, string] => ['Range', `bytes=${range}`]),
  ];
  const parts = options.flatMap(({ name, value }) =>
    name === 'form' || name === 'form-string' ? partOf(value, name === 'form', notes) : [],
  );
  const data = options
    .filter(({ name }) => /^(data(-.*)?|json|upload-file)$/.test(name))
    .map((option) => dataOf(option, notes));
  const [inQuery, inBody] = has('get') ? [data, []] : [[], data];

  const defaults: Record<string, string> = has('json')
    ? { 'Content-Type': 'application/json', Accept: 'application/json' }
    : inBody.length > 0 && !has('upload-file')
      ? { 'Content-Type': FORM_TYPE }
      : {};
  for (const [name, value] of Object.entries(defaults))
    if (headerIn({ headers }, name.toLowerCase()) === undefined) headers.push([name, value]);
  const query = [...inQuery, ...valuesOf('url-query').map((value) => urlEncoded(value, notes))];
  // Chrome escapes brackets for curl, and Firefox an & for cmd, also on other systems.
  const url = written.replace(/\\([[\]{}])|\^(&)/g, '$1$2').replace(/#.*/s, '');
  const body = inBody.length > 0 ? inBody.join(has('json') ? '' : '&') : undefined;
  const isCareted =
    headerIn({ headers }, 'content-type')?.startsWith(FORM_TYPE) === true ||
    headerIn({ headers }, 'user-agent')?.includes('Firefox') === true;

  const implied = has('head')
    ? 'HEAD'
    : has('upload-file')
      ? 'PUT'
      : body !== undefined || parts.length > 0
        ? 'POST'
        : 'GET';
  return {
    method: valuesOf('request').at(-1)?.toUpperCase() ?? implied,
    url: query.length === 0 ? url : url + (url.includes('?') ? '&' : '?') + query.join('&'),
    headers,
    body: body && mendedJson(isCareted ? body.replaceAll('^&', '&') : body),
    parts: parts.length > 0 ? parts : undefined,
    followsRedirects: has('location', 'location-trusted'),
    hasLogin: has('user', 'cookie', 'oauth2-bearer', 'cert', 'aws-sigv4', 'netrc'),
    notes,
  };
}

/** To curl, `name;` is an empty header, and `name:` none. */
function headerOf(written: string): [string, string][] {
  const [, name, mark, value = ''] = /^\s*([^\s:;]+)\s*([:;])\s*(.*)$/s.exec(written.trimEnd()) ?? [];
  return name === undefined || (mark === ':' && value === '') ? [] : [[name, value.replace(/\n\s*/g, ' ')]];
}

function unread(file: string, notes: string[]): string {
  notes.push(`the report's request read the file ${file}, whose content is missing here`);
  return '';
}

function dataOf({ name, value }: CurlOption, notes: string[]): string {
  if (name === 'data-urlencode') return urlEncoded(value, notes);
  if (name === 'upload-file') return unread(value, notes);
  return name !== 'data-raw' && value.startsWith('@') ? unread(value.slice(1), notes) : value;
}

function urlEncoded(written: string, notes: string[]): string {
  const [, name = '', mark, content = written] = /^([^=@]*)([=@])(.*)$/s.exec(written) ?? [];
  const encoded = mark === '@' ? unread(content, notes) : encodeURIComponent(Buffer.from(content).toString());
  return name === '' ? encoded : `${name}=${encoded}`;
}

function partOf(written: string, mayNameFile: boolean, notes: string[]): ReportedPart {
  const [, name = written, content = ''] = /^([^=]*)=(.*)$/s.exec(written) ?? [];
  if (!mayNameFile) return { name, value: content };
  const [, mark, quoted, bare = '', settings = ''] =
    /^([@<]?)(?:"((?:[^"\\]|\\.)*)"|(.*?))((?:;\s*(?:type|filename)=.*)?)$/s.exec(content) ?? [];
  const value = quoted?.replace(/\\(["\\])/g, '$1') ?? bare;
  if (mark !== '@') return { name, value: mark === '<' ? unread(value, notes) : value };
  const setting = (key: string): string | undefined =>
    new RegExp(`;\\s*${key}="?([^;"]*)`).exec(settings)?.[1];
  return { name, file: setting('filename') ?? value.replace(/.*[/\\]/, ''), type: setting('type') };
}

/** JSON whose quotes a word processor has bent, or PowerShell's author has escaped. Any other text stays. */
function mendedJson(body: string): string {
  if (!/^\s*[[{]/.test(body)) return body;
  const candidates = [
    body,
    body.replace(/[“”„]/g, '"'),
    body.replaceAll('\\"', '"'),
    body.replaceAll('\\""', '"'),
  ];
  return candidates.find((text) => tryParseJson(text) !== undefined) ?? body;
}
