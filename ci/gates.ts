import { coverageTotals, type MissedGate, type Results } from '../core/results.js';

export interface Minimums {
  minCoverage?: number | undefined;
  minScore?: number | undefined;
}

/**
 * The results with the gates that they miss. What was not measured misses its gate.
 * A minimum takes the place of one that was stored with the results.
 *
 * @example withGates(results, { minCoverage: 80 }).missedGates; // [{ gate: 'coverage', minimum: 80, actual: 62.5 }]
 */
export function withGates(results: Results, { minCoverage, minScore }: Minimums, score?: number): Results {
  let missed = results.missedGates ?? [];
  const judge = (gate: MissedGate['gate'], minimum: number | undefined, actual: number | undefined): void => {
    if (minimum === undefined) return;
    missed = missed.filter((stored) => stored.gate !== gate);
    if ((actual ?? 0) < minimum) missed.push({ gate, minimum, actual });
  };
  judge('coverage', minCoverage, results.coverage && coverageTotals(results.coverage).percent);
  judge('mutation-score', minScore, score);
  return { ...results, missedGates: missed.length > 0 ? missed : undefined };
}
