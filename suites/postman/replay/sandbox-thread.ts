import { once } from 'node:events';
import { Worker as Thread } from 'node:worker_threads';
import type { Companion } from '../../companions.js';
import type { TurnScripts } from '../script-record.js';
import { UNKNOWN, type Change, type Question, type ScriptVerdict } from './protocol.js';

const TIME_TO_START_MS = 10_000;

export const startSandbox = (): SandboxThread => new SandboxThread();

/** Runs a collection's recorded scripts again, on a thread that can be ended when a changed response makes one loop. */
export class SandboxThread implements Companion {
  readonly #runs = new Map<readonly TurnScripts[], number>();
  #thread: Thread | undefined;

  async judge(
    turns: readonly TurnScripts[],
    changes: readonly Change[],
    limitMs: number,
  ): Promise<ScriptVerdict> {
    const known = this.#runs.get(turns);
    const question: Question = {
      run: known ?? this.#runs.size,
      turns: known === undefined ? turns : undefined,
      changes,
    };
    this.#runs.set(turns, question.run);
    const thread = (this.#thread ??= new Thread(new URL('main.js', import.meta.url)));
    const controller = new AbortController();
    const timer = setTimeout(
      () => controller.abort(),
      limitMs + (known === undefined ? TIME_TO_START_MS : 0),
    );
    try {
      thread.postMessage(question);
      const [verdict] = (await once(thread, 'message', { signal: controller.signal })) as [ScriptVerdict];
      return verdict;
    } catch {
      // Whatever the script did to its thread, Newman can still tell.
      await this.close();
      return UNKNOWN;
    } finally {
      clearTimeout(timer);
    }
  }

  async close(): Promise<void> {
    const thread = this.#thread;
    this.#thread = undefined;
    this.#runs.clear();
    await thread?.terminate();
  }
}
