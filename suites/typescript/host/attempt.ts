import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { LineVerdict } from '../protocol.js';
import { Misuse, tell, tellLater } from './channel.js';
import { lineIn, problemOf, relocate, siteIn } from './stack.js';

/** How long the timers and requests that a test leaves behind may take to show what they do. */
const TIME_TO_SETTLE_MS = 1000;

/** Its failures are in the log already. */
export class ChecksFailed extends Error {
  override readonly name = 'AssertionError';

  constructor(verdicts: readonly LineVerdict[]) {
    const failures = verdicts.flatMap((verdict) => verdict.failures);
    super(failures.map(({ path, message }) => (path === '' ? message : `${path}: ${message}`)).join('\n'));
  }
}

/** The request's exchange has failed the test already. */
export class NoResponse extends Error {}

const backgroundWork = (): number =>
  process.getActiveResourcesInfo().filter((kind) => /^(Timeout|FSReq)/.test(kind)).length;

/** One run of a test with its hooks, or the loading of a file: what it has begun and not yet finished. */
export class Attempt {
  static current: Attempt | undefined;

  /** Specs that were written and not sent, with where that was. */
  readonly unsent = new Map<object, Error>();
  /** Specs whose checks may yet get another try. */
  readonly retrying = new Set<object>();
  hasFailed = false;
  readonly #running = new Set<{ mark: Error; what: string }>();
  readonly #made = new WeakSet<object>();
  readonly #workBefore = backgroundWork();
  #isOver = false;

  constructor(
    readonly file: string,
    /** Absent while the file loads. */
    readonly baseUrl?: string,
    /** The longest that Pactum may pause or go on retrying. */
    readonly patienceMs = Infinity,
    readonly test?: object,
  ) {}

  static running(what: string): Attempt {
    if (Attempt.current?.baseUrl !== undefined) return Attempt.current;
    throw new Misuse(`${what} was used outside a test: put it in a test or a hook, and await it`);
  }

  lineOf(mark: Error | undefined): number | undefined {
    return lineIn(this.file, mark);
  }

  adopt(spec: object): void {
    this.#made.add(spec);
  }

  /** Whether the spec may be built up over several tests, as Pactum's BDD style does. */
  isShared(spec: object): boolean {
    return this.baseUrl === undefined || !this.#made.has(spec);
  }

  /** Runs something that the test must wait for. */
  async track<Result>(what: string, mark: Error, work: () => Promise<Result>): Promise<Result> {
    const entry = { what, mark };
    if (this.#isOver) this.#notAwaited(entry);
    this.#running.add(entry);
    try {
      return await work();
    } catch (error) {
      // By now the stack has none of the user's frames.
      if (error instanceof ChecksFailed || (error instanceof Error && !siteIn(this.file, error)))
        relocate(error, mark);
      throw error;
    } finally {
      this.#running.delete(entry);
    }
  }

  note(spec: number | undefined, verdicts: LineVerdict[]): void {
    this.hasFailed ||= verdicts.some(({ failures }) => failures.length > 0);
    // A replay that never ends is run again against the app, so nothing of it is missed.
    if (verdicts.length > 0) (this.patienceMs === 0 ? tellLater : tell)({ type: 'checks', spec, verdicts });
  }

  fail(thrown: unknown, isSetUp: boolean, prefix = ''): void {
    const isSlip =
      thrown instanceof Misuse || thrown instanceof ReferenceError || thrown instanceof SyntaxError;
    const isLogged = (thrown instanceof ChecksFailed || thrown instanceof NoResponse) && this.hasFailed;
    this.hasFailed = true;
    if (isLogged && !isSetUp) return;
    const problem = isLogged
      ? { message: `${prefix}a check failed`, line: this.lineOf(thrown) }
      : problemOf(thrown, this.file, prefix);
    tell({ type: 'problem', problem, isSetUp: isSetUp || isSlip });
  }

  /** Fails the test for what it did not wait for. Gives whether all of that has ended. */
  async settle(): Promise<boolean> {
    this.#isOver = true;
    for (const entry of this.#running) this.#notAwaited(entry);
    const deadline = performance.now() + TIME_TO_SETTLE_MS;
    await nextTurn();
    const isBusy = (): boolean => this.#running.size > 0 || backgroundWork() > this.#workBefore;
    while (isBusy() && performance.now() < deadline) {
      await sleep(1);
      // A timer counts as active until its turn is over.
      await nextTurn();
    }
    // Node tells of a rejection only once the turn is over.
    await nextTurn();
    for (const mark of this.unsent.values()) this.#notAwaited({ what: 'this spec', mark });
    return this.#running.size === 0;
  }

  /** After a failure, what was left undone is only its consequence. */
  #notAwaited({ what, mark }: { what: string; mark: Error }): void {
    if (this.hasFailed) return;
    const message = `${what} was never awaited, so the test did not wait for its checks: put \`await\` before it`;
    tell({ type: 'problem', problem: { ...problemOf(mark, this.file), message }, isSetUp: true });
  }
}
