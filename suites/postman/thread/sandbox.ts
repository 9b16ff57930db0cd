import type { ScriptResult } from '../script-record.js';
import type { Fault } from './newman.js';

/** The little that is used of a context of postman-sandbox, which comes without types. */
export interface Sandbox {
  execute(
    event: { listen: string; script: { exec?: string | string[] } },
    options: { id: string; cursor: object; legacy: unknown; context: object },
    done: (fault: Fault | null, result?: ScriptResult) => void,
  ): void;
  dispatch(name: string, ...values: unknown[]): void;
  on(name: string, listener: (...values: unknown[]) => unknown): void;
  removeAllListeners(name: string): void;
  dispose(): void;
}
