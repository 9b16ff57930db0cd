import { UserError } from '../core/errors.js';
import type { Exchange } from '../core/exchange.js';
import type { Check, Failure } from '../core/results.js';
import type { Verdict } from '../matchers/verdict.js';
import { LoginFailed, RunStopper } from './set-up-errors.js';

/** Where a check or a failure belongs. */
export interface Place {
  /** A position in the log's `exchanges`. */
  exchange?: number | undefined;
  line?: number | undefined;
}

/** What happened in one test. */
export class TestLog {
  readonly exchanges: Exchange[] = [];
  /** For each exchange, the line that sent it. */
  readonly exchangeLines: (number | undefined)[] = [];
  readonly checks: Check[] = [];
  readonly failures: Failure[] = [];
  /** The test did not get to try what it is about, so its failure is never a known bug. */
  isSetUpBroken = false;
  /** Set by a test that finds, as it runs, that it is skipped: the reason. A failure outweighs it. */
  skip: string | undefined;
  /** Tags that only running the test could give it. */
  readonly tags: string[] = [];

  get hasFailed(): boolean {
    return this.failures.length > 0;
  }

  /** Gives the exchange's position. One without a response fails the test. */
  record(exchange: Exchange, line?: number): number {
    this.exchangeLines.push(line);
    const position = this.exchanges.push(exchange) - 1;
    if (exchange.error !== undefined) this.fail(exchange.error, { exchange: position, line });
    return position;
  }

  /** Gives a function that forgets all that is written from now on. */
  checkpoint(): () => void {
    const lists = [this.exchanges, this.exchangeLines, this.checks, this.failures];
    const lengths = lists.map(({ length }) => length);
    return () => lists.forEach((list, index) => list.splice(lengths[index] ?? 0));
  }

  check(
    { description, failures }: Pick<Verdict, 'description' | 'failures'>,
    { exchange, line }: Place,
  ): void {
    const check = this.checks.push({ description, ok: failures.length === 0, exchange }) - 1;
    for (const failure of failures) this.failures.push({ ...failure, line, check, exchange });
  }

  /** A failure that is no mismatch. */
  fail(message: string, details: Place & { output?: string | undefined } = {}): void {
    this.failures.push({ path: '', message, ...details });
  }

  failSetUp(message: string, details?: Place & { output?: string | undefined }): void {
    this.isSetUpBroken = true;
    this.fail(message, details);
  }

  /** Notes a broken set-up. What is not the user's to mend, or must stop the run, is thrown on. */
  failOn(error: unknown, line?: number): void {
    if (!(error instanceof UserError) || error instanceof RunStopper) throw error;
    const exchange = error instanceof LoginFailed ? this.exchanges.push(error.exchange) - 1 : undefined;
    if (exchange !== undefined) this.exchangeLines.push(line);
    this.failSetUp(error.fix === undefined ? error.message : `${error.message}; ${error.fix}`, {
      line,
      exchange,
    });
  }
}
