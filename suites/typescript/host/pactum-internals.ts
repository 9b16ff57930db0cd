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

interface E2E {
  steps: unknown[];
  step: (this: E2E, ...given: unknown[]) => { bail: boolean };
}

interface Fuzz {
  onSwagger: (this: Fuzz, ...given: unknown[]) => unknown;
  toss: (this: Fuzz) => Promise<unknown>;
}

/** By their paths in Pactum's `src`. */
export interface PactumModules {
  './exports/mock': { start: () => unknown };
  './config': {
    request: { baseUrl: string; timeout: number; retry: { count: number; delay: number } };
    snapshot: { dir: string };
  };
  './helpers/file.utils': {
    getSnapshotFile: (name: string, json: unknown) => unknown;
    saveSnapshot: (name: string, json: unknown) => void;
  };
  './models/E2E': { prototype: E2E };
  './models/Fuzz': { prototype: Fuzz };
  './helpers/helper': { sleep: (ms: number) => Promise<unknown> };
  './models/Spec': { prototype: Spec & Record<string, (this: Spec, ...given: unknown[]) => unknown> };
  './models/Tosser': { prototype: Tosser };
  './models/expect': { prototype: Expect; new (): Expect };
  './helpers/handler.runner': { spec: (name: unknown, data: unknown, spec: Spec) => unknown };
  './helpers/requestProcessor': { process: (request: PactumRequest, ...rest: unknown[]) => PactumRequest };
  './helpers/utils': { printReqAndRes: () => void };
  './plugins/logger': { error: () => void };
}

export type Internal = <Name extends keyof PactumModules>(name: Name) => PactumModules[Name];

/** The functions that are replaced. Were one renamed, Pactum would go on without ours, and nothing would say so. */
export function hasKnownParts(internal: Internal): boolean {
  return [
    internal('./exports/mock').start,
    internal('./helpers/file.utils').getSnapshotFile,
    internal('./helpers/file.utils').saveSnapshot,
    internal('./helpers/handler.runner').spec,
    internal('./helpers/helper').sleep,
    internal('./helpers/requestProcessor').process,
    internal('./helpers/utils').printReqAndRes,
    internal('./models/E2E').prototype.step,
    internal('./models/expect').prototype.validate,
    internal('./models/Fuzz').prototype.onSwagger,
    internal('./models/Fuzz').prototype.toss,
    internal('./models/Spec').prototype.toss,
    internal('./models/Tosser').prototype.setResponse,
  ].every((part) => typeof part === 'function');
}
