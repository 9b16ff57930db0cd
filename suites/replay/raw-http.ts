import { tryParseJson } from '../../core/json.js';
import { headerIn, type Finding, type ReportedRequest } from './reported-request.js';

const REQUEST =
  /^[ \t]*(GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS) +((?:\/|https?:\/\/)\S*)(?: +HTTP\/[\d.]+)?[ \t]*((?:\n[ \t]*:?[\w-]+:.*)*)$/gim;
/** The end of a code block, or the start of the response. */
const END_OF_BLOCK = /^[ \t]*(```|~~~|<? ?HTTP\/[\d.]+ \d{3})/m;
const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]/g;

/** The requests in a text that are written as they go over the wire. */
export function findRawRequests(text: string): Finding[] {
  return Array.from(
    text.matchAll(REQUEST),
    ({ 0: head, 1: method = '', 2: url = '', 3: lines = '', index: start }): Finding => {
      const [headerLines = ''] = lines.split(/\n\s*(?:expected|actual|response|result):/i, 1);
      const headers = Array.from(
        headerLines.matchAll(/\n[ \t]*(:?[\w-]+):(.*)/g),
        ([, name = '', value = '']): [string, string] => [name, value.trim()],
      );
      const headEnd = start + head.length - (lines.length - headerLines.length);
      const [block = ''] = text.slice(headEnd).split(END_OF_BLOCK, 1);
      const request: ReportedRequest = { method: method.toUpperCase(), url, headers, notes: [] };
      const gap = /^\s*/.exec(block)?.[0].length ?? 0;
      const isFenced = /^[ \t]*(```|~~~)/.test(text.slice(headEnd + block.length));
      const body = bodyIn(block.slice(gap), request, isFenced || text.slice(0, start).trim() === '');
      return {
        request: { ...request, body },
        start,
        end: headEnd + (body === undefined ? 0 : gap + body.length),
      };
    },
  );
}

/** Where the body ends is all a guess: a pasted request seldom has its true length. `isAlone` where no prose can follow. */
function bodyIn(rest: string, request: ReportedRequest, isAlone: boolean): string | undefined {
  if (rest === '' || request.method === 'GET' || request.method === 'HEAD') return undefined;
  const type = headerIn(request, 'content-type');
  const boundary = /boundary="?([^";]+)/.exec(type ?? '')?.[1];
  if (boundary !== undefined && rest.includes(`--${boundary}--`))
    return rest.slice(0, rest.indexOf(`--${boundary}--`) + boundary.length + 4);
  const json = jsonAtStartOf(rest);
  if (json !== undefined || type === undefined || headerIn(request, 'content-length') === '0') return json;
  return (isAlone && !type.includes('urlencoded') ? rest : (rest.split(/\n[ \t]*\n/, 1)[0] ?? '')).trimEnd();
}

function jsonAtStartOf(text: string): string | undefined {
  if (!/^[[{]/.test(text)) return undefined;
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(JSON_TOKEN)) {
    if (token.length === 1) depth += '[{'.includes(token) ? 1 : -1;
    if (depth === 0)
      return tryParseJson(text.slice(0, index + 1)) === undefined ? undefined : text.slice(0, index + 1);
  }
  return undefined;
}
