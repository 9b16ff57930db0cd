import { basename } from 'node:path';
import type { Exchange } from '../../core/exchange.js';
import { looseObject, type JsonDocument } from '../../core/json-document.js';
import { isPlainObject, own } from '../../core/json.js';
import { collectionOf, isPostmanCollection } from '../../core/postman-collection.js';
import { entryShape } from '../../core/postman-shapes.js';
import type { Secrets } from '../../core/redaction/secrets.js';
import { summarize, type Check, type Results, type TestResult } from '../../core/results.js';
import { checkShape } from '../../core/shape-check.js';
import { shape, type ValueOf } from '../../core/shape.js';
import { learnCollectionSecrets } from '../../core/redaction/postman-secrets.js';
import { fieldsOf, plainText } from '../../core/postman-parts.js';
import { instantAt } from './instant.js';
import { runIdOf } from './run-id.js';
import { unlistedFailures } from './unlisted-failures.js';

const { anything, either, integer, list, map, nothing, number, text } = shape;

const count = integer({ minimum: 0, maximum: 1_000_000 });
const label = either(text(), number());
const verdicts = map(anything);
const variables = either(list(entryShape), looseObject({ values: list(entryShape) }));

/** One request, over all iterations. */
const resultShape = looseObject({
  id: label,
  name: label,
  url: text(),
  time: label,
  responseCode: looseObject({ code: integer({ minimum: 0, maximum: 999 }), name: text() }),
  tests: verdicts,
  testPassFailCounts: map(looseObject({ pass: count, fail: count })),
  times: list(either(label, nothing)),
  allTests: list(either(verdicts, nothing)),
});
type RequestResult = ValueOf<typeof resultShape>;

const exportShape = looseObject({
  id: label,
  name: label,
  timestamp: label,
  startedAt: label,
  status: text(),
  lifecycle: text(),
  totalFail: count,
  totalTime: label,
  collection: looseObject({ requests: list(looseObject({ id: label, method: text() })) }),
  environment: variables,
  globals: variables,
  results: list(resultShape),
});

export function isRunnerExport(value: unknown): boolean {
  return isPlainObject(value) && Array.isArray(value.results) && 'totalPass' in value;
}

/** Reads what "Export Results" in Postman's runner writes, and teaches `secrets` those that it declares. */
export function runnerResults(document: JsonDocument, secrets: Secrets): Results {
  const run = checkShape(document, exportShape);
  const scopes = [run.environment, run.globals].flatMap((scope) =>
    fieldsOf(Array.isArray(scope) ? scope : scope?.values),
  );
  learnCollectionSecrets(
    isPostmanCollection(run.collection) ? collectionOf(document, run.collection) : {},
    scopes,
    secrets,
  );

  const suite = plainText(run.name) || 'Postman run';
  const file = basename(document.source.path);
  const methods = new Map(run.collection?.requests?.map(({ id, method }) => [id, method?.toUpperCase()]));
  const listed = (run.results ?? [])
    .flatMap((result) =>
      checksByIteration(result).map((checks, iteration, { length }) => {
        // The export keeps one status for all iterations: the first one's in 2017, and later the last one's.
        const hasStatus = iteration === (typeof run.timestamp === 'number' ? 0 : length - 1);
        const exchange = exchangeOf(result, methods.get(result.id) ?? '', iteration, hasStatus);
        const name =
          (plainText(result.name) || 'Unnamed request') + (length > 1 ? ` (iteration ${iteration + 1})` : '');
        return { iteration, test: { suite, name, file, line: 0, ...outcomeOf(checks, exchange) } };
      }),
    )
    .sort((one, other) => one.iteration - other.iteration)
    .map(({ test }) => test);
  const tests = [...listed, ...unlistedFailures(listed, run.totalFail ?? 0, suite, file)];

  const state = run.status ?? run.lifecycle ?? 'finished';
  const isComplete = state === 'finished' || state === 'done';
  return {
    version: 1,
    run: {
      id: runIdOf([run.id, run.timestamp, run.results]),
      name: suite,
      startedAt: instantAt(
        document,
        [run.startedAt ? 'startedAt' : 'timestamp'],
        run.startedAt ?? run.timestamp,
      ),
      durationMs: millisecondsOf(run.totalTime),
      stoppedBecause: isComplete ? undefined : `Postman gives its state as "${state}"`,
    },
    summary: summarize(tests, isComplete),
    tests,
  };
}

function millisecondsOf(time: string | number | null | undefined): number {
  const value = Number.parseFloat(String(time));
  return value >= 0 && value <= Number.MAX_SAFE_INTEGER ? value : 0;
}

/** `testPassFailCounts` has the right totals; `allTests` says in which iteration, but holds a name only once. */
function checksByIteration({ allTests, tests, times, testPassFailCounts }: RequestResult): Check[][] {
  const recorded = allTests?.length ? allTests : [tests];
  const length = Math.max(recorded.length, times?.length ?? 0);
  const iterations = Array.from({ length }, (): Check[] => []);
  const counts = testPassFailCounts ?? {};
  const names = new Set([
    ...Object.keys(counts),
    ...recorded.flatMap((verdict) => Object.keys(verdict ?? {})),
  ]);
  for (const description of names) {
    const seen = recorded.map((verdict) => own(verdict ?? {}, description));
    for (const ok of [true, false]) {
      const places = [...seen.keys()].filter(
        (index) => seen[index] !== undefined && Boolean(seen[index]) === ok,
      );
      const stated = own(counts, description)?.[ok ? 'pass' : 'fail'] ?? places.length;
      // A recorded failure stays one, even where the counts deny it.
      const total = ok || stated > 0 ? stated : places.length;
      for (let nth = 0; nth < total; nth += 1)
        iterations[places[nth % places.length] ?? nth % length]?.push({ description, ok, exchange: 0 });
    }
  }
  return iterations;
}

function exchangeOf(result: RequestResult, method: string, iteration: number, hasStatus: boolean): Exchange {
  const { url, responseCode, times, time } = result;
  const request = { method, url: url ?? '', headers: {} };
  const durationMs = millisecondsOf(times?.length ? times[iteration] : time);
  const isAnswered = hasStatus ? Boolean(responseCode?.code) : times?.[iteration] !== null;
  if (!isAnswered) return { request, error: 'the export has no response for this request', durationMs };
  const { code, name } = (hasStatus ? responseCode : undefined) ?? {};
  const body = { text: '', size: 0, partial: 'omitted' } as const;
  return { request, response: { status: code ?? 0, statusText: name ?? '', headers: {}, body }, durationMs };
}

function outcomeOf(
  checks: Check[],
  exchange: Exchange,
): Omit<TestResult, 'suite' | 'name' | 'file' | 'line'> {
  const failures: TestResult['failures'] = checks.flatMap(({ description, ok }, check) =>
    ok ? [] : [{ path: '', message: `not met: ${description}`, check, exchange: 0 }],
  );
  if (exchange.error !== undefined) failures.unshift({ path: '', message: exchange.error, exchange: 0 });
  const status = failures.length > 0 ? 'failed' : 'passed';
  return { status, durationMs: exchange.durationMs, checks, failures, exchanges: [exchange] };
}
