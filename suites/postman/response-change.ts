import iconv from 'iconv-lite';
import type { HttpResponse } from '../../core/exchange.js';
import { charsetOf } from '../http/decode-body.js';
import type { ResponseChange } from './script-record.js';

/** Only what differs, so that the scripts get all else as it came over the wire. */
export function changeBetween(original: HttpResponse, altered: HttpResponse): ResponseChange {
  const headers = new Map<string, string | undefined>();
  for (const [name, value] of Object.entries(original.headers))
    if (altered.headers[name] !== value) headers.set(name, altered.headers[name]);
  const head = { code: altered.status, status: altered.statusText, headers };
  if (altered.body === original.body) return head;
  const { text } = altered.body;
  const charset = charsetOf(Buffer.from(text.slice(0, 100)), original.headers) ?? 'utf-8';
  const bytes = iconv.encode(text, iconv.encodingExists(charset) ? charset : 'utf-8');
  headers.set('content-length', String(bytes.length));
  return { ...head, base64: bytes.toString('base64') };
}
