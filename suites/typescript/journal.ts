import type { Exchange } from '../../core/exchange.js';
import type { TestLog } from '../test-log.js';
import type { LineVerdict } from './protocol.js';

/** The last time that a spec was sent. */
export interface Sending {
  line: number | undefined;
  expectsError: boolean;
  /** With the redirects before the response, and the pages of a walk after it. */
  exchanges: Exchange[];
  /** The one that the spec's checks are about. */
  main?: Exchange;
}

/** What a test does, kept until it ends: specs overlap, and a retry replaces the attempt before it. */
export class Journal {
  readonly sendings = new Map<number, Sending>();
  readonly #checks: { spec: number | undefined; verdicts: LineVerdict[] }[] = [];
  readonly #failures: ((log: TestLog) => void)[] = [];

  check(spec: number | undefined, verdicts: LineVerdict[]): void {
    this.#checks.push({ spec, verdicts });
  }

  fail(write: (log: TestLog) => void): void {
    this.#failures.push(write);
  }

  writeTo(log: TestLog): void {
    const positions = new Map<number | undefined, number>();
    for (const [spec, { exchanges, main, line, expectsError }] of this.sendings) {
      for (const exchange of exchanges) {
        if (exchange === main) positions.set(spec, log.exchanges.length);
        if (expectsError && exchange === main) {
          log.exchanges.push(exchange);
          log.exchangeLines.push(line);
        } else {
          log.record(exchange, line);
        }
      }
    }
    for (const { spec, verdicts } of this.#checks)
      for (const verdict of verdicts)
        log.check(verdict, { exchange: positions.get(spec), line: verdict.line });
    for (const write of this.#failures) write(log);
  }
}
