import type { IncomingMessage } from 'node:http';
import { unescape } from 'node:querystring';
import { mediaTypeOf } from '../../core/exchange.js';
import { own, setOwn, tryParseJson } from '../../core/json.js';
import { BODY_TOO_LARGE, decodeBody, MAX_BODY_BYTES } from '../http/decode-body.js';
import type { Call, Fields } from './stubs.js';

/** Reads a request to its end. Throws where its body is too large, cut off or not encoded as declared. */
export async function readCall(message: IncomingMessage): Promise<Call> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of message as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) throw new Error(BODY_TOO_LARGE);
    chunks.push(chunk);
  }
  const headers = Object.fromEntries(
    Object.entries(message.headersDistinct).map(([name, values = []]) => [name, values.join(', ')]),
  );
  const { text } = decodeBody(Buffer.concat(chunks), headers);
  const [, path = '', query = ''] = /^([^?]*)\??(.*)$/s.exec(message.url ?? '') ?? [];
  const json = tryParseJson(text);
  return {
    method: message.method ?? '',
    path: unescape(path),
    query: fieldsOf(query),
    headers,
    text,
    ...(json !== undefined && { json }),
    ...(mediaTypeOf(headers) === 'application/x-www-form-urlencoded' && { form: fieldsOf(text) }),
  };
}

function fieldsOf(encoded: string): Fields {
  const fields: Fields = {};
  for (const [name, value] of new URLSearchParams(encoded)) {
    const earlier = own(fields, name);
    if (Array.isArray(earlier)) earlier.push(value);
    else setOwn(fields, name, earlier === undefined ? value : [earlier, value]);
  }
  return fields;
}
