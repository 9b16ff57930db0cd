import { createParser, type EventSourceMessage } from 'eventsource-parser';
import { counted } from '../../core/counts.js';
import { formatDuration } from '../../core/duration.js';
import { headerOf, mediaTypeOf, type Exchange, type HttpResponse } from '../../core/exchange.js';
import { tryParseJson } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import type { Template, Variables } from '../../core/template.js';
import { optionsAt, verdictOf, type CompileContext } from '../../matchers/checks/check.js';
import { under, type Mismatches } from '../../matchers/mismatch.js';
import { compilePattern } from '../../matchers/pattern/compile.js';
import type { Verdict } from '../../matchers/verdict.js';
import type { OpenStream, OutgoingRequest } from '../http/transport.js';
import type { RequestPlan } from './build-request.js';

const EVENT_STREAM = 'text/event-stream';

export interface EventExpectation {
  event?: Template;
  id?: Template;
  data?: Template;
  contains?: Template;
}

export interface EventsSetting {
  /** The stream to open before the step's request. Without it, the step's response is the stream. */
  from: RequestPlan | undefined;
  withinMs: number;
  expected: EventExpectation[];
  /** Where the list of expected events stands. */
  origin: Path;
}

type EventMatcher = (event: EventSourceMessage, variables: Variables) => Mismatches;

/** Server-sent events that must come in this order. Others may come between them. */
export class EventsCheck {
  readonly from: RequestPlan | undefined;
  readonly withinMs: number;
  readonly #matchers: EventMatcher[];
  readonly #origin: Path;

  constructor({ from, withinMs, expected, origin }: EventsSetting, context: CompileContext) {
    this.from = from;
    this.withinMs = withinMs;
    this.#origin = origin;
    this.#matchers = expected.map((event, index) => compileEvent(event, [...origin, index], context));
  }

  /** Reads until every expected event has come or the time is up. */
  read(stream: OpenStream, variables: Variables): Promise<Exchange> {
    let [found, fed] = [0, 0];
    const parser = createParser({
      onEvent: (event) => {
        if (this.#matchers[found]?.(event, variables).length === 0) found += 1;
      },
    });
    return stream.read((text) => {
      parser.feed(text.slice(fed));
      fed = text.length;
      return found === this.#matchers.length;
    }, this.withinMs);
  }

  judge({ status, headers, body }: HttpResponse, variables: Variables): Verdict[] {
    const description = `${counted(this.#matchers.length, 'expected event')} ${this.#matchers.length === 1 ? 'arrives' : 'arrive, in order'}`;
    const verdict = (origin: Path, mismatches: Mismatches): Verdict[] => [
      verdictOf(description, origin, mismatches, 'events'),
    ];
    if (status !== 200 || mediaTypeOf(headers) !== EVENT_STREAM) {
      const message = `expected an event stream, got status ${status} with ${headerOf(headers, 'content-type') ?? 'no content type'}`;
      return verdict(this.#origin, [{ path: [], message }]);
    }
    const events: EventSourceMessage[] = [];
    createParser({ onEvent: (event) => events.push(event) }).feed(body.text);

    let next = 0;
    for (const [index, matcher] of this.#matchers.entries()) {
      const attempts = events.slice(next).map((event) => matcher(event, variables));
      const position = attempts.findIndex(({ length }) => length === 0);
      next += position + 1;
      if (position !== -1) continue;
      const came = `${counted(events.length, 'event')} came in all`;
      const missing = {
        path: [index],
        message: `this event did not come within ${formatDuration(this.withinMs)}; ${came}`,
      };
      const [closest = []] = attempts.sort((a, b) => a.length - b.length);
      return verdict([...this.#origin, index], [missing, ...under([index], closest)]);
    }
    return verdict(this.#origin, []);
  }
}

/** A default such as `Accept: application/ld+json` would ask for something else than a stream. */
export function acceptingEvents(request: OutgoingRequest): OutgoingRequest {
  const others = Object.entries(request.headers).filter(([name]) => name.toLowerCase() !== 'accept');
  return { ...request, headers: { ...Object.fromEntries(others), Accept: EVENT_STREAM } };
}

function compileEvent(expected: EventExpectation, origin: Path, context: CompileContext): EventMatcher {
  const parts = (['event', 'id', 'data', 'contains'] as const).flatMap((key): EventMatcher[] => {
    const template = expected[key];
    if (template === undefined) return [];
    const isText = key === 'event' || key === 'id';
    const pattern = compilePattern(
      template,
      optionsAt([...origin, key], context, { untyped: isText, open: key === 'contains' }),
    );
    if (key === 'event')
      return [({ event = 'message' }, variables) => under([key], pattern.match(event, variables))];
    if (key === 'id') return [({ id }, variables) => under([key], pattern.match(id, variables))];
    return [
      ({ data }, variables) => {
        const json = tryParseJson(data);
        return under(['data'], pattern.match(json === undefined ? data : json, variables));
      },
    ];
  });
  return (event, variables) => parts.flatMap((part) => part(event, variables));
}
