import type { Verdict } from '../../matchers/verdict.js';

/** Leaving out `status` must not let an error through. */
export function judgeUnnamedStatus(status: number, failsFrom: number): Verdict {
  const message = 'is an error, and no status is expected here';
  return {
    description: failsFrom === 500 ? 'The status is no server error' : 'The status is no error',
    origin: ['request'],
    failures:
      status < failsFrom
        ? []
        : [{ subject: 'status', path: '', message, expected: `below ${failsFrom}`, actual: String(status) }],
  };
}
