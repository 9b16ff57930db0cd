import type { Exchange } from '../core/exchange.js';
import type { TestResult } from '../core/results.js';

/** Response times in milliseconds. */
export interface Timing {
  count: number;
  average: number;
  median: number;
  p95: number;
  slowest: number;
}

/** The exchanges that got a response: the wait for one that never came is no response time. */
export function answeredExchanges(tests: readonly TestResult[]): Exchange[] {
  return tests.flatMap(({ exchanges }) => exchanges.filter(({ response }) => response !== undefined));
}

/** Percentiles are by nearest rank, so each is a time that was really measured. */
export function timingOf(exchanges: readonly Exchange[]): Timing {
  const times = Float64Array.from(exchanges, ({ durationMs }) => durationMs).sort();
  const percentile = (percent: number): number => times[Math.ceil((percent * times.length) / 100) - 1] ?? 0;
  return {
    count: times.length,
    average: times.reduce((sum, time) => sum + time, 0) / Math.max(1, times.length),
    median: percentile(50),
    p95: percentile(95),
    slowest: percentile(100),
  };
}

/** The URL without its origin, which differs from one worker to the next. */
export function pathAndQuery(url: string): string {
  return url === '' ? '' : url.replace(/^[a-z][a-z\d+.-]*:\/\/[^/?#]*/i, '') || '/';
}

const ID_SEGMENT = /(?<=\/)(\d+|[\da-f-]{16,}|[\dA-Z]{26})(?=\/|$)/gi;

/** The contract's name for the request, or else its method and path with ids as `{id}`. */
export function operationOf({ operation, request }: Exchange): string {
  if (operation !== undefined) return operation;
  const path = pathAndQuery(request.url).replace(/[?#].*/s, '');
  return `${request.method} ${path.replace(ID_SEGMENT, '{id}')}`.trim();
}
