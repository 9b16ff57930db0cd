import type { Exchange } from './exchange.js';

/** The content of results.json. Every report is made from it, and its secrets are already masked. */
export interface Results {
  version: 1;
  run: RunInfo;
  summary: Summary;
  tests: TestResult[];
  /** Present when the run had an OpenAPI contract. */
  coverage?: Coverage;
  /** Present when the run fell short of a minimum that was asked of it. */
  missedGates?: MissedGate[];
}

/** Both figures are percentages. */
export interface MissedGate {
  gate: 'coverage' | 'mutation-score';
  minimum: number;
  /** Absent when it could not be measured. */
  actual?: number;
}

export interface Shard {
  /** Counts from 1. */
  index: number;
  total: number;
  /** A digest of all the tests that were split. It is the same in every shard of a run. */
  of?: string;
}

export interface RunInfo {
  /** A UUID. */
  id: string;
  name: string;
  /** ISO 8601, in UTC. */
  startedAt: string;
  durationMs: number;
  /** With `now`, what repeats the fixtures' data. Absent in results of other tools. */
  seed?: number;
  /** The instant that relative dates in fixtures count from. */
  now?: string;
  commit?: string;
  branch?: string;
  /** Which part of a split run this is. */
  shard?: Shard;
  /** Why the run is not complete. */
  stoppedBecause?: string;
  title?: string;
  client?: string;
  /** An image, as a `data:` URL. */
  logo?: string;
}

export interface Summary {
  passed: number;
  failed: number;
  skipped: number;
  knownBugs: number;
  assertions: { passed: number; failed: number };
  /** False when the run stopped before every test had its turn. */
  complete: boolean;
}

export type TestStatus = 'passed' | 'failed' | 'skipped' | 'known-bug';

/** The tag of a Postman request whose scripts asserted nothing. */
export const NO_ASSERTIONS = 'no-assertions';

export interface TestResult {
  suite: string;
  name: string;
  /** From the folder that the command ran in, with forward slashes. */
  file: string;
  /** 0 where the source of the result has no lines. */
  line: number;
  status: TestStatus;
  durationMs: number;
  tags?: string[];
  /** The id of the known bug that the test is marked with. */
  bug?: string;
  skipReason?: string;
  checks: Check[];
  failures: Failure[];
  exchanges: Exchange[];
}

/** One assertion. */
export interface Check {
  /** A sentence for people, such as "The status is 201". */
  description: string;
  ok: boolean;
  /** A Postman assertion that was not run. It is `ok`, so that the totals equal Newman's. */
  skipped?: boolean;
  /** The position in `exchanges` of what was checked. */
  exchange?: number;
}

export interface Failure {
  /** Where in the subject, as in `hydra:member[0].title`. Empty for the whole of it. */
  path: string;
  message: string;
  /** What `path` points into. Absent when the failure is no mismatch, such as a time-out. */
  subject?: 'status' | 'headers' | 'body' | 'time' | 'events' | 'database' | 'stub' | 'request';
  /** A value as JSON text, or a pattern as it was written. Absent when nothing should be there. */
  expected?: string;
  /** JSON text. Absent when nothing is there. */
  actual?: string;
  /** The line of the test's file that asked for the check. */
  line?: number;
  /** Positions in the test's `checks` and `exchanges`. */
  check?: number;
  exchange?: number;
  /** What the app printed, or a stack trace, where that explains the failure. */
  output?: string;
}

export interface Coverage {
  operations: OperationCoverage[];
}

export interface OperationCoverage {
  /** Such as `GET /events/{id}`. */
  operation: string;
  /** Each documented status (`200`, `4XX`, `default`) and how many responses had it. */
  statuses: { status: string; hits: number }[];
}

export function summarize(tests: readonly TestResult[], complete: boolean): Summary {
  const count = (status: TestStatus): number => tests.filter((test) => test.status === status).length;
  const assertions = { passed: 0, failed: 0 };
  for (const test of tests) for (const { ok } of test.checks) assertions[ok ? 'passed' : 'failed'] += 1;
  return {
    passed: count('passed'),
    failed: count('failed'),
    skipped: count('skipped'),
    knownBugs: count('known-bug'),
    assertions,
    complete,
  };
}

/** How many of the contract's documented responses (an operation with a status) the run saw. */
export function coverageTotals({ operations }: Coverage): { hit: number; total: number; percent: number } {
  const statuses = operations.flatMap((operation) => operation.statuses);
  const hit = statuses.filter(({ hits }) => hits > 0).length;
  // Rounded down, so that 99.96 is not shown as 100.
  return {
    hit,
    total: statuses.length,
    percent: Math.floor((1000 * hit) / Math.max(1, statuses.length)) / 10,
  };
}
