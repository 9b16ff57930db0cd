import type { TestContext } from './test-context.js';

export interface DescribeOptions {
  /** For `--tag`. */
  tags?: string | readonly string[];
  /** `true`, or the reason. */
  skip?: boolean | string;
  /** Such as `500ms`, `10s` or `2m`. It covers the hooks too. */
  timeout?: string;
  /** `false` for requests that break the OpenAPI contract on purpose. */
  contract?: boolean;
}

export interface TestOptions extends DescribeOptions {
  /** The id of a known bug: the test is expected to fail. */
  bug?: string | number;
}

export interface SuiteOptions extends DescribeOptions {
  /** The default is the file's name. */
  name?: string;
  /** `suite`: one reset, then the file's tests in order on one stage. */
  isolation?: 'test' | 'suite';
  /** Alice files that replace the config's. */
  fixtures?: string | readonly string[];
}

export type Body = (context: TestContext) => unknown;
export type Hook = (body: Body) => void;
export type HookKind = 'beforeAll' | 'afterAll' | 'beforeEach' | 'afterEach';

type Named<Options, Content> =
  [name: string, body: Content] | [name: string, options: Options, body: Content];

export interface TestFunction {
  (name: string, body: Body): void;
  (name: string, options: TestOptions, body: Body): void;
  /** A test that is listed and not run. */
  skip(...test: Named<TestOptions, Body>): void;
  /** A test that is expected to fail until the bug is fixed. */
  bug(id: string | number, ...test: Named<TestOptions, Body>): void;
  /** Settings for the whole file. */
  configure(options: SuiteOptions): void;
}

export interface Describe {
  (name: string, body: () => void): void;
  (name: string, options: DescribeOptions, body: () => void): void;
  skip(...group: Named<DescribeOptions, () => void>): void;
}

/** Takes what a file declares. The arguments are as the user wrote them, in JavaScript too. */
export interface Declarations {
  test(implied: object, given: unknown[]): void;
  describe(implied: object, given: unknown[]): void;
  hook(kind: HookKind, body: unknown): void;
  configure(options: unknown): void;
}

/** A global, because a CommonJS suite gets a copy of this module of its own. */
export const DECLARATIONS = Symbol.for('indenture.declarations');

export function declarations(): Declarations {
  const found = Reflect.get(globalThis, DECLARATIONS) as Declarations | undefined;
  if (found) return found;
  throw new Error('this file declares Indenture tests: run it with `indenture run`');
}
