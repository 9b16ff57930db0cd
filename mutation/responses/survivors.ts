import type { Survivor } from '../../core/mutation-findings.js';
import type { Assessment } from './assess.js';
import { effectOf, subjectOf } from './mutant.js';

export function survivorsOf({ mutants }: Assessment): Survivor[] {
  return mutants.flatMap((mutant) => {
    const [site] = mutant.sites;
    if (mutant.outcome.status !== 'survived' || !site) return [];
    const { operation, status, operator, place } = mutant;
    // JSON-LD's own keywords matter less than the data, and a part less than the whole that holds it.
    const isPlumbing = /^@(context|type)$/.test(place.at(-1) ?? '');
    const harm = operator.harm / (isPlumbing ? 2 : 1) - place.length;
    return {
      operation,
      status,
      subject: subjectOf(mutant),
      effect: effectOf(mutant),
      harm,
      file: site.test.result.file,
      line: site.sighting.line,
    };
  });
}
