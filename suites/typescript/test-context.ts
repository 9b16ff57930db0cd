import type { spec as pactumSpec } from 'pactum';

/** What a test and its hooks are given. */
export interface TestContext {
  /** Pactum's `spec`, aimed at this worker's app. */
  spec: typeof pactumSpec;
  /** A spec that is sent as an identity of the config's `auth`. */
  as: (identity: string) => ReturnType<typeof pactumSpec>;
  fixtures: Fixtures;
  db: Database;
  stubs: Stubs;
}

/** By name. Augment this interface to give your own fixtures their types. */
export interface Fixtures {
  readonly [name: string]: Fixture;
}

export interface Fixture {
  /** The primary key as stored. */
  readonly id: number | string;
  readonly [property: string]: unknown;
}

export interface Database {
  /**
   * Reads from the stage's database. Each `?` stands for a parameter.
   * @example db.query('SELECT state FROM ticket WHERE id = ?', id)
   */
  query(sql: string, ...parameters: unknown[]): Record<string, unknown>[];
}

export interface Stubs {
  readonly [name: string]: Stub;
}

export interface Stub {
  /** Puts replies in front of the config's, until the next reset. */
  reply(replies: StubReply | readonly StubReply[]): void;
  /** What it has received since the last reset. */
  calls(): StubCall[];
  /**
   * Checks for exactly these calls in this order, or for at least those under `includes`.
   * @example await stubs.payments.expectCalls(['POST /charges'], { eventually: '2s' })
   */
  expectCalls(
    calls: readonly CallPattern[] | { includes: readonly CallPattern[] },
    options?: { eventually?: string },
  ): Promise<void>;
}

export interface StubReply {
  when?: CallPattern;
  times?: number;
  status?: number;
  headers?: Record<string, string | number | boolean>;
  json?: unknown;
  body?: string;
  delay?: string;
  disconnect?: boolean;
}

/** A method and a path, such as `POST /charges`, or patterns for the parts of a call. */
export type CallPattern =
  | string
  | {
      request?: string;
      query?: Record<string, unknown>;
      headers?: Record<string, unknown>;
      json?: unknown;
      contains?: unknown;
      form?: Record<string, unknown>;
      text?: string;
    };

export interface StubCall {
  method: string;
  path: string;
  query: Record<string, string | string[]>;
  /** The names are in lower case. */
  headers: Record<string, string>;
  text: string;
  json?: unknown;
  form?: Record<string, string | string[]>;
}
