import { createRequire } from 'node:module';
import type { PostmanAuth } from '../../../core/postman-shapes.js';
import type { Sandbox } from './sandbox.js';

// Newman comes without types. These name the little that is used of it and of postman-runtime.

export interface Pair {
  key: string | null;
  value: unknown;
  disabled?: boolean;
}

interface List<Member> {
  all(): Member[];
}

export interface SdkRequest {
  method: string;
  url: { toString(forceProtocol?: boolean): string };
  headers: List<Pair>;
  auth?: { toJSON(): PostmanAuth };
  body?: {
    mode?: string;
    disabled?: boolean;
    raw?: unknown;
    urlencoded?: List<Pair>;
    formdata?: List<Pair & { type?: string; src?: unknown; contentType?: string }>;
    graphql?: { query?: unknown; variables?: unknown; operationName?: unknown };
  };
}

export interface SdkItem {
  request: SdkRequest;
  /** Its own, or the one that it inherits. */
  getAuth(): unknown;
}

export interface SdkResponse {
  id: string;
  code: number;
  status?: string;
  headers: List<Pair> & { repopulate(pairs: Pair[]): void };
  /** Already decompressed. */
  stream?: Buffer;
  responseTime: number;
}

/** One request on the wire. There are several where a redirect was followed. */
export interface Hop {
  request?: { method: string; href: string; headers?: Pair[] };
  response?: { statusCode: number; headers?: Pair[] };
}

export interface Cursor {
  position: number;
  iteration: number;
  /** Set for what a script does, such as `pm.sendRequest`. */
  scriptId?: string;
}

/** An error of the sandbox is a plain map. */
export interface Fault {
  name?: string;
  message?: string;
  code?: string;
}

export interface RequestEvent {
  cursor: Cursor;
  request: SdkRequest;
  response?: SdkResponse;
  history?: { execution?: { data?: Hop[] } };
}

export interface Run {
  state: Record<'environment' | 'globals' | 'collectionVariables' | '_variables', { values: List<Pair> }>;
  options: { fileResolver: object };
  requester: { options: { maxResponseSize?: number } };
  host: Sandbox;
  /** Adds a step, such as a script or a request, after which what `done` was given is called. */
  queue: () => { done(): void };
}

interface Events {
  start: { run: Run };
  beforeItem: { cursor: Cursor; item: SdkItem };
  beforeRequest: { request: SdkRequest };
  request: RequestEvent;
  assertion: { assertion: unknown; skipped?: boolean };
  beforeTest: unknown;
  script: { cursor: Cursor };
  exception: { error: unknown };
  console: { messages: unknown[] };
}

export interface Emitter {
  on<Name extends keyof Events>(
    name: Name,
    listener: (fault: Fault | null, event: Events[Name]) => void,
  ): this;
  removeAllListeners(): this;
}

/** Much of the above is not documented, and a change to it could let a failure pass unseen. */
const KNOWN_RUNTIME = '7.39.';

const require = createRequire(import.meta.url);
const { version } = createRequire(require.resolve('newman'))('postman-runtime/package.json') as {
  version: string;
};
if (!version.startsWith(KNOWN_RUNTIME))
  throw new Error(
    `it comes with postman-runtime ${version}, and Indenture needs ${KNOWN_RUNTIME}x: install newman 6.2.2`,
  );

export const newman = require('newman') as {
  run(options: Record<string, unknown>, done: (fault: Fault | null) => void): Emitter;
};
