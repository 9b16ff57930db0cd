import type { spec } from 'pactum';

// The parts of Pactum 3 that its own types leave out.

export interface Pactum {
  spec: typeof spec;
}

export interface PactumRequest {
  method?: string;
  url: string;
  headers?: Record<string, unknown>;
  data?: unknown;
  form?: NodeJS.Dict<string>;
  core?: Record<string, unknown>;
  timeout?: number;
  followRedirects?: boolean | number;
  compression?: boolean;
  retryOptions?: { count?: unknown; delay?: unknown };
}

/** Has a field for each kind of expectation: a list of them, or one that is `null` until it is set. */
export interface Expect {
  [field: string]: unknown;
  errors: unknown[];
  validate: (this: Expect, request: unknown, response: object) => Promise<void>;
}

export interface Spec {
  _request: Partial<PactumRequest>;
  _expect: Expect;
  toss: (this: Spec) => Promise<unknown>;
}

export interface Tosser {
  spec: Spec;
  request: PactumRequest;
  setResponse: (this: Tosser) => Promise<void>;
}

/** By their paths in Pactum's `src`. */
export interface PactumModules {
  './exports/mock': { start: () => unknown };
  './config': { request: { baseUrl: string; timeout: number; retry: { count: number; delay: number } } };
  './helpers/helper': { sleep: (ms: number) => Promise<unknown> };
  './models/Spec': { prototype: Spec & Record<string, (this: Spec, ...given: unknown[]) => unknown> };
  './models/Tosser': { prototype: Tosser };
  './models/expect': { prototype: Expect; new (): Expect };
  './helpers/handler.runner': { spec: (name: unknown, data: unknown, spec: Spec) => unknown };
  './helpers/requestProcessor': { process: (...given: unknown[]) => PactumRequest };
  './helpers/utils': { printReqAndRes: () => void };
  './plugins/logger': { error: () => void };
}
