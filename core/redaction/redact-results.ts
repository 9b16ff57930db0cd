import { UserError, UserErrors } from '../errors.js';
import { mediaTypeOf, type Body, type Exchange, type HeaderMap, type HttpRequest } from '../exchange.js';
import { isPlainObject } from '../json.js';
import { parsePath } from '../path.js';
import type { Failure, Results, TestResult } from '../results.js';
import { MASK } from './secret-values.js';
import type { Secrets } from './secrets.js';

/** In characters. A failure is worth more room: its body is marked up, which needs all of it. */
const BODY_LIMIT = { passed: 8_000, failed: 200_000 };
const FAILURE_TEXT_LIMIT = 4_000;

export type BodiesSetting = 'all' | 'failed' | 'none';

/**
 * The first pass, as soon as a test ends: learns its secrets, masks those that stand under a key,
 * and cuts long text, so that a long run does not hold every body.
 */
export function concealTest(test: TestResult, secrets: Secrets, bodies: BodiesSetting = 'all'): TestResult {
  const hasFailures = test.failures.length > 0;
  const isKept = bodies === 'all' || (bodies === 'failed' && hasFailures);
  const limit = isKept ? BODY_LIMIT[hasFailures ? 'failed' : 'passed'] : 0;
  return {
    ...test,
    exchanges: test.exchanges.map((exchange) => concealExchange(exchange, secrets, limit)),
    checks: test.checks.map((check) => ({ ...check, description: concealText(check.description, secrets) })),
    failures: test.failures.map((failure) => concealFailure(failure, secrets)),
  };
}

/** The last pass, once every secret is known: masks their values wherever they stand. */
export function redactResults(results: Results, secrets: Secrets): Results {
  const { stoppedBecause } = results.run;
  return {
    ...results,
    run: { ...results.run, stoppedBecause: stoppedBecause && secrets.mask(stoppedBecause) },
    tests: secrets.knowsValues ? (maskStrings(results.tests, secrets) as TestResult[]) : results.tests,
  };
}

/** An error fit to print. The line of the user's file keeps its length, so that the caret stays in place. */
export function redactError(error: UserError, secrets: Secrets): UserError {
  const redact = ({ message, position, fix, output }: UserError): UserError =>
    new UserError(secrets.mask(message), {
      fix: fix && secrets.mask(fix),
      output: output && secrets.maskValues(secrets.maskLines(output)),
      position: position && {
        ...position,
        lineText: secrets.maskLines(position.lineText, (value) => '*'.repeat(value.length)),
      },
    });
  if (!(error instanceof UserErrors)) return redact(error);
  const [first, ...rest] = error.errors;
  return new UserErrors([redact(first), ...rest.map(redact)]);
}

/** Learns an exchange's secrets, for one that is not kept. */
export function learnSecretsOf(exchange: Exchange, secrets: Secrets): void {
  concealExchange(exchange, secrets, 0);
}

function concealExchange(
  { request, response, error, durationMs, operation }: Exchange,
  secrets: Secrets,
  limit: number,
): Exchange {
  return {
    durationMs,
    operation,
    error: error && concealText(error, secrets),
    request: concealRequest(request, secrets, limit),
    response: response && {
      ...response,
      headers: concealHeaders(response.headers, secrets),
      body: concealBody(response.body, response.headers, secrets, limit),
    },
  };
}

function concealRequest(
  { method, url, headers, body, parts }: HttpRequest,
  secrets: Secrets,
  limit: number,
): HttpRequest {
  const concealValue = (name: string, value: string): string => {
    const masked = secrets.maskEntry(name, value);
    return limit === 0 ? '…' : shorten(masked, limit, secrets);
  };
  return {
    method,
    url: secrets.maskFields(url),
    headers: concealHeaders(headers, secrets),
    body: body && concealBody(body, headers, secrets, limit),
    parts: parts?.map((part) =>
      'value' in part ? { ...part, value: concealValue(part.name, part.value) } : part,
    ),
  };
}

function concealHeaders(headers: HeaderMap, secrets: Secrets): HeaderMap {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name, secrets.maskHeader(name, value)]),
  );
}

function concealBody(body: Body, headers: HeaderMap, secrets: Secrets, limit: number): Body {
  // The copy lets go of the bytes of a binary body.
  if (body.text === '') return { ...body };
  const text = secrets.maskFields(body.text, mediaTypeOf(headers));
  if (text.length <= limit) return { ...body, text };
  return limit === 0
    ? { text: '', size: body.size, partial: 'omitted' }
    : { text: cut(text, limit, secrets), size: body.size, partial: 'cut' };
}

function concealFailure(failure: Failure, secrets: Secrets): Failure {
  const isUnderSecretKey =
    parsePath(failure.path)?.some((step) => secrets.isSecretKey(String(step))) ?? false;
  const concealValue = (value: string): string =>
    isUnderSecretKey && mayBeSecret(value) ? `"${MASK}"` : concealText(value, secrets);
  return {
    ...failure,
    message: concealText(failure.message, secrets),
    expected: failure.expected && concealValue(failure.expected),
    actual: failure.actual && concealValue(failure.actual),
    output: failure.output && secrets.maskLines(failure.output),
  };
}

/** Not a pattern, a value that says only "nothing here", or a sentence such as a validation message. */
function mayBeSecret(shownValue: string): boolean {
  return !/^"?@[\w*]+@|^(null|true|false|""|\[\]|\{\})$|\w \w+ \w.*[.!]"\]?$/.test(shownValue);
}

function concealText(text: string, secrets: Secrets): string {
  return shorten(secrets.maskFields(text), FAILURE_TEXT_LIMIT, secrets);
}

function shorten(text: string, limit: number, secrets: Secrets): string {
  return text.length <= limit ? text : `${cut(text, limit, secrets)}…`;
}

/** Half a secret would not be recognised later: so mask first, and cut between words where there is a gap. */
function cut(text: string, limit: number, secrets: Secrets): string {
  const start = secrets.maskValues(text.slice(0, limit * 2)).slice(0, limit);
  const lastWord = /[^\s",&<>]{0,300}$/.exec(start.slice(-300))?.[0] ?? '';
  // The copy frees the whole text, which a slice would keep alive.
  return Buffer.from(start.slice(0, start.length - lastWord.length)).toString();
}

/** Values that programs read: a password such as "passed" must not break them. */
const STRUCTURAL_KEYS = new Set(['status', 'file', 'subject', 'partial', 'method']);

function maskStrings(value: unknown, secrets: Secrets, hasUsersKeys = false): unknown {
  if (typeof value === 'string') return secrets.maskValues(value);
  if (Array.isArray(value)) return value.map((item) => maskStrings(item, secrets));
  if (!isPlainObject(value)) return value;
  const maskEntry = ([key, item]: [string, unknown]): [string, unknown] => [
    key,
    !hasUsersKeys && STRUCTURAL_KEYS.has(key) ? item : maskStrings(item, secrets, key === 'headers'),
  ];
  return Object.fromEntries(Object.entries(value).map(maskEntry));
}
