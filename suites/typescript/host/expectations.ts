import { AssertionError } from 'node:assert';
import { isDeepStrictEqual } from 'node:util';
import { isPlainObject, own } from '../../../core/json.js';
import { formatPath, parsePath, type Path } from '../../../core/path.js';
import type { LineVerdict } from '../protocol.js';
import { Attempt, ChecksFailed } from './attempt.js';
import { jsonTextOf, Misuse, perform } from './channel.js';
import { HANDLERS, KINDS, type Item, type Kind } from './expectation-kinds.js';
import type { Expect, PactumModules } from './pactum-internals.js';
import { tossOfResponse, type Toss } from './sender.js';
import { here, problemOf } from './stack.js';

/** The names that `.expect(name, data)` has here. The worker judges them. */
const OWN_CHECKS = new Set<unknown>(['pattern', 'contains', 'hydra', 'violations']);
/** What Pactum's checks read besides their own field. */
const SHARED_FIELDS = ['name', 'updateSnapshot', 'customMessage'];

interface Part {
  kind: Kind;
  item: Item;
  /** The field and the position in it. */
  place: string;
}

const marks = new WeakMap<Expect, Map<string, Error>>();
export const tossOfExpect = new WeakMap<Expect, Toss>();

export function partsOf(expect: Expect): Part[] {
  const parts: Part[] = [];
  for (const kind of KINDS) {
    const value = expect[kind.field];
    if (value === null || value === undefined) {
      // `expectStatus(undefined)` fails in Pactum, and must not vanish here.
      if (value === undefined && kind.field in expect) parts.push({ kind, item: {}, place: kind.field });
    } else if (!kind.isWhole) {
      for (const [index, item] of (value as Item[]).entries())
        parts.push({ kind, item, place: `${kind.field}${index}` });
    } else if (kind.field !== 'jsonSnapshots' || (value as Item[]).length > 0) {
      parts.push({ kind, item: value, place: kind.field });
    }
  }
  return parts;
}

/** Remembers where the expectations that are new were written. */
export function markNewParts(expect: Expect, mark: Error): void {
  const known = marks.get(expect) ?? new Map<string, Error>();
  marks.set(expect, known);
  for (const { place } of partsOf(expect)) if (!known.has(place)) known.set(place, mark);
}

/** Pactum stops at the first expectation that fails. Here its own code judges each one apart, as a check. */
export function checkEachApart(Model: PactumModules['./models/expect']): void {
  const { validate } = Model.prototype;
  const blank = new Model();
  const unknown = Object.keys(blank).filter(
    (field) => !SHARED_FIELDS.includes(field) && !KINDS.some((kind) => kind.field === field),
  );

  Model.prototype.validate = function (request, response) {
    const attempt = Attempt.running('an expectation');
    // Without a toss, this is `expect(response).to.have…`, which throws at once.
    const toss = tossOfExpect.get(this);
    const fallback = toss ? undefined : here();
    const spec = tossOfResponse.get(response)?.number;
    const lineOf = ({ place }: Part): number | undefined =>
      attempt.lineOf(marks.get(this)?.get(place) ?? fallback) ?? toss?.line;
    const verdicts: LineVerdict[] = [];
    const hasFailed = (): boolean => verdicts.some(({ failures }) => failures.length > 0);

    const alone = (part?: Part): Promise<void> => {
      const single = new Model();
      // What a later Pactum adds is judged with every part, rather than never.
      for (const field of [...SHARED_FIELDS, ...unknown]) single[field] = this[field];
      if (part) single[part.kind.field] = part.kind.isWhole ? this[part.kind.field] : [part.item];
      return validate.call(single, request, response);
    };
    const passed = ({ kind, item }: Part): number =>
      verdicts.push({ description: kind.describe(item), failures: [] });
    const failed = (part: Part, error: unknown): number =>
      verdicts.push({
        description: part.kind.describe(part.item),
        failures: failuresOf(error, part),
        line: lineOf(part),
      });
    const conclude = (): void => {
      if (toss) toss.verdicts = verdicts;
      // Inside a retried spec's own check, it is that check's last try which counts.
      else if (attempt.retrying.size === 0) attempt.note(spec, verdicts);
      if (hasFailed()) throw new ChecksFailed(verdicts);
    };
    const runHandler = async (part: Part): Promise<void> => {
      const { handler: name, data } = part.item;
      if (typeof name === 'string' && OWN_CHECKS.has(name)) {
        if (spec === undefined) throw new Misuse(`\`${name}\` checks a response, not a plain value`);
        for (const verdict of await perform('judge', { spec, name, expected: jsonTextOf(data, name) }))
          verdicts.push({ ...verdict, line: verdict.failures.length > 0 ? lineOf(part) : undefined });
        return;
      }
      // The user's function may count on the checks before it.
      if (hasFailed()) return;
      try {
        await alone(part);
        passed(part);
      } catch (error) {
        if (error instanceof Misuse || error instanceof ReferenceError) throw error;
        failed(part, error);
      }
    };

    const parts = partsOf(this);
    if (parts.every(({ kind }) => kind === HANDLERS)) void alone();
    for (const part of parts.filter(({ kind }) => kind !== HANDLERS)) {
      // A response that is known to be wrong must not become the snapshot.
      if (part.kind.field === 'jsonSnapshots' && hasFailed()) continue;
      try {
        void alone(part);
        passed(part);
      } catch (error) {
        if (error instanceof Misuse) throw error;
        failed(part, error);
      }
    }
    const handlers = parts.filter(({ kind }) => kind === HANDLERS);
    if (handlers.length === 0) {
      conclude();
      return Promise.resolve();
    }
    const runHandlers = async (): Promise<void> => {
      for (const part of handlers) await runHandler(part);
      conclude();
    };
    return fallback ? attempt.track('this check', fallback, runHandlers) : runHandlers();
  };
}

function failuresOf(error: unknown, { kind: { field, subject }, item }: Part): LineVerdict['failures'] {
  const isAtPath = field.includes('Query');
  const path =
    (subject === 'headers' && field.startsWith('header') ? item.key : isAtPath ? item.path : '') ?? '';
  const isComparison = error instanceof AssertionError && /strictEqual$/i.test(error.operator);
  if (!isComparison) {
    const message = error instanceof Error ? error.message : problemOf(error, undefined).message;
    return [{ subject, path, message }];
  }
  const { expected, actual, generatedMessage } = error;
  if (!generatedMessage) return [{ subject, path, message: error.message, ...shown(expected, actual) }];
  const start = path === '' ? [] : (parsePath(path) ?? [path]);
  const found = [...differences(expected, actual, start)];
  return (
    found.length > 0 ? found : [{ path, message: 'the value differs', ...shown(expected, actual) }]
  ).map((failure) => ({ ...failure, subject }));
}

/** Node's own message is a diff that may be cut short, also in the middle of a secret. */
function* differences(
  expected: unknown,
  actual: unknown,
  path: Path,
): Generator<LineVerdict['failures'][number]> {
  if (isDeepStrictEqual(expected, actual)) return;
  if (Array.isArray(expected) && Array.isArray(actual)) {
    for (let index = 0; index < Math.max(expected.length, actual.length); index += 1)
      yield* differences(expected[index], actual[index], [...path, index]);
  } else if (isPlainObject(expected) && isPlainObject(actual)) {
    for (const key of new Set([...Object.keys(expected), ...Object.keys(actual)]))
      yield* differences(own(expected, key), own(actual, key), [...path, key]);
  } else {
    const absence = actual === undefined ? 'the value is missing' : 'the value is not expected';
    const message = actual === undefined || expected === undefined ? absence : 'the value differs';
    yield { path: formatPath(path), message, ...shown(expected, actual) };
  }
}

function shown(expected: unknown, actual: unknown): { expected?: string; actual?: string } {
  const withBigInts = (_key: string, value: unknown): unknown =>
    typeof value === 'bigint' ? `${value}n` : value;
  return { expected: JSON.stringify(expected, withBigInts), actual: JSON.stringify(actual, withBigInts) };
}
