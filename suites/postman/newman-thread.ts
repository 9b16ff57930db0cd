import { Worker as Thread } from 'node:worker_threads';
import { messageOf, UserError } from '../../core/errors.js';
import type { Companion } from '../companions.js';
import type { Answer, Order, Report, ThreadData } from './protocol.js';

export const startNewman = (): NewmanThread => new NewmanThread();

/**
 * Newman, on a thread of its own: collections run in parallel, a script that loops can be ended, and
 * a run without a collection never imports it.
 */
export class NewmanThread implements Companion {
  #running: Running | undefined = new Running();
  #last: Report | undefined;

  /** Gives the first report, or nothing once the signal is aborted. Throws where Newman itself fails. */
  async order(order: Order, signal: AbortSignal): Promise<Report | undefined> {
    // The run before may have been left at its first failure.
    if (this.#last?.type === 'exchange') await this.close();
    else if (this.#last?.next) this.#running?.wake({ type: 'abandon' });
    this.#running ??= new Running();
    this.#running.thread.postMessage(order);
    return this.#nextReport(signal);
  }

  /** Lets Newman go on, and gives its next report as `order` does. */
  answer(answer: Answer, signal: AbortSignal): Promise<Report | undefined> {
    this.#running?.wake(answer);
    return this.#nextReport(signal);
  }

  /** Ends whatever is running. The next order starts a new thread. */
  async close(): Promise<void> {
    const running = this.#running;
    this.#running = undefined;
    this.#last = undefined;
    await running?.thread.terminate();
  }

  async #nextReport(signal: AbortSignal): Promise<Report | undefined> {
    const event = await this.#running?.nextEvent(signal);
    if (event && event.type !== 'death') return (this.#last = event);
    await this.close();
    if (event) throw new UserError(`Newman stopped: ${event.reason}`);
    return undefined;
  }
}

type ThreadEvent = Report | { type: 'death'; reason: string };

class Running {
  readonly thread: Thread;
  readonly #hasAnswer = new Int32Array(new SharedArrayBuffer(4));
  readonly #events: ThreadEvent[] = [];
  #onEvent: (() => void) | undefined;

  constructor() {
    const workerData: ThreadData = { hasAnswer: this.#hasAnswer };
    const add = (event: ThreadEvent): void => {
      this.#events.push(event);
      this.#onEvent?.();
    };
    // Whatever Newman prints has not been through redaction.
    this.thread = new Thread(new URL('thread/main.js', import.meta.url), {
      workerData,
      stdout: true,
      stderr: true,
    })
      .on('message', add)
      .on('error', (error) => add({ type: 'death', reason: messageOf(error) }))
      .on('exit', (code) => add({ type: 'death', reason: `its thread ended with code ${code}` }));
    this.thread.stdout.resume();
    this.thread.stderr.resume();
  }

  wake(answer: Answer): void {
    this.thread.postMessage(answer);
    Atomics.store(this.#hasAnswer, 0, 1);
    Atomics.notify(this.#hasAnswer, 0);
  }

  nextEvent(signal: AbortSignal): Promise<ThreadEvent | undefined> {
    return new Promise((resolve) => {
      const settle = (): void => {
        this.#onEvent = undefined;
        signal.removeEventListener('abort', settle);
        resolve(signal.aborted ? undefined : this.#events.shift());
      };
      this.#onEvent = settle;
      signal.addEventListener('abort', settle);
      if (signal.aborted || this.#events.length > 0) settle();
    });
  }
}
