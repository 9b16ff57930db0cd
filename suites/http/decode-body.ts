import { isUtf8 } from 'node:buffer';
import { brotliDecompressSync, gunzipSync, inflateRawSync, inflateSync } from 'node:zlib';
import { codeOf } from '../../core/errors.js';
import { mediaTypeOf, type Body, type HeaderMap } from '../../core/exchange.js';
import { decodeText } from '../../core/text-encoding.js';

export const MAX_BODY_BYTES = 64 * 2 ** 20;
export const BODY_TOO_LARGE = `the body is larger than the limit of ${MAX_BODY_BYTES / 2 ** 20} MB`;

const TEXT_TYPE = /^text\/|[/+](json|xml|yaml|javascript|x-www-form-urlencoded|x-ndjson)$/;

const binaries = new WeakMap<Body, Buffer>();

/** The content of a binary body, for as long as the body itself is held. */
export const bytesOf = (body: Body): Buffer | undefined => binaries.get(body);

/** Undoes the content encodings and the charset. Throws, with a message for people, where they are not as declared. */
export function decodeBody(received: Buffer, headers: HeaderMap): Body {
  if (received.length === 0) return { text: '', size: 0 };
  const encodings = headers['content-encoding']?.toLowerCase().match(/[\w-]+/g) ?? [];
  const bytes = [...encodings].reduceRight(decompress, received);
  const isText = TEXT_TYPE.test(mediaTypeOf(headers)) || (!bytes.includes(0) && isUtf8(bytes));
  if (isText) return { text: decodeText(bytes, charsetOf(bytes, headers)), size: bytes.length };
  const body: Body = { text: '', size: bytes.length, partial: 'binary' };
  binaries.set(body, bytes);
  return body;
}

export function charsetOf(bytes: Buffer, headers: HeaderMap): string | undefined {
  const declared = /charset\s*=\s*"?([\w.:-]+)/i.exec(headers['content-type'] ?? '');
  return (declared ?? /^<\?xml[^>]*encoding=["']([\w.-]+)/.exec(bytes.toString('latin1', 0, 100)))?.[1];
}

function decompress(bytes: Buffer, encoding: string): Buffer {
  const limit = { maxOutputLength: MAX_BODY_BYTES };
  try {
    if (encoding === 'identity') return bytes;
    if (encoding === 'gzip' || encoding === 'x-gzip') return gunzipSync(bytes, limit);
    if (encoding === 'br') return brotliDecompressSync(bytes, limit);
    // Servers disagree on whether "deflate" comes with zlib's header.
    if (encoding === 'deflate')
      return (((bytes[0] ?? 0) & 0x0f) === 8 ? inflateSync : inflateRawSync)(bytes, limit);
  } catch (error) {
    const isTooLarge = codeOf(error) === 'ERR_BUFFER_TOO_LARGE';
    throw new Error(isTooLarge ? BODY_TOO_LARGE : `the body is not the ${encoding} that it is declared as`, {
      cause: error,
    });
  }
  throw new Error(`the content encoding ${encoding} cannot be decoded; gzip, deflate and br can`);
}
