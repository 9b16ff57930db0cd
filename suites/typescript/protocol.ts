import type { HeaderMap, HttpResponse } from '../../core/exchange.js';
import type { Verdict } from '../../matchers/verdict.js';

/**
 * The host, where users' files run, writes lines of JSON to this descriptor and blocks until they are out:
 * so nothing is lost when a test exits or loops. Answers to `Questions` come back on it; all else over IPC.
 */
export const CHANNEL_DESCRIPTOR = 3;

/** JSON as text, so that exact numbers survive the channel. */
export type JsonText = string;

export interface Site {
  file: string;
  line: number;
  column: number;
}

/** A `describe`, a test or a `test.configure`, with options that are not checked yet. */
export interface Declared {
  name: string;
  site: Site;
  options: unknown;
}

export interface Listing {
  settings: Declared[];
  tests: (Declared & { groups: Declared[] })[];
}

export interface Problem {
  message: string;
  /** The nearest place in the user's code. */
  site?: Site | undefined;
  /** In the suite's own file. */
  line?: number | undefined;
  /** The rest of the message, and the stack. */
  output?: string | undefined;
}

/** What the worker tells the host to do. Each ends with an `Outcome`. */
export type Order =
  | { type: 'load'; file: string }
  | {
      type: 'run';
      file: string;
      index: number;
      isFresh: boolean;
      isLast: boolean;
      baseUrl: string;
      patienceMs: number | undefined;
    };

export interface Outcome {
  listing?: Listing;
  /** Why the file did not load. */
  problem?: Problem;
  /** The test's code may still be at work, so the next test needs a new host. */
  isSpoiled?: boolean;
}

export interface SpecRequest {
  /** Counts the specs that were sent. A retry has the same number. */
  spec: number;
  line: number | undefined;
  as: string | undefined;
  method: string;
  url: string;
  headers: HeaderMap;
  /** The names of those that the spec did not set itself. */
  defaultHeaders: string[];
  content: Content | undefined;
  /** Whether to follow them, or how many. */
  redirects: boolean | number;
  timeoutMs: number | undefined;
  expectsError: boolean;
}

export type Content = { kind: 'json' | 'form' | 'text'; text: string } | { kind: 'bytes'; base64: string };

export interface SpecResponse {
  response?: HttpResponse | undefined;
  /** The bytes of a binary body. */
  base64?: string | undefined;
  /** With the redirects. */
  durationMs: number;
  error?: string | undefined;
}

export type LineVerdict = Pick<Verdict, 'description' | 'failures'> & { line?: number | undefined };

/** What the host waits for while its other code goes on. */
export interface Tasks {
  send(request: SpecRequest): Promise<SpecResponse>;
  judge(check: { spec: number; name: string; expected: JsonText }): Promise<LineVerdict[]>;
  expectCalls(check: { name: string; expected: JsonText; options: JsonText }): Promise<LineVerdict[]>;
}

/** What the host blocks for. */
export interface Questions {
  fixture(question: { name: string }): JsonText;
  query(question: { sql: string; parameters: JsonText }): JsonText;
  reply(question: { name: string; replies: JsonText }): null;
  calls(question: { name: string }): JsonText;
}

export type Services = Tasks & Questions;

export interface Answer {
  value?: unknown;
  /** The message of a `UserError`. */
  refusal?: string;
}

export type FromHost =
  | { type: 'ready' | 'pong' }
  | { type: 'outcome'; outcome: Outcome }
  | { type: 'task'; id: number; name: keyof Tasks; argument: never }
  | { type: 'question'; name: keyof Questions; argument: never }
  | { type: 'checks'; spec: number | undefined; verdicts: LineVerdict[] }
  | { type: 'problem'; problem: Problem; isSetUp: boolean }
  | { type: 'printed'; text: string };

export type ToHost = Order | { type: 'ping' } | ({ type: 'answer'; id: number } & Answer);
