import { setTimeout as sleep } from 'node:timers/promises';
import type { Settings } from '../../core/config-shape.js';
import { formatDuration, millisecondsOf } from '../../core/duration.js';
import type { Path } from '../../core/path.js';
import { HttpClient } from '../http/client.js';
import { RunStopper } from '../set-up-errors.js';
import type { Commands } from './commands.js';
import { listensOn } from './port-owner.js';
import { listeningOrigin } from './ports.js';
import type { ShellProcess } from './shell-process.js';

const DEFAULT_START_TIMEOUT = '60s';
/** A crash closes connections at once, but a wrapper such as npm takes a moment to follow. */
const TIME_TO_NOTICE_DEATH_MS = 1000;
const TIME_TO_LOSE_PORT_MS = 3000;

export interface Death {
  message: string;
  output: string;
}

interface Part {
  name: string;
  setting: Path;
  process: ShellProcess;
}

/** The processes of one stage: the API and its services. They start and stop together. */
export class App {
  /** Empty until it has started. */
  origin = '';
  readonly #settings: NonNullable<Settings['app']>;
  readonly #commands: Commands;
  readonly #port: number;
  #parts: Part[] = [];
  #hasProxy = false;
  #silentPorts = new Set<number>();

  constructor(settings: NonNullable<Settings['app']>, commands: Commands, port: number) {
    this.#settings = settings;
    this.#commands = commands;
    this.#port = port;
  }

  get isStarted(): boolean {
    return this.#parts.length > 0;
  }

  /** What the API printed since `forgetOutput`. */
  get output(): string {
    return this.#parts.at(-1)?.process.output ?? '';
  }

  forgetOutput(): void {
    this.#parts.at(-1)?.process.forgetOutput();
  }

  async start(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    if ((await listeningOrigin(this.#port)) !== undefined) throw this.#portTaken();
    for (const [name, command] of Object.entries(this.#settings.services ?? {})) {
      const PORT = String(this.#commands.addresses.servicePorts.get(name));
      this.#launch(`the service \`${name}\``, ['app', 'services', name], command, { PORT });
    }
    this.#silentPorts = new Set(this.#commands.addresses.servicePorts.values());
    this.#launch('the app', ['app', 'start'], this.#settings.start);
    await this.#untilReady(signal);
  }

  /** Only some services listen, so one is waited for when a test first calls on it. */
  async untilServing(url: string, signal: AbortSignal): Promise<void> {
    const port = Number(new URL(url).port);
    if (!this.#silentPorts.has(port)) return;
    while (!signal.aborted && !(await this.death(false)) && (await listeningOrigin(port)) === undefined)
      await sleep(10);
    this.#silentPorts.delete(port);
  }

  async stop(): Promise<void> {
    await Promise.all(this.#parts.splice(0).map(({ process }) => process.stop()));
  }

  /** Whether a process has died. After a lost connection it waits a moment, to tell a crash from a reset. */
  async death(hasLostConnection: boolean): Promise<Death | undefined> {
    const ended = (): Part | undefined => this.#parts.find(({ process }) => process.ending !== undefined);
    if (hasLostConnection) {
      const deadline = performance.now() + TIME_TO_NOTICE_DEATH_MS;
      do await sleep(25);
      while (!ended() && performance.now() < deadline && (await listeningOrigin(this.#port)) === undefined);
    }
    const part = ended();
    if (part) {
      await part.process.ended;
      return { message: `${part.name} ${part.process.ending ?? ''}`, output: part.process.output };
    }
    // A watcher such as nodemon outlives the server that it runs.
    const isDeaf = hasLostConnection && (await listeningOrigin(this.#port)) === undefined;
    return isDeaf ? { message: 'the app stopped accepting connections', output: this.output } : undefined;
  }

  #launch(name: string, setting: Path, command: string, env?: Record<string, string>): void {
    this.#parts.push({ name, setting, process: this.#commands.start(setting, command, env) });
  }

  async #untilReady(signal: AbortSignal): Promise<void> {
    const timeoutMs = millisecondsOf(this.#settings.timeout ?? DEFAULT_START_TIMEOUT);
    const started = performance.now();
    for (;;) {
      const waited = performance.now() - started;
      const obstacle = await this.#obstacle(signal, Math.max(1000, timeoutMs - waited));
      signal.throwIfAborted();
      await this.#refuseEarlyEnd();
      if (!obstacle) return;
      if (performance.now() - started > timeoutMs) {
        throw new RunStopper(
          `the app was not ready within ${formatDuration(timeoutMs)}: ${obstacle.reason}`,
          {
            position: this.#commands.config.file.positionOf(['app', obstacle.key]),
            output: this.output,
            fix: `${obstacle.fix}; if it only needs longer, raise \`app.timeout\``,
          },
        );
      }
      // Quick for an app that starts at once, and quiet in the log of one that does not.
      await sleep(Math.min(5 + waited / 50, 200));
    }
  }

  async #obstacle(
    signal: AbortSignal,
    withinMs: number,
  ): Promise<{ key: string; reason: string; fix: string } | undefined> {
    const origin = await listeningOrigin(this.#port);
    if (origin === undefined) {
      return {
        key: 'start',
        reason: `nothing listens on port ${this.#port}`,
        fix: 'make it listen on the port in $PORT',
      };
    }
    await this.#distrustStranger(signal);
    this.origin = origin;
    const { ready } = this.#settings;
    if (ready === undefined) return undefined;

    const client = new HttpClient();
    const giveUp = (): void => client.close();
    const timer = setTimeout(giveUp, withinMs);
    const { response } = await client.send({ method: 'GET', url: origin + ready, headers: {} }, signal);
    clearTimeout(timer);
    client.close();
    if (response && response.status < 400) return undefined;
    const reason = `GET ${ready} ${response ? `answers ${response.status}` : 'gets no answer'}`;
    return { key: 'ready', reason, fix: 'name a path that answers 2xx or 3xx without a login' };
  }

  /**
   * What listens may be another process that took the port first, and must get no request. It may also be
   * Docker, on the app's behalf. An app that has lost its port ends soon, so its staying alive decides.
   */
  async #distrustStranger(signal: AbortSignal): Promise<void> {
    const own = this.#parts.at(-1)?.process;
    if (!own || this.#hasProxy || listensOn(own.members, this.#port) !== false) return;
    const deadline = performance.now() + TIME_TO_LOSE_PORT_MS;
    while (own.ending === undefined && !signal.aborted && performance.now() < deadline) await sleep(25);
    this.#hasProxy = own.ending === undefined;
    if (this.#hasProxy) return;
    await own.ended;
    throw this.#portTaken(own.output);
  }

  #portTaken(output?: string): RunStopper {
    return new RunStopper(`another process has taken the app's port ${this.#port}`, {
      output,
      fix: 'run again: each run picks a free one',
    });
  }

  async #refuseEarlyEnd(): Promise<void> {
    const part = this.#parts.find(({ process }) => process.ending !== undefined);
    if (!part) return;
    await part.process.ended;
    throw new RunStopper(`${part.name} ${part.process.ending ?? ''} while the stage was starting`, {
      position: this.#commands.config.file.positionOf(part.setting),
      output: part.process.output,
      fix: part.process.succeeded ? 'the command must keep running in the foreground' : undefined,
    });
  }
}
