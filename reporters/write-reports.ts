import { join } from 'node:path';
import { UserError } from '../core/errors.js';
import { removeOutput, startOf, writeAtomically } from '../core/output-file.js';
import type { Results } from '../core/results.js';
import type { MutationReport } from './mutation-score.js';

export const REPORTER_NAMES = ['html', 'junit', 'sql'] as const;
export type ReporterName = (typeof REPORTER_NAMES)[number];

export interface ReportOptions {
  folder: string;
  reporters: readonly ReporterName[];
  /** Adds the mutation score to report.html. */
  mutation?: MutationReport | undefined;
  /** True when the folder's results.json is the source of `results`, and so must stay as it is. */
  keepResults?: boolean;
}

interface Reporter {
  file: string;
  /** Stands near the start of the file, and tells it from another tool's of the same name. */
  mark: string;
  render(results: Results, options: ReportOptions): Promise<string | Iterable<string>>;
}

export const RESULTS_FILE = 'results.json';

const REPORTERS: Record<ReporterName, Reporter> = {
  html: {
    file: 'report.html',
    mark: '<meta name="generator" content="Indenture">',
    render: async (results, { mutation }) =>
      (await import('./report/report-page.js')).reportPage(results, mutation).pieces,
  },
  junit: {
    file: 'junit.xml',
    mark: '<!-- Written by Indenture -->',
    render: async (results) => (await import('./junit.js')).junitXml(results),
  },
  sql: {
    file: 'results.sql',
    mark: '-- One run of Indenture.',
    render: async (results) => (await import('./sql/statements.js')).sqlScript(results),
  },
};

export const fileOf = (name: ReporterName): string => REPORTERS[name].file;

/** Every file that `writeReports` can write. */
export const REPORT_FILES = [RESULTS_FILE, ...REPORTER_NAMES.map(fileOf)];

/**
 * Writes results.json and the named reports, each in one step, and gives their paths.
 *
 * @example await writeReports(results, { folder: 'reports', reporters: ['html', 'junit'] });
 */
export async function writeReports(results: Results, options: ReportOptions): Promise<string[]> {
  const paths: string[] = [];
  const write = (file: string, content: string | Iterable<string>): void => {
    const path = join(options.folder, file);
    inOutputFolder(() => writeAtomically(path, content));
    paths.push(path);
  };
  if (options.keepResults !== true) write(RESULTS_FILE, jsonInPieces(results));
  for (const name of options.reporters) write(fileOf(name), await REPORTERS[name].render(results, options));
  return paths;
}

/** As one string, the results of a long run would double its memory. */
function* jsonInPieces({ tests, ...rest }: Results): Generator<string> {
  yield `${JSON.stringify(rest).slice(0, -1)},"tests":[`;
  for (const [index, test] of tests.entries()) yield (index === 0 ? '' : ',') + JSON.stringify(test);
  yield ']}\n';
}

/**
 * Removes an earlier run's reports, so that they cannot stand in for a run that fails to start.
 * One that this run will not write stays if another tool wrote it, as PHPUnit may a junit.xml.
 */
export function clearEarlierRun(folder: string, reporters: readonly ReporterName[]): void {
  clearReports(folder, [RESULTS_FILE, ...reporters.map(fileOf), ...ownReportsIn(folder)]);
}

/** The reports in the folder that Indenture wrote. */
export function ownReportsIn(folder: string): string[] {
  return Object.values(REPORTERS).flatMap(({ file, mark }) =>
    startOf(join(folder, file)).includes(mark) ? file : [],
  );
}

export function clearReports(folder: string, files: readonly string[]): void {
  for (const file of files) inOutputFolder(() => removeOutput(join(folder, file)));
}

/** Adds the remedy to an error about the output folder. */
export function inOutputFolder(change: () => void): void {
  try {
    change();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(error.message, { fix: 'name a folder that you can write to with --out' });
  }
}
