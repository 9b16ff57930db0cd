import { inspect } from 'node:util';
import type { Context } from 'node:vm';

/** Each global with its value, and that value as text, which also shows a change made inside it. */
export type Globals = ReadonlyMap<string, { value: unknown; text: string }>;

const IN_FULL = { depth: 20, maxArrayLength: null, maxStringLength: null, customInspect: false };

/** What scripts assign without declaring it. It stays in the sandbox for all later scripts. */
export class ScriptGlobals {
  readonly #context: Context;
  readonly #builtIn: Set<string>;

  constructor(context: Context) {
    this.#context = context;
    this.#builtIn = new Set(Object.keys(context));
  }

  read(): Globals {
    return new Map(
      this.#names().map((name) => {
        const value: unknown = this.#context[name];
        return [name, { value, text: inspect(value, IN_FULL) }];
      }),
    );
  }

  /** False where a script has since changed one of the values in place. */
  restore(globals: Globals): boolean {
    for (const name of this.#names()) Reflect.deleteProperty(this.#context, name);
    for (const [name, { value }] of globals) this.#context[name] = value;
    return this.areAsIn(globals);
  }

  areAsIn(globals: Globals): boolean {
    const now = this.read();
    return (
      now.size === globals.size && [...now].every(([name, { text }]) => globals.get(name)?.text === text)
    );
  }

  #names(): string[] {
    return Object.keys(this.#context).filter((name) => !this.#builtIn.has(name));
  }
}
