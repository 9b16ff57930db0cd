import { escape } from 'node:querystring';
import { textBody, type Body, type Exchange, type HeaderMap, type HttpRequest } from '../../core/exchange.js';
import { own, setOwn } from '../../core/json.js';
import type { PostmanRequest } from '../../core/postman-shapes.js';
import { decodeText } from '../../core/text-encoding.js';
import {
  bodyOf,
  headerFields,
  methodOf,
  pairsText,
  plainText,
  urlText,
  type Field,
} from '../../core/postman-parts.js';
import type { NewmanError, NewmanExecution, NewmanResponse } from './newman-shape.js';

export function errorText(error: NewmanError | null | undefined): string {
  if (typeof error === 'string') return error;
  return (
    plainText(error?.message) || plainText(error?.code) || plainText(error?.name) || 'no reason is given'
  );
}

export function exchangeOf({ request, response, requestError }: NewmanExecution): Exchange {
  const sent = httpRequestOf(request ?? {});
  if (!response?.code) return { request: sent, error: errorText(requestError), durationMs: 0 };
  const headers = headerMap(
    headerFields(response.header).map((field) => ({ ...field, name: field.name.toLowerCase() })),
  );
  return {
    request: sent,
    response: {
      status: response.code,
      statusText: response.status ?? '',
      headers,
      body: responseBody(response, headers),
    },
    durationMs: response.responseTime ?? 0,
  };
}

function httpRequestOf(request: PostmanRequest): HttpRequest {
  const sent = {
    method: methodOf(request),
    url: urlText(request.url),
    headers: headerMap(headerFields(request.header)),
  };
  const body = bodyOf(request);
  if (!body) return sent;
  if (body.kind === 'file') return { ...sent, body: { text: '', size: 0, partial: 'omitted' } };
  if ('text' in body) return { ...sent, body: textBody(body.text) };
  if (body.kind === 'urlencoded')
    return {
      ...sent,
      body: textBody(pairsText(body.fields, (text) => escape(Buffer.from(text).toString()))),
    };
  const parts = body.fields
    .filter(({ isDisabled }) => !isDisabled)
    .map(({ name, value, isFile }) =>
      isFile ? { name, file: value, contentType: 'application/octet-stream' } : { name, value },
    );
  return { ...sent, parts };
}

function headerMap(fields: readonly Field[]): HeaderMap {
  const headers: HeaderMap = {};
  for (const { name, value, isDisabled } of fields) {
    if (isDisabled) continue;
    const earlier = own(headers, name);
    const separator = name === 'set-cookie' ? '\n' : /^cookie$/i.test(name) ? '; ' : ', ';
    setOwn(headers, name, earlier === undefined ? value : earlier + separator + value);
  }
  return headers;
}

function responseBody({ stream, body, responseSize }: NewmanResponse, headers: HeaderMap): Body {
  if (!Array.isArray(stream?.data)) {
    if (typeof body === 'string') return textBody(body);
    return responseSize ? { text: '', size: responseSize, partial: 'omitted' } : textBody('');
  }
  const bytes = Buffer.from(stream.data as number[]);
  const type = own(headers, 'content-type') ?? '';
  const charset = /charset="?([\w-]+)/i.exec(type)?.[1];
  const isBinary =
    /^(image\/(?!svg)|audio|video|font|application\/(pdf|zip))/i.test(type) ||
    bytes.subarray(0, 1024).includes(0);
  if (isBinary && charset === undefined) return { text: '', size: bytes.length, partial: 'binary' };
  return { text: decodeText(bytes, charset), size: bytes.length };
}
