import { STATUS_CODES } from 'node:http';
import { formatDuration } from '../../../core/duration.js';
import {
  headerOf,
  textBody,
  type Body,
  type Exchange,
  type FormPart,
  type HeaderMap,
  type HttpRequest,
  type HttpResponse,
} from '../../../core/exchange.js';
import { own, setOwn } from '../../../core/json.js';
import { plainText } from '../../../core/postman-parts.js';
import { explain } from '../../http/client.js';
import { BODY_TOO_LARGE, decodeBody } from '../../http/decode-body.js';
import type { Fault, Hop, Pair, RequestEvent, SdkRequest, SdkResponse } from './newman.js';

const UNREAD_BODY: Body = { text: '', size: 0, partial: 'omitted' };

/** What went over the wire for one request. Each redirect is an exchange, so that the contract judges true pairs. */
export function exchangesOf(event: RequestEvent, fault: Fault | null, timeoutMs: number): Exchange[] {
  const hops = event.history?.execution?.data?.filter(({ request }) => request) ?? [];
  const requestAt = (index: number): HttpRequest => requestOf(event.request, hops[index], index === 0);
  const redirects = hops.slice(0, -1).flatMap(({ response }, index): Exchange[] => {
    if (!response) return [];
    const { statusCode: status, headers } = response;
    const head = { status, statusText: STATUS_CODES[status] ?? '', headers: responseHeaders(headers ?? []) };
    return [{ request: requestAt(index), response: { ...head, body: UNREAD_BODY }, durationMs: 0 }];
  });
  const request = requestAt(Math.max(0, hops.length - 1));
  const { response } = event;
  const last: Exchange =
    response && !fault
      ? { request, response: responseOf(response), durationMs: response.responseTime }
      : { request, error: reasonOf(fault ?? {}, timeoutMs), durationMs: 0 };
  return [...redirects, last];
}

function reasonOf(fault: Fault, timeoutMs: number): string {
  const { code = '', message = 'no response came' } = fault;
  if (code.endsWith('TIMEDOUT')) return `no response came within ${formatDuration(timeoutMs)}`;
  if (message.includes('Maximum response size')) return BODY_TOO_LARGE;
  if (message === 'aborted') return 'the connection was closed before the whole body came';
  return explain(Object.assign(new Error(message), { code }));
}

function requestOf(request: SdkRequest, hop: Hop | undefined, isFirst: boolean): HttpRequest {
  const { method = request.method, href = request.url.toString(true), headers = [] } = hop?.request ?? {};
  const sent = {
    method,
    url: href,
    headers: headerMap(headers.length > 0 ? headers : request.headers.all()),
  };
  // Newman drops the body of a GET, and a redirect mostly does.
  const hasBody = headers.length === 0 ? isFirst : carriesBody(sent.headers);
  return hasBody ? { ...sent, ...contentOf(request) } : sent;
}

function carriesBody(headers: HeaderMap): boolean {
  return (
    headerOf(headers, 'transfer-encoding') !== undefined || Number(headerOf(headers, 'content-length')) > 0
  );
}

function contentOf({ body }: SdkRequest): Pick<HttpRequest, 'body' | 'parts'> {
  if (!body || body.disabled) return {};
  switch (body.mode) {
    case 'raw':
      return { body: textBody(plainText(body.raw)) };
    case 'urlencoded': {
      const pairs = enabled(body.urlencoded?.all()).map(({ key, value }): [string, string] => [
        key ?? '',
        plainText(value),
      ]);
      return { body: textBody(new URLSearchParams(pairs).toString()) };
    }
    case 'formdata':
      return {
        parts: enabled(body.formdata?.all()).map(({ key, value, type, src, contentType }): FormPart =>
          type === 'file'
            ? {
                name: key ?? '',
                file: plainText(src),
                contentType: contentType ?? 'application/octet-stream',
              }
            : { name: key ?? '', value: plainText(value) },
        ),
      };
    case 'graphql': {
      const { query, operationName, variables } = body.graphql ?? {};
      const start = JSON.stringify({ query, operationName }).slice(0, -1);
      // Newman puts the variables in as they are written, even where they are no JSON.
      const values = plainText(variables);
      return { body: textBody(values === '' ? `${start}}` : `${start},"variables":${values}}`) };
    }
    default:
      return body.mode === 'file' ? { body: UNREAD_BODY } : {};
  }
}

function responseOf({ code, status = '', headers: list, stream }: SdkResponse): HttpResponse {
  const headers = responseHeaders(list.all());
  const body = decodeBody(stream ?? Buffer.alloc(0), { ...headers, 'content-encoding': 'identity' });
  return { status: code, statusText: status, headers, body };
}

function responseHeaders(pairs: readonly Pair[]): HeaderMap {
  return headerMap(pairs.map(({ key, value }) => ({ key: key?.toLowerCase() ?? null, value })));
}

function headerMap(pairs: readonly Pair[]): HeaderMap {
  const headers: HeaderMap = {};
  for (const { key, value } of enabled(pairs)) {
    if (!key) continue;
    const earlier = own(headers, key);
    const separator = key === 'set-cookie' ? '\n' : /^cookie$/i.test(key) ? '; ' : ', ';
    setOwn(headers, key, (earlier === undefined ? '' : earlier + separator) + plainText(value));
  }
  return headers;
}

function enabled<Member extends Pair>(members: readonly Member[] = []): Member[] {
  return members.filter(({ disabled }) => !disabled);
}
