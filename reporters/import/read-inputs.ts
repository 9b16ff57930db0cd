import type { Config } from '../../core/config.js';
import { mapReportingAll, UserError } from '../../core/errors.js';
import { JsonDocument, openObject } from '../../core/json-document.js';
import { isPlainObject } from '../../core/json.js';
import { isPostmanCollection } from '../../core/postman-collection.js';
import { concealTest, redactResults } from '../../core/redaction/redact-results.js';
import { Secrets } from '../../core/redaction/secrets.js';
import type { Results } from '../../core/results.js';
import { checkShape } from '../../core/shape-check.js';
import { shape } from '../../core/shape.js';
import { displayPath, readSourceFile } from '../../core/source-file.js';
import { brandingOf } from '../branding.js';
import { groupBy } from '../../core/grouping.js';
import type { MutationReport } from '../mutation-score.js';
import { mergeResults, type ResultsFile } from './merge.js';
import { isNewmanReport, newmanResults } from './newman-report.js';
import { isRunnerExport, runnerResults } from './runner-export.js';
import { isStoredResults, storedResults } from './stored-results.js';

export interface ReportInputs {
  /** Merged, redacted, and with the config's branding. */
  results: Results;
  mutation: MutationReport | undefined;
  /** The file, when `results` is one results.json of ours and nothing more. */
  soleSource: string | undefined;
}

const mutants = shape.list(openObject({ status: shape.text() }, ['status']));
const mutationShape = openObject({ files: shape.map(openObject({ mutants }, ['mutants'])) }, ['files']);

/**
 * Reads results of ours, Newman reports, Postman runner exports and mutation reports, told apart by content.
 *
 * @example const { results } = await readInputs(['newman.json'], loadConfig());
 */
export async function readInputs(paths: readonly string[], config: Config): Promise<ReportInputs> {
  const { redact, report } = config.settings;
  const secrets = new Secrets(redact);
  const files: ResultsFile[] = [];
  const stored: string[] = [];
  const mutations: MutationReport[] = [];
  await mapReportingAll(paths, (path) => {
    const document = new JsonDocument(readSourceFile(path));
    if (isPlainObject(document.value) && 'schemaVersion' in document.value && 'files' in document.value) {
      mutations.push(checkShape(document, mutationShape));
      return;
    }
    if (isStoredResults(document.value)) stored.push(path);
    const results = resultsOf(document, secrets);
    const tests = results.tests.map((test) => concealTest(test, secrets, report?.bodies));
    files.push({ name: displayPath(path), results: { ...results, tests } });
  });
  const [first, ...rest] = files;
  if (!first) {
    throw new UserError('a mutation report alone is no test run', {
      fix: 'give the results too: indenture report reports/results.json reports/mutation.json',
    });
  }
  const merged = redactResults(mergeResults([first, ...rest]), secrets);
  return {
    results: { ...merged, run: { ...merged.run, ...brandingOf(config) } },
    mutation: mutations.length > 0 ? joinMutations(mutations) : undefined,
    soleSource: rest.length === 0 ? stored[0] : undefined,
  };
}

function resultsOf(document: JsonDocument, secrets: Secrets): Results {
  const { value } = document;
  if (isNewmanReport(value)) return newmanResults(document, secrets);
  if (isRunnerExport(value)) return runnerResults(document, secrets);
  if (isStoredResults(value)) return storedResults(document);
  if (isPostmanCollection(value)) {
    throw document.error([], 'this is a Postman collection, not the results of a run', {
      fix: 'run it with `indenture run`, or document it with `indenture docs`',
    });
  }
  throw document.error([], 'this is not a kind of results that Indenture knows', {
    fix: 'give a results.json, a Newman JSON report, a Postman runner export or a mutation.json',
  });
}

function joinMutations(reports: readonly MutationReport[]): MutationReport {
  const byName = groupBy(
    reports.flatMap(({ files }) => Object.entries(files)),
    ([name]) => name,
  );
  const files = Array.from(
    byName,
    ([name, entries]) => [name, { mutants: entries.flatMap(([, file]) => file.mutants) }] as const,
  );
  return { files: Object.fromEntries(files) };
}
