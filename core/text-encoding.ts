import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';

// Node 20's own decoder reads Windows-1252 as Latin-1, which loses € and typographic quotes.
const iconv = (): typeof Iconv => createRequire(import.meta.url)('iconv-lite') as typeof Iconv;

/**
 * Decodes by the byte-order mark, else by the declared charset, else by the bytes:
 * UTF-16, UTF-8, and Windows-1252 for all that is neither.
 */
export function decodeText(bytes: Buffer, declaredCharset?: string): string {
  const encoding = markedEncoding(bytes) ?? knownEncoding(declaredCharset) ?? likelyEncoding(bytes);
  return encoding === 'utf-8' ? bytes.toString().replace(/^\uFEFF/, '') : iconv().decode(bytes, encoding);
}

/** Mostly UTF-8, but not wholly. Read as Windows-1252, each of its accents would turn into two wrong letters. */
export function isDamagedUtf8(bytes: Buffer): boolean {
  if (isUtf8(bytes) || bytes.includes(0)) return false;
  const beyondAscii = bytes.toString().replace(/[\0-\x7f]+/g, '');
  return (
    markedEncoding(bytes) === 'utf-8' || beyondAscii.replaceAll('\uFFFD', '').length * 2 >= beyondAscii.length
  );
}

function markedEncoding([first, second, third]: Buffer): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : undefined;
}

function knownEncoding(charset: string | undefined): string | undefined {
  if (charset === undefined) return undefined;
  if (/^utf-?8$/i.test(charset)) return 'utf-8';
  return iconv().encodingExists(charset) ? charset : undefined;
}

function likelyEncoding(bytes: Buffer): string {
  // Text starts with an ASCII character, which UTF-16 pairs with a zero byte.
  if (bytes.length % 2 === 0 && (bytes[0] === 0) !== (bytes[1] === 0))
    return bytes[0] === 0 ? 'utf-16be' : 'utf-16le';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}
