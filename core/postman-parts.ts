import { isPlainObject, textOf, type Json } from './json.js';
import type {
  PostmanDescription,
  PostmanEntry,
  PostmanHeaders,
  PostmanRequest,
  PostmanUrl,
} from './postman-shapes.js';

/** A header, parameter, form field or variable, whichever of Postman's forms it had. */
export interface Field {
  name: string;
  value: string;
  description: string;
  isDisabled: boolean;
  isFile: boolean;
  isSecret: boolean;
}

export type RequestBody =
  { kind: 'raw' | 'graphql' | 'file'; text: string } | { kind: 'urlencoded' | 'formdata'; fields: Field[] };

type Maybe<Value> = Value | null | undefined;

export function plainText(value: unknown): string {
  return value === undefined || value === null ? '' : textOf(value as Json);
}

export function descriptionText(description: Maybe<PostmanDescription>): string {
  return (typeof description === 'string' ? description : description?.content) ?? '';
}

export function fieldsOf(entries: Maybe<readonly PostmanEntry[]>): Field[] {
  return (entries ?? []).map(({ key, value, type, src, description, disabled, enabled }) => ({
    name: plainText(key),
    value: plainText(type === 'file' ? (src ?? value) : value),
    description: descriptionText(description),
    isDisabled: disabled === true || enabled === false,
    isFile: type === 'file',
    isSecret: type === 'secret',
  }));
}

export function headerFields(headers: Maybe<PostmanHeaders>): Field[] {
  const entryOf = (line: string): PostmanEntry[] => {
    const [, key, value] = /^([^:]+): ?(.*)/.exec(line) ?? [];
    return key === undefined ? [] : [{ key, value }];
  };
  const items = typeof headers === 'string' ? headers.split('\n') : (headers ?? []);
  return fieldsOf(items.flatMap((item) => (typeof item === 'string' ? entryOf(item) : [item])));
}

export function requestOf(request: Maybe<PostmanRequest | string>): PostmanRequest {
  return typeof request === 'string' ? { url: request } : (request ?? {});
}

export function methodOf({ method }: PostmanRequest): string {
  return method?.toUpperCase() ?? 'GET';
}

export function urlText(url: Maybe<PostmanUrl>): string {
  if (typeof url === 'string') return url;
  if (url?.raw) return url.raw;
  const { protocol, host, port, path, query } = url ?? {};
  const segments = [path ?? []].flat().map((step) => plainText(isPlainObject(step) ? step.value : step));
  const parameters = pairsText(fieldsOf(query));
  return [
    protocol && `${protocol}://`,
    [host ?? []].flat().join('.'),
    port && `:${String(port)}`,
    segments.length > 0 && `/${segments.join('/').replace(/^\//, '')}`,
    parameters && `?${parameters}`,
  ]
    .filter(Boolean)
    .join('');
}

/** `a=1&b=2`, of the fields that are switched on. */
export function pairsText(fields: readonly Field[], encode = (text: string): string => text): string {
  return fields
    .filter(({ isDisabled }) => !isDisabled)
    .map(({ name, value }) => `${encode(name)}=${encode(value)}`)
    .join('&');
}

export function queryFields(url: Maybe<PostmanUrl>): Field[] {
  if (typeof url === 'object' && url?.query) return fieldsOf(url.query);
  const query = /\?([^#]*)/.exec(urlText(url))?.[1];
  return fieldsOf(Array.from(new URLSearchParams(query), ([key, value]) => ({ key, value })));
}

export function bodyOf({ body }: PostmanRequest): RequestBody | undefined {
  const found = typeof body === 'string' ? { kind: 'raw' as const, text: body } : bodyByMode(body ?? {});
  return ('text' in found ? found.text : found.fields).length > 0 ? found : undefined;
}

function bodyByMode(body: Exclude<PostmanRequest['body'], string | null | undefined>): RequestBody {
  const { mode, raw, urlencoded, formdata, graphql, file, disabled } = body;
  if (disabled) return { kind: 'raw', text: '' };
  switch (mode) {
    case 'urlencoded':
      return typeof urlencoded === 'string'
        ? { kind: 'raw', text: urlencoded }
        : { kind: mode, fields: fieldsOf(urlencoded) };
    case 'formdata':
      return { kind: mode, fields: fieldsOf(formdata) };
    case 'graphql':
      return { kind: mode, text: `${graphql?.query ?? ''}\n\n${plainText(graphql?.variables)}`.trim() };
    case 'file':
      return { kind: mode, text: (typeof file === 'string' ? file : file?.src) ?? '' };
    default:
      return { kind: 'raw', text: plainText(raw) };
  }
}
