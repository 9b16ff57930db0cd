import { fork, type ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { stripVTControlCharacters } from 'node:util';
import type { Janitor } from '../stage/janitor.js';
import { ProcessTree, TREE_VARIABLE } from '../stage/process-tree.js';
import {
  CHANNEL_DESCRIPTOR,
  type Answer,
  type FromHost,
  type Order,
  type Outcome,
  type Problem,
  type ToHost,
} from './protocol.js';

const KEPT_CHARACTERS = 8000;
const TIME_TO_ANSWER_MS = 500;
/** A child that lives on keeps the pipes open, so their end is not awaited for long. */
const TIME_TO_DRAIN_MS = 100;

export type Request = Extract<FromHost, { type: 'task' | 'question' | 'checks' | 'problem' }>;

export type Ending =
  | { status: 'done'; outcome: Outcome }
  | { status: 'died'; how: string }
  /** `isLooping` when it no longer gets to its event loop. */
  | { status: 'aborted'; isLooping: boolean };

/** The worker's end of a process in which users' files run. It follows one order at a time. */
export class HostProcess {
  readonly pid: number | undefined;
  /** What went wrong in users' code while no order was running. */
  readonly strays: Problem[] = [];
  readonly ready: Promise<void>;
  readonly #child: ChildProcess;
  readonly #channel: Socket;
  readonly #janitor: Janitor;
  readonly #tree: ProcessTree | undefined;
  readonly #ended: Promise<void>;
  #death: string | undefined;
  #printed = '';
  #onMessage: ((message: FromHost) => void) | undefined;
  #onDeath: ((how: string) => void) | undefined;

  constructor(folder: string, janitor: Janitor) {
    const mark = `${janitor.mark}/${randomUUID()}`;
    const child = fork(new URL('host/main.js', import.meta.url), {
      cwd: folder,
      env: { ...process.env, [TREE_VARIABLE]: mark },
      execArgv: [],
      detached: process.platform !== 'win32',
      stdio: ['ignore', 'pipe', 'pipe', 'pipe', 'ipc'],
    });
    this.#child = child;
    this.#channel = child.stdio[CHANNEL_DESCRIPTOR] as Socket;
    this.#janitor = janitor;
    this.pid = child.pid;
    this.#tree = child.pid === undefined ? undefined : new ProcessTree(child.pid, mark);
    janitor.watch(this);
    for (const stream of [child.stdout, child.stderr]) stream?.setEncoding('utf8').on('data', this.#keep);
    this.#ended = new Promise<string>((resolve) => {
      child.on('error', (error) => resolve(`could not be started (${error.message})`));
      child.on('exit', (code, signal) => {
        const how = code === null ? `was killed by ${signal ?? 'a signal'}` : `exited with code ${code}`;
        const timer = setTimeout(resolve, TIME_TO_DRAIN_MS, how);
        child.on('close', () => {
          clearTimeout(timer);
          resolve(how);
        });
      });
    }).then((how) => {
      this.#death = how;
      this.#onDeath?.(how);
    });
    this.ready = new Promise((resolve) => {
      void this.#ended.then(resolve);
      createInterface({ input: this.#channel, crlfDelay: Infinity })
        .on('error', () => undefined)
        .on('line', (line) => {
          // A process that is killed may leave half a line.
          const message = parseMessage(line);
          if (message?.type === 'ready') resolve();
          else if (message) this.#receive(message);
        });
    });
  }

  get isAlive(): boolean {
    return this.#death === undefined;
  }

  /** What it printed during the last order. */
  get printed(): string {
    const text = stripVTControlCharacters(this.#printed).trimEnd();
    // A line that has lost its start may hold half a secret, which masking would not know.
    return this.#printed.length === KEPT_CHARACTERS ? text.replace(/^.*/, '…') : text;
  }

  follow(order: Order, signal: AbortSignal, onRequest: (request: Request) => void): Promise<Ending> {
    this.#printed = '';
    return new Promise((resolve) => {
      let timer: NodeJS.Timeout | undefined;
      const end = (ending: Ending): void => {
        clearTimeout(timer);
        signal.removeEventListener('abort', probe);
        this.#onMessage = this.#onDeath = undefined;
        resolve(ending);
      };
      const probe = (): void => {
        timer = setTimeout(end, TIME_TO_ANSWER_MS, { status: 'aborted', isLooping: true });
        this.#send({ type: 'ping' });
      };
      this.#onDeath = (how) => end({ status: 'died', how });
      this.#onMessage = (message) => {
        if (message.type === 'outcome') end({ status: 'done', outcome: message.outcome });
        else if (message.type === 'pong') end({ status: 'aborted', isLooping: false });
        else onRequest(message as Request);
      };
      signal.addEventListener('abort', probe);
      if (this.#death !== undefined) end({ status: 'died', how: this.#death });
      else if (signal.aborted) end({ status: 'aborted', isLooping: false });
      else this.#send(order);
    });
  }

  answer(request: Extract<Request, { type: 'task' | 'question' }>, answer: Answer): void {
    if (request.type === 'task') this.#send({ type: 'answer', id: request.id, ...answer });
    else this.#channel.write(`${JSON.stringify(answer)}\n`);
  }

  /** Whether it keeps Indenture from exiting. */
  hold(isHeld: boolean): void {
    const { stdout, stderr, channel } = this.#child;
    for (const handle of [this.#child, channel, this.#channel, stdout as Socket, stderr as Socket])
      handle?.[isHeld ? 'ref' : 'unref']();
  }

  /** Nothing in it is worth a graceful end, and a loop would not allow one. */
  async stop(): Promise<void> {
    this.kill();
    await this.#ended;
    this.#janitor.forget(this);
  }

  kill(): void {
    this.#tree?.signal('SIGKILL');
  }

  #receive(message: FromHost): void {
    if (message.type === 'printed') this.#keep(message.text);
    else if (this.#onMessage) this.#onMessage(message);
    else if (message.type === 'problem') this.strays.push(message.problem);
    else if (message.type === 'task' || message.type === 'question')
      this.answer(message, { refusal: 'the test that this belongs to has ended' });
  }

  #send(message: ToHost): void {
    // If it cannot be reached, its death is on the way.
    this.#child.send(message, () => undefined);
  }

  readonly #keep = (text: string): void => {
    this.#printed = (this.#printed + text).slice(-KEPT_CHARACTERS);
  };
}

function parseMessage(line: string): FromHost | undefined {
  try {
    return JSON.parse(line) as FromHost;
  } catch {
    return undefined;
  }
}
