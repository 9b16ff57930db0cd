/** The part of a mutation.json (mutation-testing-report-schema) that the score is made from. */
export interface MutationReport {
  files: Record<string, { mutants: readonly { status: string }[] }>;
}

export interface MutationScore {
  detected: number;
  /** Detected and undetected. Mutants that were ignored or could not run do not count. */
  total: number;
  percent: number;
}

const DETECTED = new Set(['Killed', 'Timeout']);
const UNDETECTED = new Set(['Survived', 'NoCoverage']);

/** Stryker's score, rounded down so that 99.96 is not shown as 100. */
export function mutationScore(mutants: readonly { status: string }[]): MutationScore {
  const detected = mutants.filter(({ status }) => DETECTED.has(status)).length;
  const total = detected + mutants.filter(({ status }) => UNDETECTED.has(status)).length;
  return { detected, total, percent: Math.floor((1000 * detected) / Math.max(1, total)) / 10 };
}
