import { openObject, type JsonDocument } from '../../core/json-document.js';
import { isPlainObject } from '../../core/json.js';
import { summarize, type Results } from '../../core/results.js';
import { checkShape } from '../../core/shape-check.js';
import { shape } from '../../core/shape.js';
import { instantAt } from './instant.js';

const { boolean, choice, integer, list, map, number, text } = shape;

const count = integer({ minimum: 0, maximum: Number.MAX_SAFE_INTEGER });
const milliseconds = number({ minimum: 0, maximum: Number.MAX_SAFE_INTEGER });
const headers = map(text());
const body = openObject({ text: text(), size: count, partial: choice('binary', 'cut', 'omitted') }, [
  'text',
  'size',
]);
const part = openObject({ name: text(), value: text(), file: text(), contentType: text() }, ['name']);

const exchange = openObject(
  {
    request: openObject({ method: text(), url: text(), headers, body, parts: list(part) }, [
      'method',
      'url',
      'headers',
    ]),
    response: openObject(
      { status: integer({ minimum: 0, maximum: 999 }), statusText: text(), headers, body },
      ['status', 'statusText', 'headers', 'body'],
    ),
    error: text(),
    durationMs: milliseconds,
    operation: text(),
  },
  ['request', 'durationMs'],
);

const failure = openObject(
  {
    path: text(),
    message: text(),
    subject: text(),
    expected: text(),
    actual: text(),
    line: count,
    check: count,
    exchange: count,
    output: text(),
  },
  ['path', 'message'],
);

const test = openObject(
  {
    suite: text(),
    name: text(),
    file: text(),
    line: count,
    status: choice('passed', 'failed', 'skipped', 'known-bug'),
    durationMs: milliseconds,
    tags: list(text()),
    bug: text(),
    skipReason: text(),
    checks: list(
      openObject({ description: text(), ok: boolean, skipped: boolean, exchange: count }, [
        'description',
        'ok',
      ]),
    ),
    failures: list(failure),
    exchanges: list(exchange),
  },
  ['suite', 'name', 'file', 'line', 'status', 'durationMs', 'checks', 'failures', 'exchanges'],
);

const shardNumber = integer({ minimum: 1, maximum: 100_000 });
const run = openObject(
  {
    id: text({ title: 'an id of up to 64 letters, digits and dashes', pattern: '^[\\w-]{1,64}$' }),
    name: text(),
    startedAt: text(),
    durationMs: milliseconds,
    seed: number(),
    now: text(),
    commit: text(),
    branch: text(),
    shard: openObject({ index: shardNumber, total: shardNumber, of: text() }, ['index', 'total']),
    stoppedBecause: text(),
    title: text(),
    client: text(),
    logo: text(),
  },
  ['id', 'name', 'startedAt', 'durationMs'],
);

const COUNTS = ['passed', 'failed', 'skipped', 'knownBugs'] as const;
const summary = openObject(
  { passed: count, failed: count, skipped: count, knownBugs: count, complete: boolean },
  [...COUNTS, 'complete'],
);

const statuses = list(openObject({ status: text(), hits: count }, ['status', 'hits']));
const operations = list(openObject({ operation: text(), statuses }, ['operation', 'statuses']));

const missedGate = openObject({ gate: text(), minimum: number(), actual: number() }, ['gate', 'minimum']);

const resultsShape = openObject(
  {
    version: integer({ minimum: 1 }),
    run,
    summary,
    tests: list(test),
    coverage: openObject({ operations }, ['operations']),
    missedGates: list(missedGate),
  },
  ['version', 'run', 'summary', 'tests'],
);

export function isStoredResults(value: unknown): value is { version: unknown } {
  return (
    isPlainObject(value) && 'version' in value && ('tests' in value || 'summary' in value || 'run' in value)
  );
}

/** Reads a results.json of ours. Keys that this release does not know are kept. */
export function storedResults(document: JsonDocument): Results {
  const version = isStoredResults(document.value) ? document.value.version : undefined;
  if (typeof version === 'number' && version > 1) {
    throw document.error([], `these results have version ${version}, and this Indenture reads version 1`, {
      fix: 'upgrade Indenture to the release that wrote them, or a later one',
    });
  }
  const stored = checkShape(document, resultsShape) as Results;
  const { shard, startedAt } = stored.run;
  if (shard && shard.index > shard.total)
    throw document.error(['run', 'shard'], `there is no shard ${shard.index} of ${shard.total}`);
  const counted = summarize(stored.tests, stored.summary.complete);
  const wrong = COUNTS.find((key) => stored.summary[key] !== counted[key]);
  if (wrong) {
    const message = `the summary says ${stored.summary[wrong]}, but the file lists ${counted[wrong]} such tests`;
    throw document.error(['summary', wrong], message);
  }
  return {
    ...stored,
    run: { ...stored.run, startedAt: instantAt(document, ['run', 'startedAt'], startedAt) },
    summary: { ...stored.summary, ...counted },
  };
}
