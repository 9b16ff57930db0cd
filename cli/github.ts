import { appendFileSync } from 'node:fs';
import type { Annotation } from '../ci/github/annotations.js';
import { messageOf, mistakesIn, type UserError } from '../core/errors.js';
import type { Results } from '../core/results.js';
import { oneLine } from '../reporters/terminal/style.js';
import { verdictOf } from '../reporters/verdict.js';
import { EXIT, exitCodeOf } from './exit-codes.js';

const isOnGithub = (): boolean => process.env.GITHUB_ACTIONS === 'true';

/** Annotates each failed test, and writes the job's summary. A green shard leaves that to the merge. */
export async function tellGithubOfRun(results: Results): Promise<void> {
  if (!isOnGithub() || (results.run.shard && exitCodeOf(results) === EXIT.ok)) return;
  const { failureAnnotations } = await import('../ci/github/annotations.js');
  await annotate(process.stdout, failureAnnotations(results.tests));
  await tellGithubOfReport(results);
}

/** Failed tests were annotated where they ran, so this annotates only what else is wrong. */
export async function tellGithubOfReport(results: Results, score?: number): Promise<void> {
  if (!isOnGithub()) return;
  const { outcome, headline, remarks } = verdictOf(results);
  if (outcome !== 'passed' && results.summary.failed === 0)
    await annotate(process.stdout, [{ title: headline, lines: remarks }]);
  const { GITHUB_STEP_SUMMARY: path } = process.env;
  if (!path) return;
  const { jobSummary } = await import('../ci/github/job-summary.js');
  const summary = jobSummary(results, { isGreen: outcome === 'passed', headline, remarks, score });
  try {
    appendFileSync(path, summary);
  } catch (error) {
    // A container often has the variable without the file. That is no reason to change the verdict.
    console.error(`The job summary was not written: ${oneLine(messageOf(error))}`);
  }
}

export async function tellGithubOfMistakes(errors: readonly UserError[]): Promise<void> {
  if (!isOnGithub()) return;
  const { mistakeAnnotation } = await import('../ci/github/annotations.js');
  await annotate(process.stderr, errors.flatMap(mistakesIn).map(mistakeAnnotation));
}

async function annotate(stream: NodeJS.WriteStream, annotations: Annotation[]): Promise<void> {
  const { workflowCommands } = await import('../ci/github/annotations.js');
  stream.write(workflowCommands(annotations, process.env.GITHUB_WORKSPACE ?? process.cwd()));
}
