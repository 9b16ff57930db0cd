import { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { stringify } from 'node:querystring';
import type { HeaderMap, HttpResponse } from '../../../core/exchange.js';
import type { Content, LineVerdict, SpecResponse } from '../protocol.js';
import { Attempt } from './attempt.js';
import { Misuse, perform } from './channel.js';
import type { PactumRequest } from './pactum-internals.js';

/** One awaiting of a spec. With `retry`, it sends and checks more than once, and the last time counts. */
export interface Toss {
  number: number;
  line: number | undefined;
  as: string | undefined;
  expectsError: boolean;
  verdicts: LineVerdict[];
  /** Pactum takes whatever its sender throws for a network error, which a test may expect or retry. */
  refusal?: Error;
  networkError?: Error | undefined;
}

export const identities = new WeakMap<object, string>();
/** The headers that a request had before Pactum added its defaults. */
export const ownHeaderNames = new WeakMap<object, string[]>();
export const tossOfRequest = new WeakMap<object, Toss>();
export const tossOfResponse = new WeakMap<object, Toss>();

/** Existing tests expect errors by Node's codes. */
const ERROR_CODES: [RegExp, string][] = [
  [/was refused/, 'ECONNREFUSED'],
  [/was closed/, 'ECONNRESET'],
  [/is unknown/, 'ENOTFOUND'],
  [/request timeout/, 'Timeout reached'],
];

let lastToss = 0;

export function createToss(line?: number, as?: string, expectsError = false): Toss {
  return { number: (lastToss += 1), line, as, expectsError, verdicts: [] };
}

/** Takes the place of Pactum's HTTP client: the worker's stage sends the request. */
export async function send(request: PactumRequest & { parse?: string }): Promise<IncomingMessage> {
  const toss = tossOfRequest.get(request) ?? createToss();
  const {
    response,
    base64,
    durationMs,
    error = '',
  } = await carry(request, toss).catch((refusal: unknown) => {
    toss.refusal = refusal as Error;
    throw refusal;
  });
  toss.networkError = undefined;
  if (!response) {
    const code = ERROR_CODES.find(([words]) => words.test(error))?.[1];
    toss.networkError = Object.assign(new Error(code ? `${error} (${code})` : error), { code });
    tossOfResponse.set(toss.networkError, toss);
    throw toss.networkError;
  }
  const { text } = response.body;
  const bytes = base64 === undefined ? Buffer.from(text) : Buffer.from(base64, 'base64');
  const message = messageOf(response, request.parse === 'json' ? JSON.parse(text) : bytes);
  // Pactum's own figure would include a login, and the way to the worker.
  Object.defineProperty(message, 'responseTime', {
    get: () => durationMs,
    set: () => undefined,
    enumerable: true,
  });
  tossOfResponse.set(message, toss);
  return message;
}

async function carry(request: PactumRequest, toss: Toss): Promise<SpecResponse> {
  Attempt.running('a spec');
  const own = ownHeaderNames.get(request);
  return perform('send', {
    spec: toss.number,
    line: toss.line,
    as: toss.as,
    expectsError: toss.expectsError,
    method: (request.method ?? 'GET').toUpperCase(),
    url: request.url,
    headers: headersOf(request),
    defaultHeaders: Object.keys(request.headers ?? {}).filter((name) => own?.includes(name) === false),
    content: contentOf(request),
    redirects: request.followRedirects ?? false,
    timeoutMs: request.timeout === 0 ? undefined : request.timeout,
  });
}

function headersOf({ headers = {}, core = {}, compression }: PactumRequest): HeaderMap {
  const { auth, ...others } = core;
  const [unsupported] = Object.keys(others);
  if (unsupported !== undefined)
    throw new Misuse(
      `\`withCore({ ${unsupported} })\` has no effect here, because Indenture sends the request`,
    );
  const written = Object.entries(headers).map(([name, value]): [string, string] => {
    if (value === undefined) throw new Misuse(`the value of the header ${name} is undefined`);
    return [
      name,
      [value]
        .flat()
        .map(String)
        .join(/^cookie$/i.test(name) ? '; ' : ', '),
    ];
  });
  return {
    ...(compression === true && { 'Accept-Encoding': 'gzip, deflate, br' }),
    ...(typeof auth === 'string' && { Authorization: `Basic ${Buffer.from(auth).toString('base64')}` }),
    ...Object.fromEntries(written),
  };
}

function contentOf({ form, data }: PactumRequest): Content | undefined {
  if (form) return { kind: 'form', text: stringify(form) };
  if (data === undefined || data === null || data === '') return undefined;
  if (data instanceof Uint8Array) return { kind: 'bytes', base64: Buffer.from(data).toString('base64') };
  return typeof data === 'string'
    ? { kind: 'text', text: data }
    : { kind: 'json', text: JSON.stringify(data) };
}

/** Pactum tells a response from a plain value by this class. */
function messageOf({ status, statusText, headers }: HttpResponse, body: unknown): IncomingMessage {
  const cookies = headers['set-cookie']?.split('\n');
  return Object.assign(new IncomingMessage(null as unknown as Socket), {
    statusCode: status,
    statusMessage: statusText,
    headers: { ...headers, ...(cookies && { 'set-cookie': cookies }) },
    complete: true,
    body,
  });
}
