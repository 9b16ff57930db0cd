import { types } from 'node:util';
import { isPlainObject } from '../../../core/json.js';
import type { Body, Declarations, HookKind } from '../declarations.js';
import type { Declared, Listing } from '../protocol.js';
import { Misuse } from './channel.js';
import { here, moduleOf, siteIn } from './stack.js';

/** All files, one file, or a `describe`. */
export class Scope {
  readonly hooks: { kind: HookKind; body: Body }[] = [];

  constructor(readonly declared?: Declared) {}
}

export interface RegisteredTest {
  declared: Declared;
  /** From the outside in. */
  scopes: Scope[];
  body: Body;
}

interface OpenFile {
  path: string;
  scopes: [Scope, ...Scope[]];
  tests: RegisteredTest[];
  settings: Declared[];
}

/** What the users' files declare as they load. */
export class Registry implements Declarations {
  readonly testsByFile = new Map<string, RegisteredTest[]>();
  /** Has the hooks of set-up modules, which hold for every file, as in Mocha. */
  readonly #root = new Scope();
  #file: OpenFile | undefined;

  async collect(path: string, load: () => Promise<unknown>): Promise<Listing> {
    const scope = new Scope();
    const file: OpenFile = { path, scopes: [scope], tests: [], settings: [] };
    this.#file = file;
    try {
      await load();
    } finally {
      this.#file = undefined;
    }
    if (file.tests.length === 0) this.#root.hooks.push(...scope.hooks);
    this.testsByFile.set(path, file.tests);
    const tests = file.tests.map(({ declared, scopes }) => ({
      ...declared,
      groups: scopes.flatMap((group) => group.declared ?? []),
    }));
    return { settings: file.settings, tests };
  }

  test(implied: object, given: unknown[]): void {
    const { tests, scopes } = this.#open('test');
    // In Mocha, a name alone is a test that is still to be written.
    const isPlanned = given.length === 1;
    const { declared, body } = isPlanned
      ? this.#read('test', { skip: true }, [...given, () => undefined])
      : this.#read('test', implied, given);
    tests.push({ declared, body, scopes: [this.#root, ...scopes] });
  }

  describe(implied: object, given: unknown[]): void {
    const { scopes } = this.#open('describe');
    const { declared, body } = this.#read('describe', implied, given);
    if (types.isAsyncFunction(body))
      throw new Misuse(
        'the function of a `describe` cannot be async: await in a hook, or at the top of the file',
      );
    // Mocha's way to set a group's timeout.
    const group = {
      timeout: (ms: number) => Object.assign(declared.options as object, { timeout: `${ms}ms` }),
      slow: () => undefined,
    };
    scopes.push(new Scope(declared));
    try {
      Reflect.apply(body, group, []);
    } finally {
      scopes.pop();
    }
  }

  hook(kind: HookKind, body: unknown): void {
    const { path, scopes } = this.#open(kind);
    if (typeof body !== 'function') throw new Misuse(`\`${kind}\` takes a function`);
    const isShared = scopes.length === 1 && (moduleOf(here()) ?? path) !== path;
    (isShared ? this.#root : scopes.at(-1))?.hooks.push({ kind, body: body as Body });
  }

  configure(options: unknown): void {
    const { settings, scopes } = this.#open('test.configure');
    if (scopes.length > 1)
      throw new Misuse('`test.configure` is for the whole file: call it outside `describe`');
    settings.push(this.#declared('', options ?? null));
  }

  #open(what: string): OpenFile {
    if (this.#file) return this.#file;
    throw new Misuse(`\`${what}\` must be called while its file loads, not in a test or a timer`);
  }

  #read(what: string, implied: object, [name, second, third]: unknown[]): { declared: Declared; body: Body } {
    // Jest takes a timeout after the function.
    const trailing = typeof third === 'number' ? { timeout: `${third}ms` } : (third ?? {});
    const [options, body] = typeof second === 'function' ? [trailing, second] : [second, third];
    if (
      typeof name !== 'string' ||
      name.trim() === '' ||
      !isPlainObject(options) ||
      typeof body !== 'function'
    )
      throw new Misuse(`\`${what}\` takes a name, options if there are any, and a function`);
    return { declared: this.#declared(name, { ...implied, ...options }), body: body as Body };
  }

  #declared(name: string, options: unknown): Declared {
    const { path } = this.#open(name);
    return { name, options, site: siteIn(path, here()) ?? { file: path, line: 1, column: 1 } };
  }
}
