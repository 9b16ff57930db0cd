import type {
  FileResult,
  MutantResult,
  MutationTestResult,
  TestFile,
} from 'mutation-testing-report-schema/api';
import type { Secrets } from '../../core/redaction/secrets.js';
import type { Assessment, JudgedMutant } from './assess.js';
import { Listing } from './listing.js';
import { effectOf, subjectOf } from './mutant.js';
import type { RecordedTest, Sighting } from './recording.js';

/** The assessment as a mutation report, in which each "file" is a recorded response. */
export function reportOf(
  { recordings: [recording], mutants }: Assessment,
  secrets: Secrets,
): MutationTestResult {
  const tests = recording.flatMap((job) => job.tests);
  const ids = new Map(tests.map((test, index) => [test, String(index)]));
  const idOf = (test: RecordedTest): string => ids.get(test) ?? '';

  const testFiles = new Map<string, TestFile>();
  for (const test of tests) {
    const { file, suite, name, line } = test.result;
    const entry = testFiles.get(file) ?? { tests: [] };
    entry.tests.push({
      id: idOf(test),
      name: `${suite} › ${name}`,
      location: { start: { line: Math.max(line, 1), column: 1 } },
    });
    testFiles.set(file, entry);
  }

  const files = new Map<string, FileResult>();
  const listings = new Map<Sighting, { listing: Listing; file: FileResult }>();
  for (const [index, mutant] of mutants.entries()) {
    const { sighting } = mutant.sites.find((site) => listings.has(site.sighting)) ?? mutant.sites[0] ?? {};
    if (!sighting) continue;
    let shown = listings.get(sighting);
    if (!shown) {
      const listing = new Listing(sighting.exchange.response, secrets);
      listings.set(
        sighting,
        (shown = { listing, file: { language: 'javascript', source: listing.text, mutants: [] } }),
      );
      files.set(freeName(mutant, files), shown.file);
    }
    shown.file.mutants.push({
      id: String(index),
      mutatorName: mutant.operator.name,
      description: `${mutant.operation}: ${subjectOf(mutant)} can be ${effectOf(mutant)}`,
      coveredBy: [...new Set(mutant.sites.map(({ test }) => idOf(test)))],
      ...shown.listing.locate(mutant),
      ...statusOf(mutant, idOf),
    });
  }
  return {
    schemaVersion: '2',
    thresholds: { high: 90, low: 60 },
    framework: { name: 'Indenture' },
    files: Object.fromEntries(files),
    testFiles: Object.fromEntries(testFiles),
  };
}

/** `events/{id}/GET 200`, which the report shows as a tree of paths. */
function freeName({ operation, status }: JudgedMutant, taken: ReadonlyMap<string, unknown>): string {
  const [method = '', ...path] = operation.split(' ');
  const name = [...path.join(' ').split('/').filter(Boolean), `${method} ${status}`].join('/');
  let free = name;
  for (let count = 2; taken.has(free); count += 1) free = `${name} (${count})`;
  return free;
}

function statusOf(
  { outcome }: JudgedMutant,
  idOf: (test: RecordedTest) => string,
): Pick<MutantResult, 'status' | 'statusReason' | 'killedBy'> {
  if (outcome.status === 'survived') return { status: 'Survived' };
  if (outcome.status === 'ignored') return { status: 'Ignored', statusReason: outcome.reason };
  const { by, isByContract, failure } = outcome;
  // The failure's own words may quote the mutant's value, which is too near to a secret to be masked.
  const place = failure?.line === undefined ? by.result.file : `${by.result.file}:${failure.line}`;
  return {
    status: 'Killed',
    killedBy: [idOf(by)],
    statusReason: `noticed by ${isByContract ? 'the OpenAPI contract' : `the check at ${place}`}`,
  };
}
