import type { MissedGate, Results } from '../core/results.js';
import { counted, formatCount } from './wording.js';

export interface Verdict {
  /** Only `passed` may be shown as green. `empty` is a run in which no test ran. */
  outcome: 'passed' | 'failed' | 'incomplete' | 'empty';
  headline: string;
  /** Whole sentences that qualify the headline. */
  remarks: string[];
}

/**
 * What a run comes to, in words for someone who is no programmer.
 *
 * @example verdictOf(results).headline; // '2 of 48 tests failed'
 */
export function verdictOf(results: Results): Verdict {
  const { passed, failed, skipped, knownBugs, complete } = results.summary;
  const ran = passed + failed + knownBugs;
  const remarks = remarksOn(results);
  if (failed > 0) {
    const total = counted(ran + skipped, 'test');
    return { outcome: 'failed', headline: `${formatCount(failed)} of ${total} failed`, remarks };
  }
  if (!complete) return { outcome: 'incomplete', headline: 'The run did not finish', remarks };
  if (ran === 0) return { outcome: 'empty', headline: 'No test ran', remarks };
  if (results.missedGates?.length) return { outcome: 'failed', headline: 'The tests fall short', remarks };
  let headline = passed === 1 ? 'The one test passed' : `All ${counted(passed, 'test')} passed`;
  if (skipped > 0) headline = `${counted(passed, 'test')} passed, none failed`;
  if (knownBugs > 0) headline = 'No new failures';
  return { outcome: 'passed', headline, remarks };
}

const GATE_NAMES = new Map([
  ['coverage', 'Contract coverage'],
  ['mutation-score', 'The mutation score'],
]);

/** `Contract coverage is 62%, below the minimum of 80%`. */
export function describeGate({ gate, minimum, actual }: MissedGate): string {
  const name = GATE_NAMES.get(gate) ?? gate;
  return actual === undefined
    ? `${name} was not measured, and has a minimum of ${minimum}%`
    : `${name} is ${actual}%, below the minimum of ${minimum}%`;
}

function remarksOn({ summary, run, missedGates = [] }: Results): string[] {
  const { passed, failed, skipped, knownBugs, complete, assertions } = summary;
  const remarks = missedGates.map((gate) => `${describeGate(gate)}.`);
  const checks = assertions.passed + assertions.failed;
  if (!complete) {
    const reason = run.stoppedBecause === undefined ? '' : `: ${run.stoppedBecause.replace(/\.$/, '')}`;
    remarks.push(`The run stopped early${reason}.`, 'Tests that did not get their turn may hide failures.');
  } else if (failed > 0) remarks.push('The API did not do everything that was expected of it.');
  else if (passed + knownBugs === 0) remarks.push('This report says nothing about whether the API works.');
  else if (checks === 0) remarks.push('No checks were recorded, so this says little about the answers.');
  else if (knownBugs === 0) remarks.push('The API did what was expected of it in every check.');
  else if (passed > 0) remarks.push(`${counted(passed, 'test')} passed.`);
  const say = (count: number, one: string, many: string): void => {
    if (count > 0) remarks.push(count === 1 ? `One test ${one}.` : `${formatCount(count)} tests ${many}.`);
  };
  say(knownBugs, 'still shows a known bug', 'still show known bugs');
  say(skipped, 'was skipped', 'were skipped');
  if (run.shard) remarks.push(`This is only part ${run.shard.index} of ${run.shard.total} of the run.`);
  return remarks;
}
