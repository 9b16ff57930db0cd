import { throwIfAny, UserError } from '../../core/errors.js';
import { summarize, type Coverage, type Results, type RunInfo, type TestResult } from '../../core/results.js';
import { groupBy } from '../../core/grouping.js';
import { runIdOf } from './run-id.js';

export interface ResultsFile {
  /** As errors should name it. */
  name: string;
  results: Results;
}

const MAX_NAMED = 10;

/**
 * Joins shards, and any other runs, into one. The same runs give the same id, in whatever order.
 * Refuses a run that is given twice, and shards that do not make up a whole.
 *
 * @example mergeResults([{ name: '1/results.json', results: first }, { name: '2/results.json', results: second }]);
 */
export function mergeResults(files: readonly [ResultsFile, ...ResultsFile[]]): Results {
  const shards = files
    .filter(({ results }) => results.run.shard)
    .sort((one, other) => (one.results.run.shard?.index ?? 0) - (other.results.run.shard?.index ?? 0));
  const others = files.filter(({ results }) => !results.run.shard);
  throwIfAny([...repeats(others, ({ id }) => id, 'hold the same run'), ...shardMistakes(shards)]);

  const runs = others.map(({ results }) => results);
  if (shards.length > 0) runs.unshift(joinShards(shards.map(({ results }) => results)));
  const [only, second] = runs;
  if (only && !second) return only;
  const durationMs = runs.reduce((sum, { run }) => sum + run.durationMs, 0);
  return join(
    runs,
    runs.flatMap(({ tests }) => tests),
    durationMs,
  );
}

function* repeats(
  files: readonly ResultsFile[],
  keyOf: (run: RunInfo) => unknown,
  what: string,
): Generator<UserError> {
  for (const group of groupBy(files, ({ results }) => keyOf(results.run)).values()) {
    if (group.length > 1)
      yield new UserError(`${group.map(({ name }) => name).join(' and ')} ${what}`, {
        fix: 'give only one of them',
      });
  }
}

function* shardMistakes(shards: readonly ResultsFile[]): Generator<UserError> {
  const traits = {
    'number of shards': (run: RunInfo) => run.shard?.total,
    commit: (run: RunInfo) => run.commit,
    'list of tests': (run: RunInfo) => run.shard?.of,
  };
  for (const [trait, valueOf] of Object.entries(traits)) {
    const groups = groupBy(shards, ({ results }) => valueOf(results.run));
    groups.delete(undefined);
    if (groups.size <= 1) continue;
    const examples = Array.from(groups, ([value, [file]]) => `${String(value)} in ${file?.name ?? ''}`);
    yield new UserError(`these shards are not of one run: the ${trait} is ${examples.join(', but ')}`);
    return;
  }
  yield* repeats(shards, ({ shard }) => shard?.index, 'hold the same shard');
  const total = shards[0]?.results.run.shard?.total ?? 0;
  const given = new Set(shards.map(({ results }) => results.run.shard?.index));
  const missing = Array.from({ length: total }, (_, index) => index + 1).filter((index) => !given.has(index));
  if (missing.length > 0) {
    const named = missing.slice(0, MAX_NAMED).join(', ') + (missing.length > MAX_NAMED ? ', …' : '');
    const message =
      missing.length === 1
        ? `shard ${named} of ${total} is missing`
        : `shards ${named} of ${total} are missing`;
    yield new UserError(message, {
      fix: "give every shard's results.json; a job that crashed may have written none",
    });
  }
}

/** Shards ran side by side, and their tests go back into the order of their files. */
function joinShards(shards: readonly Results[]): Results {
  const placed = shards.flatMap(({ tests }, shard) => tests.map((test) => ({ test, shard })));
  const tests = [...groupBy(placed, ({ test }) => test.file)]
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .flatMap(([, ofFile]) => {
      // A collection stays in one shard, and its order is that of its run, not of its lines.
      const isSplit = ofFile.some(({ shard }) => shard !== ofFile[0]?.shard);
      return isSplit ? ofFile.sort((one, other) => one.test.line - other.test.line) : ofFile;
    })
    .map(({ test }) => test);
  return join(shards, tests, Math.max(...shards.map(({ run }) => run.durationMs)));
}

function join(parts: readonly Results[], tests: TestResult[], durationMs: number): Results {
  const runs = parts.map(({ run }) => run);
  const distinct = <Key extends keyof RunInfo>(key: Key): NonNullable<RunInfo[Key]>[] =>
    [...new Set(runs.flatMap((run) => run[key] ?? []))] as NonNullable<RunInfo[Key]>[];
  const shared = <Key extends keyof RunInfo>(key: Key): RunInfo[Key] | undefined => {
    const values = distinct(key);
    return values.length === 1 ? values[0] : undefined;
  };
  const coverages = parts.flatMap(({ coverage }) => coverage ?? []);
  const missedGates = parts.flatMap((part) => part.missedGates ?? []);
  return {
    version: 1,
    run: {
      id: runIdOf(distinct('id').sort()),
      name: distinct('name').join(' + '),
      startedAt: distinct('startedAt').sort()[0] ?? '',
      durationMs,
      seed: shared('seed'),
      now: shared('now'),
      commit: shared('commit'),
      branch: shared('branch'),
      stoppedBecause: distinct('stoppedBecause').join('; ') || undefined,
      title: shared('title'),
      client: shared('client'),
      logo: shared('logo'),
    },
    summary: summarize(
      tests,
      parts.every(({ summary }) => summary.complete),
    ),
    tests,
    coverage: coverages.length > 0 ? sumCoverage(coverages) : undefined,
    missedGates: missedGates.length > 0 ? missedGates : undefined,
  };
}

function sumCoverage(coverages: readonly Coverage[]): Coverage {
  const byOperation = groupBy(
    coverages.flatMap(({ operations }) => operations),
    ({ operation }) => operation,
  );
  return {
    operations: Array.from(byOperation, ([operation, entries]) => ({
      operation,
      statuses: Array.from(
        groupBy(
          entries.flatMap(({ statuses }) => statuses),
          ({ status }) => status,
        ),
        ([status, counts]) => ({ status, hits: counts.reduce((sum, { hits }) => sum + hits, 0) }),
      ),
    })),
  };
}
