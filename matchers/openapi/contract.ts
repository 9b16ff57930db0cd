import {
  headerOf,
  mediaTypeOf,
  type Exchange,
  type HttpRequest,
  type HttpResponse,
} from '../../core/exchange.js';
import type { Coverage } from '../../core/results.js';
import { failuresOf } from '../mismatch.js';
import { remembering } from '../remember.js';
import { describeHtmlPage } from '../response-body.js';
import type { Verdict } from '../verdict.js';
import { objectOf, type Documents } from './documents.js';
import { contentFor } from './media-types.js';
import { documentedStatus, readOperations, routesTo, type Operation, type Route } from './operations.js';
import { requestMismatches, type Validators } from './request.js';
import { responseFailures } from './response.js';
import { Schemas } from './schemas.js';
import { TextValues } from './text-values.js';

const ORIGIN = ['openapi'];

export interface ContractOptions {
  /** The path that the app is served under, if its contract's `servers` do not say so. */
  basePath?: string | undefined;
  /** The path at which the app serves the contract, which need not document itself. */
  ownPath?: string | undefined;
}

/** An OpenAPI contract, to hold exchanges against. */
export class Contract {
  readonly #operations: Operation[];
  readonly #validators: Validators & { documents: Documents };
  readonly #routesTo: (pathname: string) => Route[];
  readonly #ownPath: string | undefined;

  constructor(documents: Documents, { basePath = '', ownPath }: ContractOptions = {}) {
    this.#operations = readOperations(documents, basePath);
    this.#validators = { documents, schemas: new Schemas(documents), textValues: new TextValues(documents) };
    this.#routesTo = remembering((pathname) => routesTo(pathname, this.#operations));
    this.#ownPath = ownPath;
  }

  /**
   * Names the exchange's operation, and judges the response and, if it was accepted, the request.
   * @example contract.judge(exchange) // { operation: 'GET /events/{id}', verdicts: [{ failures: [], … }] }
   */
  judge({ request, response }: Exchange): { operation?: string; verdicts: Verdict[] } {
    if (!URL.canParse(request.url)) return { verdicts: [] };
    const { pathname } = new URL(request.url);
    const method = request.method.toUpperCase();
    const routes = this.#routesTo(pathname);
    const routeFor = (wanted: string): Route | undefined =>
      routes.find(({ operation }) => operation.method === wanted);
    const own = routeFor(method);
    const route = own ?? (method === 'HEAD' ? routeFor('GET') : undefined);
    // A HEAD that is judged as a GET does not cover it: no body was seen.
    const named = own && { operation: own.operation.name };
    if (!response) return { ...named, verdicts: [] };
    if (route) return { ...named, verdicts: this.#judgeRoute({ ...request, method }, response, route) };
    if (method === 'OPTIONS' || pathname === this.#ownPath) return { verdicts: [] };
    return { verdicts: [undocumented(method, response.status, routes)] };
  }

  /** How often each documented status of each operation was seen. */
  coverage(exchanges: Iterable<Exchange>): Coverage {
    const byName = new Map(this.#operations.map((operation) => [operation.name, operation]));
    const hits = new Map<string, number>();
    for (const { operation: name = '', response } of exchanges) {
      const operation = byName.get(name);
      const status = operation && response && documentedStatus(operation, response.status);
      if (status !== undefined) hits.set(`${status} ${name}`, (hits.get(`${status} ${name}`) ?? 0) + 1);
    }
    const operations = this.#operations.map(({ name, responses }) => ({
      operation: name,
      statuses: [...responses.keys()].map((status) => ({ status, hits: hits.get(`${status} ${name}`) ?? 0 })),
    }));
    return { operations };
  }

  #judgeRoute(request: HttpRequest, response: HttpResponse, route: Route): Verdict[] {
    const { operation } = route;
    const documented = operation.responses.get(documentedStatus(operation, response.status) ?? '');
    const failures = documented
      ? responseFailures(response, request.method, documented, this.#validators)
      : undocumentedStatus(request, response, operation);
    const verdicts = [
      { description: `The response keeps to the contract for ${operation.name}`, origin: ORIGIN, failures },
    ];
    if (response.status < 200 || response.status > 299) return verdicts;
    const broken = requestMismatches(request, route, this.#validators).map((mismatch) => ({
      ...mismatch,
      message: `the API accepted a request that breaks the contract: ${mismatch.message}`,
    }));
    const description = `The accepted request keeps to the contract for ${operation.name}`;
    return [...verdicts, { description, origin: ORIGIN, failures: failuresOf('request', broken) }];
  }
}

function undocumented(method: string, status: number, routes: Route[]): Verdict {
  if (status === 404 || status === 405)
    return {
      description: 'A request that the contract does not describe is refused',
      origin: ORIGIN,
      failures: [],
    };
  const known = [...new Set(routes.map(({ operation }) => operation.name))];
  const message =
    known.length === 0
      ? `the contract has no operation with this path, yet the API answered ${status}, not 404`
      : `the contract has no ${method} on this path, only ${known.join(', ')}, yet the API answered ${status}, not 405`;
  return {
    description: 'The contract describes this request',
    origin: ORIGIN,
    failures: [{ subject: 'request', path: '', message }],
  };
}

function undocumentedStatus(
  request: HttpRequest,
  response: HttpResponse,
  operation: Operation,
): Verdict['failures'] {
  if (operation.responses.size === 0 || refusesMediaType(request, response.status, operation)) return [];
  const page = describeHtmlPage(response);
  const message = `the contract does not list status ${response.status} for ${operation.name}${page === undefined ? '' : `; the body is ${page}`}`;
  const expected = [...operation.responses.keys()].join(' or ');
  return failuresOf('status', [{ path: [], message, expected, isPattern: true, actual: response.status }]);
}

/** Whether this is a 406 or 415 for a media type that the contract does not offer either. */
function refusesMediaType(
  { headers }: HttpRequest,
  status: number,
  { requestBody, responses }: Operation,
): boolean {
  if (status === 415) return !contentFor(objectOf(requestBody.content), mediaTypeOf(headers));
  if (status !== 406) return false;
  const accepted = Object.fromEntries(
    (headerOf(headers, 'accept') ?? '*/*').split(',').map((type) => [type, {}]),
  );
  const offered = [...responses].flatMap(([key, { content }]) =>
    key.startsWith('2') ? Object.keys(objectOf(content)) : [],
  );
  return !offered.some((type) => contentFor(accepted, type.replace(/;.*/s, '').toLowerCase()));
}
