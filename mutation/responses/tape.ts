import type { Exchange } from '../../core/exchange.js';
import { stringifyJson, type Json } from '../../core/json.js';
import type { OutgoingRequest } from '../../suites/http/transport.js';
import type { Stage } from '../../suites/stage/stage.js';
import type { TestLog } from '../../suites/test-log.js';
import { stageWith } from './stage-with.js';

/** Gives the exchange as the test is to see it. */
export type Alteration = (exchange: Exchange) => Exchange;

interface Entry {
  value: unknown;
  /** How far the log had come. A question asked again at the same point is a further attempt. */
  point: string;
  /** Counts all answers of the tape. */
  number: number;
}

/** All that one test asked its stage, and the answers. */
export class Tape {
  readonly #stage: Stage;
  readonly #entries = new Map<string, Entry[]>();
  #count = 0;

  constructor(stage: Stage) {
    this.#stage = stageWith(stage, {});
  }

  /** A stage that notes every answer of the real one. `onRequest` hears of each exchange. */
  recording(log: TestLog, onExchange: (exchange: Exchange) => void): Stage {
    const stage = this.#stage;
    const note = <Value>(key: string, value: Value, isRepeatable = true): Value => {
      const entries = this.#entries.get(key) ?? [];
      const point = `${log.exchanges.length} ${log.checks.length}`;
      if (isRepeatable && entries.at(-1)?.point === point) entries.pop();
      this.#entries.set(key, [...entries, { value, point, number: (this.#count += 1) }]);
      return value;
    };
    const noteExchange = (request: OutgoingRequest, exchange: Exchange): Exchange => {
      onExchange(exchange);
      return note(keyOf(request), exchange, false);
    };
    return stageWith(stage, {
      send: async (request, signal) => noteExchange(request, await stage.send(request, signal)),
      open: async (request, signal) => {
        const stream = await stage.open(request, signal);
        let exchange: Promise<Exchange> | undefined;
        return {
          read: (...until) =>
            (exchange ??= stream.read(...until).then((read) => noteExchange(request, read))),
        };
      },
      query: (sql, parameters) => note(queryKey(sql, parameters), stage.query(sql, parameters)),
      fixture: (name) => note(`fixture ${name}`, stage.fixture(name)),
      credentialsOf: async (name, signal) => note(`login ${name}`, await stage.credentialsOf(name, signal)),
      stubs: {
        reply: (name, replies) => stage.stubs.reply(name, replies),
        calls: (name) => note(`calls ${name}`, [...stage.stubs.calls(name)]),
      },
    });
  }

  /** Forgets the exchanges of attempts that the test gave up, so that a replay has nothing to wait for. */
  keepOnly(exchanges: readonly Exchange[]): void {
    const kept = new Set<unknown>(exchanges);
    for (const [key, entries] of this.#entries) {
      if (isRequest(key))
        this.#entries.set(
          key,
          entries.filter(({ value }) => kept.has(value)),
        );
    }
  }

  play(alter: Alteration): Playback {
    return new Playback(this.#stage, this.#entries, alter);
  }
}

/** One run of a test against its tape. */
export class Playback {
  readonly stage: Stage;
  readonly #entries: ReadonlyMap<string, Entry[]>;
  readonly #asked = new Map<string, number>();
  #wasAskedTooMuch = false;
  #latestWrite = 0;

  constructor(recorded: Stage, entries: ReadonlyMap<string, Entry[]>, alter: Alteration) {
    this.#entries = entries;
    const exchangeFor = (request: OutgoingRequest): Exchange => {
      const exchange = this.#next(keyOf(request)) as Exchange | undefined;
      return exchange ? alter(exchange) : { request, error: 'this request was not recorded', durationMs: 0 };
    };
    this.stage = stageWith(recorded, {
      send: (request) => Promise.resolve(exchangeFor(request)),
      open: (request) => {
        const exchange = exchangeFor(request);
        return Promise.resolve({ read: () => Promise.resolve(exchange) });
      },
      query: (sql, parameters) =>
        (this.#next(queryKey(sql, parameters)) as ReturnType<Stage['query']> | undefined) ?? [],
      fixture: (name) => (this.#next(`fixture ${name}`) as ReturnType<Stage['fixture']> | undefined) ?? {},
      credentialsOf: (name) =>
        Promise.resolve(
          (this.#next(`login ${name}`) as Awaited<ReturnType<Stage['credentialsOf']>> | undefined) ?? {
            headers: {},
          },
        ),
      stubs: {
        reply: () => undefined,
        calls: (name) =>
          (this.#next(`calls ${name}`) as ReturnType<Stage['stubs']['calls']> | undefined) ?? [],
      },
    });
  }

  /** Whether the test did something else than was recorded, so that only the app can tell what follows. */
  hasDiverged(hasFailed: boolean): boolean {
    if (this.#wasAskedTooMuch || hasFailed) return this.#wasAskedTooMuch;
    // The later answers stem from a write that this run left out.
    return [...this.#entries].some(
      ([key, { length }]) => isWrite(key) && (this.#asked.get(key) ?? 0) < length,
    );
  }

  #next(key: string): unknown {
    const entries = this.#entries.get(key) ?? [];
    const position = this.#asked.get(key) ?? 0;
    this.#asked.set(key, position + 1);
    // Who looks again, as a test that polls does, sees the same.
    const entry = entries[position] ?? (isWrite(key) ? undefined : entries.at(-1));
    if (entry && isWrite(key)) this.#latestWrite = Math.max(this.#latestWrite, entry.number);
    // What was read before a write says nothing about the time after it.
    const isStale = !isWrite(key) && !isLasting(key) && (entry?.number ?? 0) < this.#latestWrite;
    this.#wasAskedTooMuch ||= entry === undefined || isStale;
    return entry?.value;
  }
}

const isRequest = (key: string): boolean => key.startsWith('request ');
const isLasting = (key: string): boolean => /^(fixture|login) /.test(key);
const isWrite = (key: string): boolean => isRequest(key) && !/^request (GET|HEAD|OPTIONS) /.test(key);

function keyOf({ method, url, headers, body, parts }: OutgoingRequest): string {
  // A multipart boundary is new each time.
  const sent = JSON.stringify([headers, parts]).replace(/boundary=[^"]*/, '');
  return `request ${method} ${url} ${sent} ${body?.text ?? ''}`;
}

const queryKey = (sql: string, parameters: readonly Json[]): string =>
  `query ${sql} ${stringifyJson([...parameters])}`;
