import { UserError } from '../core/errors.js';
import type { TestResult } from '../core/results.js';

const MAX_NAMED_FAILURES = 10;

/** A test that fails anyway would seem to notice every mutant. */
export function refuseFailedTests(
  failed: readonly TestResult[],
  when = '',
  fix = '`indenture run` shows why; mend the test, or mark it with `bug`',
): void {
  if (failed.length === 0) return;
  throw new UserError(
    `mutation needs a green suite, but ${failed.length === 1 ? 'a test fails' : `${failed.length} tests fail`}${when}`,
    { output: listFailed(failed), fix },
  );
}

export function listFailed(failed: readonly TestResult[]): string {
  const lines = failed
    .slice(0, MAX_NAMED_FAILURES)
    .map((test) => `${test.file}:${test.failures[0]?.line ?? test.line} ${describeFailed(test)}`);
  if (failed.length > lines.length) lines.push(`and ${failed.length - lines.length} more`);
  return lines.join('\n');
}

/** `Events › lists events: hydra:totalItems: expected 48, got 47` */
export function describeFailed({ suite, name, failures: [first] }: TestResult): string {
  return [`${suite} › ${name}`, first?.path, first?.message].filter(Boolean).join(': ');
}
