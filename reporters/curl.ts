import type { FormPart, HttpRequest } from '../core/exchange.js';

/** Headers that curl works out itself. */
const COMPUTED_HEADER = /^(content-length|connection|transfer-encoding)$/i;

/** A command for a POSIX shell that repeats the request. */
export function curlCommand({ method, url, headers, body, parts }: HttpRequest): string {
  const impliedMethod = body || parts ? 'POST' : 'GET';
  const start = ['curl'];
  if (method === 'HEAD') start.push('--head');
  else if (method !== impliedMethod) start.push('-X', quote(method));
  if (/[[\]{}]/.test(url)) start.push('--globoff');

  const options = [[...start, quote(url)].join(' ')];
  for (const [name, value] of Object.entries(headers)) {
    if (COMPUTED_HEADER.test(name) || (parts && /^content-type$/i.test(name))) continue;
    if (/^accept-encoding$/i.test(name)) options.push('--compressed');
    options.push(`-H ${quote(value === '' ? `${name};` : `${name}: ${value}`)}`);
  }
  if (parts) options.push(...parts.map(formOption));
  else if (body?.partial) options.push(`--data-binary @body # ${body.size} bytes, not kept whole`);
  else if (body) options.push(`--data-raw ${quote(body.text)}`);
  return options.join(' \\\n  ');
}

function formOption(part: FormPart): string {
  if ('value' in part) return `--form-string ${quote(`${part.name}=${part.value}`)}`;
  return `-F ${quote(`${part.name}=@"${part.file.replace(/["\\]/g, '\\$&')}";type=${part.contentType}`)}`;
}

function quote(word: string): string {
  if (/^[\w/:.-]+$/.test(word)) return word;
  if (!/\p{Cc}/u.test(word)) return `'${word.replaceAll("'", `'\\''`)}'`;
  // Line breaks and other control characters would not survive being indented, printed and pasted.
  const escape = (character: string): string =>
    character === '\n'
      ? '\\n'
      : Array.from(Buffer.from(character), (byte) => `\\x${byte.toString(16).padStart(2, '0')}`).join('');
  return `$'${word.replace(/['\\]/g, '\\$&').replace(/\p{Cc}/gu, escape)}'`;
}
