import type { MutationTestResult } from 'mutation-testing-report-schema/api';
import { editFiles } from '../core/edit-file.js';
import type { MutateOptions } from '../mutation/options.js';
import { assess, type Assessment } from '../mutation/responses/assess.js';
import { reportOf } from '../mutation/responses/report.js';
import { survivorsOf } from '../mutation/responses/survivors.js';
import { tighten } from '../mutation/tighten/tighten.js';
import { mutationScore } from '../reporters/mutation-score.js';
import { formatResponseSurvivors } from '../reporters/mutation/response-survivors.js';
import { formatTightening, formatTighteningOutcome } from '../reporters/mutation/tightening.js';
import type { Project } from '../suites/project.js';

export interface TighteningFlags {
  tighten?: boolean;
  write?: boolean;
}

/** Judges the response mutants, and tightens on request. The report is of the suites as they are on disk afterwards. */
export async function mutateResponses(
  options: MutateOptions,
  project: Project,
  flags: TighteningFlags,
): Promise<{ report: MutationTestResult; findings: string }> {
  const { secrets, signal } = options;
  const reportOn = (assessment: Assessment): MutationTestResult => reportOf(assessment, secrets);
  const survivorsIn = (assessment: Assessment): string =>
    formatResponseSurvivors(survivorsOf(assessment), (text) => secrets.maskValues(text));
  const before = await assess(options);
  if (!flags.tighten) return { report: reportOn(before), findings: survivorsIn(before) };

  const { tightening, after } = await tighten(before, project, options);
  signal.throwIfAborted();
  if (flags.write) editFiles(tightening.changes);
  const reports = { before: reportOn(before), after: reportOn(after) };
  const findings = [
    formatTightening(tightening, (text) => secrets.maskValues(secrets.maskLines(text))),
    tightening.snippets.length === 0 ? survivorsIn(after) : '',
    formatTighteningOutcome(
      tightening,
      { before: percentOf(reports.before), after: percentOf(reports.after) },
      flags.write === true,
    ),
  ];
  return {
    report: flags.write ? reports.after : reports.before,
    findings: findings.filter(Boolean).join('\n\n'),
  };
}

const percentOf = ({ files }: MutationTestResult): number =>
  mutationScore(Object.values(files).flatMap(({ mutants }) => mutants)).percent;
