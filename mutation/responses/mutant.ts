import { STATUS_CODES } from 'node:http';
import { textBody, type Exchange, type HttpResponse } from '../../core/exchange.js';
import { bodyOf, type Target } from './bodies.js';
import { OPERATORS, type Operator } from './operators.js';
import { DROP, formatPlace, type Place } from './places.js';

/** The headers that say something about the resource. Those of transport and caching are not the API's promise. */
const MEANINGFUL_HEADERS = [
  'content-type',
  'location',
  'content-disposition',
  'content-range',
  'x-total-count',
  'allow',
];

export type Subject = 'status' | 'headers' | 'body';

/** One change at one place of the responses that one operation gives with one status. */
export interface Mutant {
  operation: string;
  status: number;
  subject: Subject;
  /** In `headers`, the header's name. */
  place: Place;
  operator: Operator;
}

const ID_SEGMENT =
  /(?<=\/)(\d+|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}|[\da-f]{24,}|[0-7][\dA-Z]{25})(?=[/.]|$)/gi;

/** The contract's name for the exchange's operation, or else its path with what looks like an id as `{id}`. */
export function operationOf({ operation, request: { method, url } }: Exchange): string {
  return operation ?? `${method} ${new URL(url).pathname.replace(ID_SEGMENT, '{id}')}`;
}

/** Every value of a response that can be wrong. */
export function* targetsOf(response: HttpResponse): Generator<Target & { subject: Subject }> {
  yield {
    subject: 'status',
    place: [],
    value: response.status,
    operators: [OPERATORS.statusOtherClass, OPERATORS.statusSameClass],
  };
  for (const name of MEANINGFUL_HEADERS) {
    const value = response.headers[name];
    if (value === undefined || (name === 'content-type' && response.body.size === 0)) continue;
    const changed = name === 'content-type' ? OPERATORS.contentType : OPERATORS.headerChanged;
    yield { subject: 'headers', place: [name], value, operators: [OPERATORS.headerDropped, changed] };
  }
  for (const target of bodyOf(response)?.targets() ?? []) yield { ...target, subject: 'body' };
}

/** The response with the mutant in it, or nothing where it would be the same. */
export function mutated(
  { subject, place, operator }: Mutant,
  response: HttpResponse,
): HttpResponse | undefined {
  if (subject === 'status') {
    const status = operator.change(response.status) as number;
    return { ...response, status, statusText: STATUS_CODES[status] ?? '' };
  }
  if (subject === 'headers') {
    const { [String(place[0])]: value, ...others } = response.headers;
    const changed = value === undefined ? undefined : operator.change(value);
    if (changed === undefined) return undefined;
    return {
      ...response,
      headers: changed === DROP ? others : { ...others, [String(place[0])]: changed as string },
    };
  }
  const text = bodyOf(response)?.changed(place, operator.change);
  if (text === undefined) return undefined;
  const [{ headers }, body] = [response, textBody(text)];
  const tellsSize = headers['content-length'] === String(response.body.size);
  return {
    ...response,
    body,
    headers: tellsSize ? { ...headers, 'content-length': String(body.size) } : headers,
  };
}

/** What the mutant changes, for the start of a sentence: "`price`", "the status". */
export function subjectOf({ subject, place }: Mutant): string {
  if (subject === 'status') return 'the status';
  if (subject === 'headers') return `the ${String(place[0])} header`;
  return place.length === 0 ? 'the body' : `\`${formatPlace(place)}\``;
}

/** Ends "… can be": "null", or for a status the one that it becomes. */
export function effectOf({ subject, status, operator }: Mutant): string {
  return subject === 'status' ? JSON.stringify(operator.change(status)) : operator.effect;
}
