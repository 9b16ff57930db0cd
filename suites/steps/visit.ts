import { UserError } from '../../core/errors.js';
import { headerOf, type Exchange, type HeaderMap } from '../../core/exchange.js';
import type { Variables } from '../../core/template.js';
import { Cookies } from '../http/cookies.js';
import type { OpenStream, OutgoingRequest } from '../http/transport.js';
import type { Stage } from '../stage/stage.js';
import { buildRequest, type RequestPlan } from './build-request.js';

const MAX_REDIRECTS = 10;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];

/** One person's use of the API during one test: who they are, and the cookies that they have been given. */
export class Visit {
  #cookies = new Cookies();

  private constructor(
    readonly stage: Stage,
    readonly signal: AbortSignal,
    readonly identity: HeaderMap,
  ) {}

  /** `as` names an identity of the config's `auth`; without it, nobody is logged in. */
  static async begin(stage: Stage, as: string | undefined, signal: AbortSignal): Promise<Visit> {
    const credentials = as === undefined ? undefined : await stage.credentialsOf(as, signal);
    const visit = new Visit(stage, signal, credentials?.headers ?? {});
    if (credentials?.session) await visit.#cookies.keep(credentials.session);
    return visit;
  }

  /** The same visit, cookies included, for requests that have a time limit of their own. */
  until(signal: AbortSignal): Visit {
    const visit = new Visit(this.stage, signal, this.identity);
    visit.#cookies = this.#cookies;
    return visit;
  }

  prepare(plan: RequestPlan, variables: Variables): OutgoingRequest {
    return buildRequest(plan, this.stage, variables, this.identity);
  }

  async send(request: OutgoingRequest): Promise<Exchange> {
    const exchange = await this.stage.send(this.#withCookies(request), this.signal);
    await this.#cookies.keep(exchange);
    return exchange;
  }

  open(request: OutgoingRequest): Promise<OpenStream> {
    return this.stage.open(this.#withCookies(request), this.signal);
  }

  /** Follows redirects as a browser does, and tells `onHop` each response that it goes on from. */
  async follow(request: OutgoingRequest, onHop: (exchange: Exchange) => void): Promise<Exchange> {
    for (let [next, hops] = [request, 0]; ; hops += 1) {
      const exchange = await this.send(next);
      const { status = 0, headers: { location } = {} } = exchange.response ?? {};
      if (!REDIRECT_STATUSES.includes(status) || location === undefined) return exchange;
      onHop(exchange);
      if (hops === MAX_REDIRECTS)
        throw new RedirectRefused(`it was redirected more than ${MAX_REDIRECTS} times`);
      next = redirected(next, status, location);
    }
  }

  #withCookies(request: OutgoingRequest): OutgoingRequest {
    const cookies = this.#cookies.headerFor(request.url);
    if (cookies === '' || headerOf(request.headers, 'cookie') !== undefined) return request;
    return { ...request, headers: { ...request.headers, Cookie: cookies } };
  }
}

/** The API's fault, not the suite's. */
export class RedirectRefused extends UserError {}

function redirected(request: OutgoingRequest, status: number, location: string): OutgoingRequest {
  const url = URL.canParse(location, request.url) ? new URL(location, request.url) : undefined;
  if (url?.origin !== new URL(request.url).origin) {
    throw new RedirectRefused(
      `it was redirected to ${location}, and redirects are followed only on the same origin`,
    );
  }
  const becomesGet = status === 303 ? request.method !== 'HEAD' : status <= 302 && request.method === 'POST';
  if (!becomesGet) return { ...request, url: url.href };
  const headers = Object.entries(request.headers).filter(([name]) => !/^content-/i.test(name));
  return { method: 'GET', url: url.href, headers: Object.fromEntries(headers) };
}
