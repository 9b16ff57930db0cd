import http, { type Agent, type IncomingMessage } from 'node:http';
import { StringDecoder } from 'node:string_decoder';
import { codeOf, messageOf } from '../../core/errors.js';
import {
  headerOf,
  mediaTypeOf,
  type Exchange,
  type HeaderMap,
  type HttpRequest,
} from '../../core/exchange.js';
import { BODY_TOO_LARGE, decodeBody, MAX_BODY_BYTES } from './decode-body.js';
import type { OpenStream, OutgoingRequest, Transport } from './transport.js';

/** Servers close idle connections from 2 s on. Closing ours first means that no request needs sending twice. */
const AGENT_OPTIONS = { keepAlive: true, timeout: 1000 };

export const CONNECTION_REFUSED = 'the connection was refused';

const NETWORK_ERRORS = new Map<string | undefined, string>([
  ['ECONNREFUSED', CONNECTION_REFUSED],
  ['ECONNRESET', 'the connection was closed before a response came'],
  ['EPIPE', 'the connection was closed while the request was being sent'],
  ['ENOTFOUND', 'the host name is unknown'],
]);

/** HTTP as the test wrote it: no retries, no redirects, and no headers of its own but `User-Agent`. */
export class HttpClient implements Transport {
  readonly #plain = new http.Agent(AGENT_OPTIONS);
  readonly #insecure: boolean;
  #secure: Agent | undefined;

  /** With `insecure`, any TLS certificate is accepted. */
  constructor({ insecure = false }: { insecure?: boolean | undefined } = {}) {
    this.#insecure = insecure;
  }

  async send(request: OutgoingRequest, signal: AbortSignal): Promise<Exchange> {
    return (await this.#start(request, signal, false)).read(() => false, Infinity);
  }

  open(request: OutgoingRequest, signal: AbortSignal): Promise<OpenStream> {
    return this.#start(request, signal, true);
  }

  /** Drops the open connections. The client stays usable. */
  close(): void {
    this.#plain.destroy();
    this.#secure?.destroy();
  }

  async #start(
    { payload, ...request }: OutgoingRequest,
    signal: AbortSignal,
    isStream: boolean,
  ): Promise<OpenStream> {
    const started = performance.now();
    const elapsed = (): number => Math.round((performance.now() - started) * 100) / 100;
    const failed = (error: unknown): Exchange => ({
      request,
      error: signal.aborted ? 'the test ended before the whole response came' : explain(error),
      durationMs: elapsed(),
    });
    try {
      const message = await this.#head(request, payload, signal);
      const headers = headersOf(message);
      const body = new BodyReader(message);
      const isEndless = mediaTypeOf(headers) === 'text/event-stream';
      return {
        read: async (isEnough, withinMs) => {
          try {
            // An event stream that the test does not look at would hold it up for ever.
            const bytes = await body.read(
              isStream ? isEnough : undefined,
              isEndless && !isStream ? 0 : withinMs,
            );
            const { statusCode: status = 0, statusMessage: statusText = '' } = message;
            const durationMs = elapsed();
            return {
              request,
              response: { status, statusText, headers, body: decodeBody(bytes, headers) },
              durationMs,
            };
          } catch (error) {
            return failed(error);
          }
        },
      };
    } catch (error) {
      const exchange = failed(error);
      return { read: () => Promise.resolve(exchange) };
    }
  }

  async #head(
    { method, url, headers, body }: HttpRequest,
    payload: Buffer | undefined,
    signal: AbortSignal,
  ): Promise<IncomingMessage> {
    const bytes = payload ?? (body && Buffer.from(body.text));
    // Node writes header values as Latin-1.
    const sent = Object.entries(headers).map(([name, value]) => [
      name,
      Buffer.from(value).toString('latin1'),
    ]);
    if (headerOf(headers, 'user-agent') === undefined) sent.push(['User-Agent', 'indenture']);
    if (bytes && headerOf(headers, 'content-length') === undefined)
      sent.push(['Content-Length', String(bytes.length)]);

    const https = url.startsWith('https:') ? (await import('node:https')).default : undefined;
    const agent = https
      ? (this.#secure ??= new https.Agent({
          ...AGENT_OPTIONS,
          ...(this.#insecure && { rejectUnauthorized: false }),
        }))
      : this.#plain;
    const options = { method, headers: Object.fromEntries(sent) as HeaderMap, agent };
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const outgoing = (https ?? http).request(url, options, resolve).on('error', reject);
      // Node's own `signal` option watches the request with a dozen listeners, which cost a tenth of it.
      const abort = (): void => void outgoing.destroy(signal.reason as Error);
      signal.addEventListener('abort', abort);
      outgoing.on('close', () => signal.removeEventListener('abort', abort)).end(bytes);
    });
  }
}

/** Collects a body from the moment that its head has come, whenever it is asked for. */
class BodyReader {
  readonly #message: IncomingMessage;
  readonly #chunks: Buffer[] = [];
  #size = 0;
  #error: Error | undefined;
  #onChange: (() => void) | undefined;

  constructor(message: IncomingMessage) {
    this.#message = message
      .on('data', (chunk: Buffer) => {
        this.#chunks.push(chunk);
        this.#size += chunk.length;
        if (this.#size > MAX_BODY_BYTES) this.#fail(BODY_TOO_LARGE);
        this.#onChange?.();
      })
      .on('error', () => this.#fail(`the connection was closed after ${this.#size} bytes of the body`))
      .on('end', () => this.#onChange?.());
  }

  read(isEnough: ((text: string) => boolean) | undefined, withinMs: number): Promise<Buffer> {
    const decoder = new StringDecoder();
    let [text, decoded] = ['', 0];
    const hasEnough = (): boolean => {
      if (!isEnough) return false;
      for (const chunk of this.#chunks.slice(decoded)) text += decoder.write(chunk);
      decoded = this.#chunks.length;
      return isEnough(text);
    };
    return new Promise((resolve, reject) => {
      const finish = (): void => {
        clearTimeout(timer);
        this.#onChange = undefined;
        if (this.#error) reject(this.#error);
        else resolve(Buffer.concat(this.#chunks));
        if (!this.#message.readableEnded) this.#message.destroy();
      };
      const timer = Number.isFinite(withinMs) ? setTimeout(finish, withinMs) : undefined;
      this.#onChange = () => {
        if (this.#error !== undefined || this.#message.readableEnded || hasEnough()) finish();
      };
      this.#onChange();
    });
  }

  #fail(reason: string): void {
    this.#error ??= new Error(reason);
    this.#message.destroy();
    this.#onChange?.();
  }
}

function headersOf({ headersDistinct }: IncomingMessage): HeaderMap {
  const joined = Object.entries(headersDistinct).map(([name, values = []]): [string, string] => {
    const value = values.join(name === 'set-cookie' ? '\n' : ', ');
    const asUtf8 = /[\x80-\xff]/.test(value) ? Buffer.from(value, 'latin1').toString() : value;
    return [name, asUtf8.includes('\uFFFD') ? value : asUtf8];
  });
  return Object.fromEntries(joined);
}

export function explain(error: unknown): string {
  const isProtocolError = codeOf(error)?.startsWith('HPE_') === true;
  return (
    NETWORK_ERRORS.get(codeOf(error)) ??
    (isProtocolError ? 'the answer is not valid HTTP: ' : '') + messageOf(error)
  );
}
