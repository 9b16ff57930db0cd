import channels = require('node:diagnostics_channel');
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

const LOOK_EVERY_MS = 25;
/** Between two looks, a process that has nothing to do uses less processor time than this. */
const IDLE_MICROSECONDS = 1500;
/** One quiet spell could be a busy machine's doing. */
const IDLE_LOOKS = 3;

/** The HTTP requests that this process has not finished answering. */
class OpenRequests {
  #slowestMs = 0;
  #connections = 0;
  #watch: NodeJS.Timeout | undefined;
  readonly #open = new Map<IncomingMessage, number>();

  constructor() {
    channels.subscribe('net.server.socket', (event) => {
      this.#connections += 1;
      (event as { socket: Socket }).socket.once('close', () => (this.#connections -= 1));
    });
    channels.subscribe('http.server.request.start', (event) => {
      const { request, response } = event as { request: IncomingMessage; response: ServerResponse };
      const started = performance.now();
      this.#open.set(request, started);
      response.once('close', () => {
        this.#open.delete(request);
        this.#slowestMs = Math.max(this.#slowestMs, performance.now() - started);
      });
    });
  }

  /** The longest that a request took since the last call. */
  takeSlowestMs(): number {
    const slowestMs = this.#slowestMs;
    this.#slowestMs = 0;
    return slowestMs;
  }

  /** Their clients see what they would see of a process that died. */
  dropAll(): void {
    for (const { socket } of this.#open.keys()) socket.destroy();
  }

  /**
   * A mutant that loses the call to `end` would otherwise cost a whole timeout. A request has stalled when
   * it is old, the process is idle, and it waits for no more timers, files or calls than it does now.
   */
  watchForStalls(stallMs: number, onStall: (request: string) => void): void {
    const waitingAtRest = this.#waitingFor();
    let [usage, idleLooks] = [process.cpuUsage(), 0];
    this.#watch = setInterval(() => {
      const { user, system } = process.cpuUsage(usage);
      usage = process.cpuUsage();
      const isIdle = user + system < IDLE_MICROSECONDS && this.#waitingFor() <= waitingAtRest;
      idleLooks = isIdle ? idleLooks + 1 : 0;
      const [oldest] = this.#open;
      if (!oldest || idleLooks < IDLE_LOOKS || performance.now() - oldest[1] < stallMs) return;
      const { method = '', url = '' } = oldest[0];
      onStall(`${method} ${url.replace(/\?.*/s, '')}`);
      this.dropAll();
    }, LOOK_EVERY_MS).unref();
  }

  stopWatching(): void {
    clearInterval(this.#watch);
  }

  #waitingFor(): number {
    const resources = process
      .getActiveResourcesInfo()
      .filter((name) => !/^(TCPServer|Pipe|TTY)Wrap$/.test(name));
    return resources.length - this.#connections;
  }
}

export = OpenRequests;
