import { UserError } from '../core/errors.js';
import type { Exchange } from '../core/exchange.js';

/** No test after this one could be trusted, or it could do harm. Any other `UserError` fails just its test. */
export class RunStopper extends UserError {}

export class LoginFailed extends UserError {
  constructor(
    name: string,
    reason: string,
    readonly exchange: Exchange,
  ) {
    super(`could not log in as \`${name}\`: ${reason}`);
  }
}
