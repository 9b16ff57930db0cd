import { inspect } from 'node:util';
import { attempt, type MatchOptions, type Mismatch } from './match.js';

const MAX_SHOWN = 50;

/** For a test runner whose types do not read the global declaration below, such as `@jest/globals`. */
export interface PatternMatchers<Result = void> {
  toMatchPattern(pattern: unknown, options?: MatchOptions): Result;
}

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- where Vitest and @types/jest look for matchers
  namespace jest {
    interface Matchers<R> {
      toMatchPattern: PatternMatchers<R>['toMatchPattern'];
    }
  }
}

/**
 * A matcher for Vitest and Jest. It throws for a malformed pattern, which would otherwise pass under `.not`.
 * @example
 * expect.extend({ toMatchPattern });
 * expect(body).toMatchPattern({ id: '@integer@', '@*@': '@*@' });
 */
export function toMatchPattern(
  received: unknown,
  pattern: unknown,
  options: MatchOptions = {},
): { pass: boolean; message: () => string } {
  const { result, isMalformed } = attempt(received, pattern, options);
  if (isMalformed) throw new Error(listed(result.mismatches));
  return {
    pass: result.ok,
    message: () =>
      result.ok
        ? 'expected the value not to match the pattern'
        : `expected the value to match the pattern\n\n${listed(result.mismatches)}`,
  };
}

function listed(mismatches: Mismatch[]): string {
  const show = (label: string, value: unknown): string[] =>
    value === undefined ? [] : [`  ${label} ${inspect(value, { breakLength: Infinity })}`];
  const lines = mismatches
    .slice(0, MAX_SHOWN)
    .flatMap(({ path, message, expected, actual }) => [
      path === '' ? message : `${path}: ${message}`,
      ...show('expected', expected),
      ...show('actual  ', actual),
    ]);
  if (mismatches.length > MAX_SHOWN) lines.push(`and ${mismatches.length - MAX_SHOWN} more`);
  return lines.join('\n');
}
