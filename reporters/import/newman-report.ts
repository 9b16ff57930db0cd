import { basename } from 'node:path';
import type { JsonDocument } from '../../core/json-document.js';
import { isPlainObject } from '../../core/json.js';
import { collectionOf, isPostmanCollection } from '../../core/postman-collection.js';
import type { PostmanCollection, PostmanItem } from '../../core/postman-shapes.js';
import type { Secrets } from '../../core/redaction/secrets.js';
import { summarize, type Check, type Failure, type Results, type TestResult } from '../../core/results.js';
import { checkShape } from '../../core/shape-check.js';
import { groupBy } from '../../core/grouping.js';
import { learnCollectionSecrets } from '../../core/redaction/postman-secrets.js';
import { fieldsOf, plainText } from '../../core/postman-parts.js';
import { instantAt } from './instant.js';
import { errorText, exchangeOf } from './newman-exchange.js';
import {
  newmanShape,
  type NewmanError,
  type NewmanExecution,
  type NewmanFailure,
  type NewmanRun,
} from './newman-shape.js';
import { runIdOf } from './run-id.js';
import { unlistedFailures } from './unlisted-failures.js';

/** One request's turn in one iteration. It has no execution when it failed before anything was sent. */
interface Turn {
  execution: NewmanExecution | undefined;
  /** Its only request came from a script, so its own was skipped. */
  isUnsent: boolean;
  failures: NewmanFailure[];
}

export function isNewmanReport(value: unknown): boolean {
  return (
    isPlainObject(value) && isPlainObject(value.run) && 'executions' in value.run && 'stats' in value.run
  );
}

/** Reads the output of `newman run --reporters json`, and teaches `secrets` those that it declares. */
export function newmanResults(document: JsonDocument, secrets: Secrets): Results {
  const { run, environment, globals, ...report } = checkShape(document, newmanShape);
  const collection: PostmanCollection = isPostmanCollection(report.collection)
    ? collectionOf(document, report.collection)
    : {};
  const variables = [environment, globals].flatMap((scope) => fieldsOf(scope?.values));
  const sent = (run.executions ?? []).map(({ request }) => ({ request }));
  learnCollectionSecrets({ item: [collection, ...sent] }, variables, secrets);

  const name = plainText(collection.info?.name) || 'Newman run';
  const file = basename(document.source.path);
  const folders = new Map(foldersById(collection, []));
  const listed = turnsOf(run).map((turn) => {
    const item = turn.execution?.item ?? turn.failures[0]?.source;
    const cursor = turn.execution?.cursor ?? turn.failures[0]?.cursor;
    const iteration = (cursor?.cycles ?? 1) > 1 ? ` (iteration ${(cursor?.iteration ?? 0) + 1})` : '';
    const suite = folders.get(plainText(item?.id))?.join(' / ') || name;
    return {
      suite,
      name: (plainText(item?.name) || 'Unnamed request') + iteration,
      file,
      line: 0,
      ...outcomeOf(turn),
    };
  });
  const tests = [...listed, ...unlistedFailures(listed, run.stats?.assertions?.failed ?? 0, name, file)];
  const { started, completed } = run.timings ?? {};
  const stoppedBecause = stopReasonOf(run);
  return {
    version: 1,
    run: {
      // Every execution has a random reference, so these tell one run from all others.
      id: runIdOf([name, run.timings, run.executions?.map(({ cursor }) => cursor)]),
      name,
      startedAt: instantAt(document, ['run', 'timings', 'started'], started),
      durationMs: Math.max(0, (completed ?? 0) - (started ?? 0)),
      stoppedBecause,
    },
    summary: summarize(tests, stoppedBecause === undefined),
    tests,
  };
}

function* foldersById(folder: PostmanItem, names: string[]): Generator<[string, string[]]> {
  for (const item of folder.item ?? []) {
    if (item.item) yield* foldersById(item, [...names, plainText(item.name)]);
    else if (item.id) yield [plainText(item.id), names];
  }
}

/** Newman lists a turn again for each `pm.sendRequest` in it, with the same assertions: they count once. */
function turnsOf({ executions, failures }: NewmanRun): Turn[] {
  const byTurn = groupBy(executions ?? [], (execution) => execution.cursor?.ref ?? execution);
  const failuresByTurn = groupBy(failures ?? [], (failure) => failure.cursor?.ref ?? failure);
  return Array.from(new Set([...byTurn.keys(), ...failuresByTurn.keys()]), (key) => ({
    execution: byTurn.get(key)?.at(-1),
    isUnsent: byTurn.get(key)?.length === 1 && Boolean(byTurn.get(key)?.[0]?.cursor?.scriptId),
    failures: failuresByTurn.get(key) ?? [],
  }));
}

function outcomeOf({
  execution,
  isUnsent,
  failures: listed,
}: Turn): Omit<TestResult, 'suite' | 'name' | 'file' | 'line'> {
  const exchanges = execution ? [exchangeOf(execution)] : [];
  const exchange = execution && 0;
  const checks: Check[] = [];
  const failures: Failure[] = [];
  const isAssertion = ({ at }: NewmanFailure): boolean => at?.startsWith('assertion') ?? false;
  const assertions: NewmanExecution['assertions'] =
    execution?.assertions ??
    listed
      .filter(isAssertion)
      .map(({ error }) => ({ assertion: typeof error === 'object' ? error?.test : error, error }));
  for (const { assertion, skipped, error } of assertions) {
    const description = plainText(assertion);
    if (error)
      failures.push({
        path: '',
        message: `${description}: ${errorText(error)}`,
        check: checks.length,
        exchange,
      });
    checks.push({ description, ok: !error, ...(skipped && !error && { skipped }), exchange });
  }

  // A script error is in no assertion. It may be in the execution, in the run's failures, or in both.
  const scripts = [...(execution?.prerequestScript ?? []), ...(execution?.testScript ?? [])];
  const others = listed.filter((failure) => !isAssertion(failure));
  const isInScript = ({ at }: NewmanFailure): boolean => at?.includes('script') ?? false;
  const messages = new Set([
    ...others
      .filter((failure) => !isInScript(failure))
      .map(({ error }) => `the request failed: ${errorText(error)}`),
    ...[...scripts, ...others.filter(isInScript)].flatMap(({ error }) =>
      error ? [scriptMessage(error)] : [],
    ),
  ]);
  const unanswered = exchanges[0]?.error;
  if (unanswered !== undefined && others.every(isInScript)) messages.add(`the request failed: ${unanswered}`);
  failures.push(...Array.from(messages, (message) => ({ path: '', message, exchange })));

  const isSkipped = (isUnsent || checks.length > 0) && checks.every(({ skipped }) => skipped);
  const status = failures.length > 0 || listed.length > 0 ? 'failed' : isSkipped ? 'skipped' : 'passed';
  return { status, durationMs: exchanges[0]?.durationMs ?? 0, checks, failures, exchanges };
}

function scriptMessage(error: NewmanError): string {
  const kind = typeof error === 'object' && error.name ? `${plainText(error.name)}: ` : '';
  return `a script failed: ${kind}${errorText(error)}`;
}

function stopReasonOf({ error, timings, stats, executions }: NewmanRun): string | undefined {
  if (error) return errorText(error);
  const { iterations, items } = stats ?? {};
  const planned = executions?.[0]?.cursor?.cycles ?? 0;
  const isCutShort =
    (iterations?.total ?? planned) < planned || Boolean(iterations?.pending) || Boolean(items?.pending);
  return isCutShort || !timings?.completed ? 'Newman ended before its last request' : undefined;
}
