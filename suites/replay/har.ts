import { UserError } from '../../core/errors.js';
import { JsonDocument, looseObject, openObject } from '../../core/json-document.js';
import { tryParseJson, type Json } from '../../core/json.js';
import { checkShape } from '../../core/shape-check.js';
import { shape, type ValueOf } from '../../core/shape.js';
import type { SourceFile } from '../../core/source-file.js';
import type { ReportedPart, ReportedRequest } from './reported-request.js';

const { list, number, text } = shape;

const pairs = list(looseObject({ name: text(), value: text(), fileName: text(), contentType: text() }));
const entryShape = openObject(
  {
    _resourceType: shape.anything,
    request: openObject(
      {
        method: text(),
        url: text(),
        headers: pairs,
        postData: looseObject({ mimeType: text(), text: text(), params: pairs }),
      },
      ['method', 'url'],
    ),
    response: looseObject({
      status: number(),
      headers: pairs,
      content: looseObject({ mimeType: text(), text: text(), encoding: text() }),
    }),
  },
  ['request'],
);
type Entry = ValueOf<typeof entryShape>;
const harShape = openObject({ log: openObject({ entries: list(entryShape) }, ['entries']) }, ['log']);

const ASSET =
  /\.(m?js|css|map|png|jpe?g|gif|svg|webp|avif|ico|woff2?|[ot]tf|eot|mp[34]|webm|wasm|webmanifest)$/i;
const DATA_TYPE = /[/+](json|xml|csv)\b/;

export interface RecordedCall {
  request: ReportedRequest;
  /** 0 where no response came. */
  status: number;
  json: Json | undefined;
  location: string | undefined;
}

export const isHar = ({ text }: SourceFile): boolean => /^\s*\{\s*"log"\s*:/.test(text);

/** The calls to the API, in order: no assets, no preflights, and no other hosts. */
export function readHar(source: SourceFile): RecordedCall[] {
  const { entries } = checkShape(new JsonDocument(source), harShape).log;
  const overHttp = entries.filter(({ request: { url } }) => /^https?:/.test(url) && URL.canParse(url));
  const calls = overHttp.filter(isApiCall);
  const host = apiHostOf(calls, overHttp);
  if (host === undefined) {
    throw new UserError(`this HAR file has no API call among its ${entries.length} requests`, {
      fix: 'it was looked through for fetch and XHR requests, for those that send data, and for JSON, XML and CSV responses',
    });
  }
  return calls.filter((entry) => hostOf(entry) === host).map(callOf);
}

const hostOf = ({ request }: Entry): string => new URL(request.url).host;

function isApiCall({ _resourceType: kind, request: { method, url }, response }: Entry): boolean {
  const type = response?.content?.mimeType ?? '';
  if (method === 'OPTIONS' || kind === 'ping' || kind === 'websocket') return false;
  if (method !== 'GET') return true;
  if (ASSET.test(new URL(url).pathname) || /^image\/|html|manifest/.test(type))
    return (response?.status ?? 0) >= 500 && !ASSET.test(new URL(url).pathname);
  return kind === 'fetch' || kind === 'xhr' || DATA_TYPE.test(type);
}

/** Trackers can be the busiest hosts, so one that failed comes first, then one on the page's own site. */
function apiHostOf(calls: readonly Entry[], all: readonly Entry[]): string | undefined {
  const siteOf = (host: string): string => host.replace(/:\d+$/, '').split('.').slice(-2).join('.');
  const site = all[0] && siteOf(hostOf(all[0]));
  const weights = new Map<string, number>();
  for (const call of calls) {
    const host = hostOf(call);
    const hasFailed = (call.response?.status ?? 0) >= 500;
    weights.set(host, (weights.get(host) ?? (siteOf(host) === site ? 1e6 : 0)) + (hasFailed ? 1e3 : 1));
  }
  return [...weights].sort(([, one], [, other]) => other - one)[0]?.[0];
}

function callOf({ request: { method, url, headers = [], postData }, response }: Entry): RecordedCall {
  const { mimeType, text: sent, params } = postData ?? {};
  const fields = (params ?? []).map(({ name, value, fileName, contentType }): ReportedPart =>
    fileName
      ? { name: name ?? '', file: fileName, type: contentType ?? undefined }
      : { name: name ?? '', value: value ?? '' },
  );
  const isMultipart = mimeType?.startsWith('multipart/') === true;
  const asForm = new URLSearchParams(
    fields.map((field): [string, string] => [field.name, 'value' in field ? field.value : '']),
  ).toString();
  const pairsOf = headers.map(({ name, value }): [string, string] => [name ?? '', value ?? '']);
  const hasType = pairsOf.some(([name]) => name.toLowerCase() === 'content-type');
  const { text: received, encoding } = response?.content ?? {};
  return {
    request: {
      method: method.toUpperCase(),
      url,
      headers: mimeType && !hasType ? [...pairsOf, ['Content-Type', mimeType]] : pairsOf,
      body: sent || (isMultipart || asForm === '' ? undefined : asForm),
      parts: !sent && isMultipart ? fields : undefined,
      notes: [],
    },
    status: response?.status ?? 0,
    json: tryParseJson(
      encoding === 'base64' ? Buffer.from(received ?? '', 'base64').toString() : (received ?? ''),
    ),
    location: response?.headers?.find(({ name }) => name?.toLowerCase() === 'location')?.value ?? undefined,
  };
}
