import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { delimiter, join } from 'node:path';
import type { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import type { Janitor } from './janitor.js';
import { ProcessTree, TREE_VARIABLE } from './process-tree.js';

const KEPT_CHARACTERS = 16_000;
const SHOWN_LINES = 30;
const TIME_TO_STOP_MS = 2000;
/** A child that lives on keeps the pipes open, so their end is not awaited for long. */
const TIME_TO_DRAIN_MS = 100;

export interface ShellCommand {
  text: string;
  folder: string;
  env: Record<string, string>;
}

/** A shell command that runs, with its children and the tail of its output. */
export class ShellProcess {
  readonly pid: number | undefined;
  /** Settles once the process has ended and its last output has come. */
  readonly ended: Promise<void>;
  /** How it ended, such as "exited with code 1". Unset while it runs. */
  ending: string | undefined;
  succeeded = false;
  readonly #tree: ProcessTree | undefined;
  readonly #janitor: Janitor;
  readonly #input: Writable;
  #output = '';

  constructor({ text, folder, env }: ShellCommand, janitor: Janitor) {
    const mark = `${janitor.mark}/${randomUUID()}`;
    const child = spawn(text, {
      shell: true,
      cwd: folder,
      env: { ...withProjectTools({ ...process.env, ...env }, folder), [TREE_VARIABLE]: mark },
      // A group of its own can be stopped whole, and does not get the terminal's Ctrl-C.
      detached: process.platform !== 'win32',
      // Some servers stop when their input ends, so it is an open pipe.
      stdio: 'pipe',
    });
    for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', this.#keep);
    this.ended = new Promise((resolve) => {
      child.on('close', resolve);
      child.on('error', (error) => {
        this.ending = `could not be started (${error.message})`;
        resolve();
      });
      child.on('exit', (code, signal) => {
        this.succeeded = code === 0;
        this.ending = code === null ? `was killed by ${signal ?? 'a signal'}` : `exited with code ${code}`;
        setTimeout(resolve, TIME_TO_DRAIN_MS).unref();
      });
    });
    this.pid = child.pid;
    this.#input = child.stdin;
    this.#tree = child.pid === undefined ? undefined : new ProcessTree(child.pid, mark);
    this.#janitor = janitor;
    janitor.watch(this);
  }

  /** The last lines that it printed since `forgetOutput`. */
  get output(): string {
    const lines = stripVTControlCharacters(this.#output).trimEnd().split(/\r?\n/);
    // A line that has lost its start may hold half a secret, which masking would not know.
    if (this.#output.length === KEPT_CHARACTERS) lines[0] = '…';
    return lines.slice(-SHOWN_LINES).join('\n');
  }

  /** The ids of the process and its descendants, as far as they can be found. */
  get members(): number[] {
    return this.#tree?.members() ?? [];
  }

  /** For a command that must not wait for an answer to a question. */
  closeInput(): void {
    this.#input.destroy();
  }

  forgetOutput(): void {
    this.#output = '';
  }

  /** Asks the process and all its descendants to stop, and kills what does not. */
  async stop(): Promise<void> {
    this.#signal('SIGTERM');
    const deadline = performance.now() + TIME_TO_STOP_MS;
    const isRunning = (): boolean => this.ending === undefined || this.members.length > 0;
    while (isRunning() && performance.now() < deadline) await sleep(5);
    this.kill();
    await this.ended;
    this.#janitor.forget(this);
  }

  kill(): void {
    this.#signal('SIGKILL');
  }

  #signal(signal: 'SIGTERM' | 'SIGKILL'): void {
    // Windows finds a tree by its root alone, and soon gives an ended root's id to a stranger.
    if (process.platform !== 'win32' || this.ending === undefined) this.#tree?.signal(signal);
  }

  readonly #keep = (text: string): void => {
    this.#output = (this.#output + text).slice(-KEPT_CHARACTERS);
  };
}

/** Lets a command name the project's own tools, as an npm script can. */
function withProjectTools(env: NodeJS.ProcessEnv, folder: string): NodeJS.ProcessEnv {
  const name = Object.keys(env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
  const tools: string[] = [];
  for (let at = folder, last = ''; at !== last; [last, at] = [at, join(at, '..')]) {
    tools.push(join(at, 'node_modules', '.bin'));
  }
  return { ...env, [name]: [...tools, env[name]].join(delimiter) };
}
