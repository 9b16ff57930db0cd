import { NO_ASSERTIONS } from '../../core/results.js';
import type { Place, TestLog } from '../test-log.js';
import type { Outcome } from './protocol.js';

/** Writes what a turn's scripts did to its log. `place` names the request's own exchange, if it was sent. */
export function logOutcome({ assertions, problems, output }: Outcome, log: TestLog, place: Place): void {
  for (const { name, isSkipped, error, isAfterRequest } of assertions) {
    const exchange = isAfterRequest ? place.exchange : undefined;
    const failures = error === undefined ? [] : [{ path: '', message: `${name}: ${error}` }];
    if (isSkipped) log.checks.push({ description: name, ok: true, skipped: true, exchange });
    else log.check({ description: name, failures }, { ...place, exchange });
  }
  for (const problem of problems) log.fail(problem, place);

  const [firstFailure] = log.failures;
  if (firstFailure) firstFailure.output ??= output || undefined;
  else if (place.exchange === undefined) log.skip = 'its pre-request script called skipRequest';
  else if (assertions.length === 0) log.tags.push(NO_ASSERTIONS);
  else if (assertions.every(({ isSkipped }) => isSkipped)) log.skip = 'all its assertions are skipped';
}
