import { join } from 'node:path';
import type { MutationTestResult } from 'mutation-testing-report-schema/api';
import { writeAtomically } from '../../core/output-file.js';
import { clearReports, inOutputFolder } from '../write-reports.js';

const [JSON_FILE, HTML_FILE] = ['mutation.json', 'mutation.html'];

/** Removes an earlier run's pair, so that it cannot stand in for a run that fails. */
export function clearMutationReports(folder: string): void {
  clearReports(folder, [JSON_FILE, HTML_FILE]);
}

/**
 * Writes mutation.json and mutation.html, each in one step, and gives their paths.
 *
 * @example await writeMutationReports(maskReport(report, secrets), 'reports', 'Ticketing API');
 */
export async function writeMutationReports(
  masked: MutationTestResult,
  folder: string,
  title: string,
): Promise<string[]> {
  const { mutationPage } = await import('./mutation-page.js');
  const write = (file: string, content: string): string => {
    const path = join(folder, file);
    inOutputFolder(() => writeAtomically(path, content));
    return path;
  };
  return [write(JSON_FILE, `${JSON.stringify(masked)}\n`), write(HTML_FILE, mutationPage(masked, title))];
}
