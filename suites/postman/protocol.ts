import type { Exchange } from '../../core/exchange.js';
import type { PostmanAuth, PostmanItem } from '../../core/postman-shapes.js';
import type { Inputs } from './inputs.js';
import type { ResponseChange, TurnScripts } from './script-record.js';

// What a worker and its Newman thread say to each other. The worker gives an order. The thread then
// reports, and after each report stands still until the answer has come: Newman awaits no listener.

export interface ThreadData {
  /** Shared with the thread, which sleeps on it. It is 1 while an answer is waiting. */
  hasAnswer: Int32Array;
}

export interface Order extends Inputs {
  type: 'run';
  collection: PostmanItem;
  iterations: number;
  requestTimeoutMs: number;
  delayMs: number;
  insecure: boolean;
  /** Whether a failure in a pre-request script keeps its request from being sent. */
  bail: boolean;
  /** Whether the app is on this machine, where no proxy could reach it. */
  isAppLocal: boolean;
  /** Uploads must be inside `root`, and are looked for in each of `folders`. */
  uploads: { root: string; folders: string[] };
}

/** One time that a request runs. Both count from 0. */
export interface Turn {
  /** Its position among the requests of the order's collection. */
  item: number;
  iteration: number;
}

export type Report =
  /** Before the scripts see the response. */
  | {
      type: 'exchange';
      exchange: Exchange;
      isFromScript: boolean;
      variables: ChangedVariable[];
      /** As it was used: a script may have written it. */
      auth: PostmanAuth | undefined;
    }
  /** Before the first turn, between two, and after the last. */
  | {
      type: 'boundary';
      ended: Outcome;
      next: Turn | undefined;
      variables: ChangedVariable[];
      scripts: TurnScripts | undefined;
    };

export interface Answer {
  /** A run can be abandoned only between two turns. */
  type: 'go-on' | 'abandon';
  /** Before a turn: its end is to report what its scripts were given. */
  keepsScripts?: boolean;
  /** After an exchange: what the scripts are to see instead. */
  change?: ResponseChange | undefined;
}

/** A script may put a secret into a variable. */
export type ChangedVariable = [name: string, value: string];

/** What the scripts of a turn did. */
export interface Outcome {
  assertions: Assertion[];
  /** Failures that belong to no assertion or exchange. */
  problems: string[];
  /** What they logged. */
  output: string;
}

export interface Assertion {
  name: string;
  isSkipped: boolean;
  /** Why it failed. */
  error: string | undefined;
  /** False in a pre-request script. */
  isAfterRequest: boolean;
}
