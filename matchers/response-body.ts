import { isJsonMediaType, mediaTypeOf, type HttpResponse } from '../core/exchange.js';
import { tryParseJson, type Json } from '../core/json.js';
import type { Mismatch } from './mismatch.js';

/** Not a `WeakMap`: its values outlive their keys by a collection, which moves large bodies to the old heap. */
const PARSED = Symbol('parsed');
type WithParsedBody = HttpResponse & { [PARSED]?: { text: string; value: Json | undefined } };

/**
 * A response's body as JSON, parsed once. Nothing if it is not JSON. Do not change what it gives.
 * @example valueAt(jsonOf(response), ['@id'])
 */
export function jsonOf(response: WithParsedBody): Json | undefined {
  const { text, partial } = response.body;
  if (partial) return undefined;
  // Not enumerable, so that a copy of the response leaves it behind.
  if (response[PARSED]?.text !== text)
    Object.defineProperty(response, PARSED, {
      value: { text, value: tryParseJson(text) },
      configurable: true,
    });
  return response[PARSED]?.value;
}

const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: ' ' }));

/** Names an HTML page by its title, to stand in for its markup. Nothing for any other body. */
export function describeHtmlPage({ headers, body: { text } }: HttpResponse): string | undefined {
  const isHtml =
    /<!doctype html|<html[\s>]/i.test(text.slice(0, 2000)) || mediaTypeOf(headers) === 'text/html';
  if (!isHtml || !text.trimStart().startsWith('<')) return undefined;
  const [, markup = ''] =
    /<title[^<>]*>([^<]*)<\/title>/i.exec(text) ?? /<h1[^<>]*>([^<]*)<\/h1>/i.exec(text) ?? [];
  const title = visibleText(markup);
  return title ? `an HTML page titled "${title}"` : 'an HTML page';
}

/** What a reader sees of markup: no tags, scripts or styles, and single spaces. */
export function visibleText(markup: string): string {
  return markup
    .replace(/<(script|style)\b[^]*?(?:<\/\1>|$)|<!--[^]*?(?:-->|$)|<[/!a-z][^<>]*>/gi, '')
    .replace(/&(#x[\da-f]{1,5}|#\d{1,6}|[a-z]+);/gi, (entity, name: string) =>
      name.startsWith('#')
        ? String.fromCodePoint(Number(`0${name.slice(1)}`))
        : (ENTITIES.get(name) ?? entity),
    )
    .replace(/\s+/g, ' ')
    .trim();
}

const PARTIAL_BODIES = {
  binary: 'a binary body',
  cut: 'a body that was cut short',
  omitted: 'a body that was not kept',
};

/** Why a body cannot be read as `format`. `problem` is what a parser said of it. */
export function unreadableBody(response: HttpResponse, format: string, problem?: string): Mismatch {
  const { status, headers, body } = response;
  const page = describeHtmlPage(response);
  const instead =
    (page && `status ${status} with ${page}`) ??
    (body.partial && PARTIAL_BODIES[body.partial]) ??
    (body.text.trim() === '' ? `status ${status} with an empty body` : undefined);
  if (instead !== undefined) return { path: [], message: `expected ${format}, got ${instead}` };
  const mediaType = mediaTypeOf(headers);
  const message =
    problem !== undefined
      ? `the body is not valid ${format}: ${problem}`
      : isJsonMediaType(mediaType) || mediaType === ''
        ? `the body is not valid ${format}`
        : `expected ${format}, got ${mediaType}`;
  return { path: [], message, actual: body.text };
}
