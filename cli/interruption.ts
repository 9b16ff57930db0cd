import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** npm passes the terminal's Ctrl-C on, so one press can arrive twice. */
const SAME_PRESS_MS = 500;

/** Turns Ctrl-C and SIGTERM into an orderly stop. A second one ends the process at once. */
export class Interruption {
  /** As a shell reports it: 128 and the signal's number. Unset until a signal comes. */
  exitCode: number | undefined;
  readonly #controller = new AbortController();
  #firstAt = 0;

  constructor() {
    for (const name of SIGNALS) process.on(name, () => this.#handle(name));
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  #handle(name: (typeof SIGNALS)[number]): void {
    if (this.exitCode !== undefined) {
      if (performance.now() - this.#firstAt > SAME_PRESS_MS) process.exit(this.exitCode);
      return;
    }
    this.exitCode = 128 + constants.signals[name];
    this.#firstAt = performance.now();
    this.#controller.abort(new Error(`it was interrupted by ${name}`));
  }
}
