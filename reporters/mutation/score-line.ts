import type { MutantStatus } from 'mutation-testing-report-schema/api';
import { formatDuration } from '../../core/duration.js';
import { mutationScore } from '../mutation-score.js';
import { colorsFor } from '../terminal/style.js';
import { counted, formatCount } from '../wording.js';

const STATUS_WORDS: [MutantStatus, string][] = [
  ['Killed', 'killed'],
  ['Timeout', 'timed out'],
  ['Survived', 'survived'],
  ['NoCoverage', 'reached by no test'],
  ['Ignored', 'ignored'],
  ['CompileError', 'did not compile'],
  ['RuntimeError', 'could not be judged'],
];

/** `Mutation score: 87.5%, 7 of 8 mutants noticed (7 killed, 1 survived, 1.2 s)` */
export function formatScore(mutants: readonly { status: MutantStatus }[], durationMs: number): string {
  const { bold, dim } = colorsFor(process.stdout);
  const { detected, total, percent } = mutationScore(mutants);
  const counts = STATUS_WORDS.flatMap(([status, words]) => {
    const { length } = mutants.filter((mutant) => mutant.status === status);
    return length > 0 ? `${formatCount(length)} ${words}` : [];
  });
  const score =
    total === 0
      ? 'none, as no mutant was judged'
      : `${percent}%, ${formatCount(detected)} of ${counted(total, 'mutant')} noticed`;
  const details = [...counts, formatDuration(Math.round(durationMs))].join(', ');
  return `${bold('Mutation score:')} ${score} ${dim(`(${details})`)}`;
}
