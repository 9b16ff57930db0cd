import { fork, type ChildProcess } from 'node:child_process';
import { on } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Janitor } from '../../../suites/stage/janitor.js';
import { ProcessTree, TREE_VARIABLE } from '../../../suites/stage/process-tree.js';
import { HOSTING_VARIABLE, type Hosting } from '../hosting.js';
import type { HostEvent } from './reporter.js';

const KEPT_CHARACTERS = 100_000;
const TIME_TO_DIE_MS = 2000;

/** Stryker with all its workers and their apps. Whatever they keep in temporary files lies in the janitor's folder. */
export class StrykerProcess {
  /** What Stryker has logged. */
  output = '';
  readonly pid: number | undefined;
  readonly #child: ChildProcess;
  readonly #tree: ProcessTree | undefined;
  readonly #ended = new AbortController();
  readonly #messages: AsyncIterable<[HostEvent]>;

  constructor(hosting: Hosting, janitor: Janitor, signal: AbortSignal) {
    const { folder, mark } = janitor;
    const temporary = { TMPDIR: folder, TMP: folder, TEMP: folder };
    const child = fork(new URL('main.js', import.meta.url), {
      env: {
        ...process.env,
        ...temporary,
        [HOSTING_VARIABLE]: JSON.stringify(hosting),
        [TREE_VARIABLE]: mark,
      },
      execArgv: [],
      detached: process.platform !== 'win32',
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    });
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding('utf8').on('data', (text: string) => {
        if (this.output.length < KEPT_CHARACTERS) this.output += text;
      });
    }
    const stop = (): void => this.#ended.abort();
    child.on('close', stop).on('error', stop);
    signal.addEventListener('abort', stop, { signal: this.#ended.signal });
    this.#messages = on(child, 'message', { signal: this.#ended.signal }) as AsyncIterable<[HostEvent]>;
    this.#child = child;
    this.pid = child.pid;
    this.#tree = child.pid === undefined ? undefined : new ProcessTree(child.pid, mark);
    janitor.watch(this);
  }

  /** Runs Stryker in the folder, and tells what happens, until it dies or the run is interrupted. */
  async *run(folder: string, configFile: string): AsyncGenerator<HostEvent> {
    try {
      for await (const [event] of this.#messages) {
        if (event.type === 'listening') this.#child.send({ folder, configFile });
        yield event;
      }
    } catch (error) {
      if (!this.#ended.signal.aborted) throw error;
    }
  }

  /** Nothing of theirs is worth an orderly end, but one that still ran could write into the folder as it is removed. */
  async stop(): Promise<void> {
    const deadline = performance.now() + TIME_TO_DIE_MS;
    do {
      this.kill();
      await sleep(5);
    } while (this.#tree?.members().length && performance.now() < deadline);
  }

  kill(): void {
    this.#tree?.signal('SIGKILL');
  }
}
