import { summarize, type TestResult } from '../../core/results.js';
import { counted } from '../wording.js';

const MAX_UNLISTED = 10_000;

/** A failed test for the failures that another tool's file counts and does not list, so that none is lost. */
export function unlistedFailures(
  tests: readonly TestResult[],
  stated: number,
  suite: string,
  file: string,
): TestResult[] {
  const missing = stated - summarize(tests, true).assertions.failed;
  if (missing <= 0) return [];
  const check = { description: 'An assertion that the file does not name', ok: false };
  return [
    {
      suite,
      name: 'Failures without a request',
      file,
      line: 0,
      status: 'failed',
      durationMs: 0,
      checks: Array.from({ length: Math.min(missing, MAX_UNLISTED) }, () => check),
      failures: [
        {
          path: '',
          message: `the file counts ${counted(missing, 'failed assertion')} that it does not list`,
        },
      ],
      exchanges: [],
    },
  ];
}
