import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import type { FormPart } from '../../core/exchange.js';
import { isJsonObject, textOf, type Json, type JsonObject } from '../../core/json.js';
import { readUserBytes } from '../../core/source-file.js';

/**
 * Flattens fields for a query string or a form. A list repeats its key as it is written,
 * and a map goes into brackets: `{ order: { title: asc } }` is `order[title]=asc`.
 */
export function flattenFields(fields: JsonObject): [string, string][] {
  const flatten = (name: string, value: Json): [string, string][] => {
    if (isJsonObject(value))
      return Object.entries(value).flatMap(([key, item]) => flatten(`${name}[${key}]`, item));
    if (!Array.isArray(value)) return [[name, value === null ? '' : textOf(value)]];
    // Only an index keeps the fields of one item together.
    const nameOf = (item: Json, index: number): string =>
      isJsonObject(item) ? `${name.replace(/\[\]$/, '')}[${index}]` : name;
    return value.flatMap((item, index) => flatten(nameOf(item, index), item));
  };
  return Object.entries(fields).flatMap(([name, value]) => flatten(name, value));
}

export function urlEncode(fields: JsonObject): string {
  // Brackets stay readable, and %20 is a space to every server where + is not.
  return new URLSearchParams(flattenFields(fields))
    .toString()
    .replace(/\+|%5B|%5D/g, (code) => (code === '+' ? '%20' : decodeURIComponent(code)));
}

/** A file to send. With `content`, `file` is only its name. */
export type Upload = Extract<FormPart, { file: string }> & { content?: string };

export function encodeMultipart(parts: readonly (Extract<FormPart, { value: string }> | Upload)[]): {
  contentType: string;
  payload: Buffer;
} {
  const boundary = `indenture-${randomUUID()}`;
  const quoted = (name: string): string => `"${name.replace(/["\r\n]/g, encodeURIComponent)}"`;
  const pieces = parts.flatMap((part) => {
    const head = `--${boundary}\r\nContent-Disposition: form-data; name=${quoted(part.name)}`;
    if ('value' in part) return [`${head}\r\n\r\n${part.value}\r\n`];
    const fileHead = `; filename=${quoted(basename(part.file))}\r\nContent-Type: ${part.contentType.replace(/[\r\n]/g, '')}`;
    return [`${head}${fileHead}\r\n\r\n`, part.content ?? readUserBytes(part.file), '\r\n'];
  });
  return {
    contentType: `multipart/form-data; boundary=${boundary}`,
    payload: Buffer.concat([...pieces, `--${boundary}--\r\n`].map((piece) => Buffer.from(piece))),
  };
}
