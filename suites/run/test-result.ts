import type { TestResult, TestStatus } from '../../core/results.js';
import { displayPath } from '../../core/source-file.js';
import { CONNECTION_REFUSED } from '../http/client.js';
import type { TestLog } from '../test-log.js';
import type { Suite, Test } from '../test.js';

/** Turns a finished test's log into its result. Secrets are still in it. */
export function resultOf(suite: Suite, test: Test, log: TestLog, durationMs: number): TestResult {
  const { name, line, bug } = test;
  const tags = [...test.tags, ...log.tags];
  const skip = test.skip ?? (log.hasFailed ? undefined : log.skip);
  if (skip === undefined && bug !== undefined && !log.hasFailed) {
    log.failSetUp(`this test passes, so bug ${bug} seems fixed: remove the mark`, { line });
  }
  return {
    suite: suiteNameOf(suite, test),
    name,
    file: displayPath(suite.file),
    line,
    status: skip === undefined ? statusOf(test, log) : 'skipped',
    durationMs: Math.round(durationMs),
    tags: tags.length > 0 ? tags : undefined,
    bug,
    skipReason: skip === '' ? undefined : skip,
    checks: log.checks,
    failures: log.failures,
    exchanges: log.exchanges,
  };
}

export function suiteNameOf({ name }: Suite, { folders = [] }: Test): string {
  return [name, ...folders].join(' / ');
}

function statusOf({ bug }: Test, log: TestLog): TestStatus {
  if (!log.hasFailed) return 'passed';
  const wasApiDown = log.exchanges.some(({ error }) => error === CONNECTION_REFUSED);
  return bug === undefined || log.isSetUpBroken || wasApiDown ? 'failed' : 'known-bug';
}
