import { setTimeout as sleep } from 'node:timers/promises';
import type { MutateOptions } from '../options.js';
import { refuseFailedTests } from '../red-suite.js';
import { findMutants, sitesIn, type FoundMutant } from './find-mutants.js';
import { readIgnored } from './ignore.js';
import { Judge } from './judge.js';
import { targetsOf } from './mutant.js';
import { isDate, isEpoch } from './other-values.js';
import type { Outcome } from './outcome.js';
import { failedIn, record, type Recording } from './recording.js';
import { Theatre } from './theatre.js';

const CLOCK_TICK_MS = 1000;

export interface JudgedMutant extends FoundMutant {
  outcome: Outcome;
}

export interface Assessment {
  /** Two runs on the same data. The mutants are of the first. */
  recordings: [Recording, Recording];
  mutants: JudgedMutant[];
  /** How long the judging alone took, and how often it had to go back to the app. */
  judging: { durationMs: number; liveRuns: number };
}

/** Records a green run, and judges every mutant of its responses. `when` ends the error for a red one. */
export async function assess(options: MutateOptions, when = ''): Promise<Assessment> {
  const { config, progress, signal } = options;
  const reasonToIgnore = readIgnored(config);
  progress.activity('Recording the suites');
  return Theatre.use(options, async (theatre) => {
    const first = await record(theatre);
    refuseFailedTests(failedIn(first), when);
    // Within one second, a time stamp would pass for a fixed value.
    if (showsTheClock(first)) await sleep(CLOCK_TICK_MS, undefined, { signal });
    const second = await record(theatre);
    refuseFailedTests(failedIn(second), ` on a second run${when}`);

    const found = findMutants(first, second);
    progress.activity(`Judging ${found.length} mutants`);
    const judge = new Judge(theatre);
    const started = performance.now();
    const mutants = await theatre.inLanes(found, async (mutant, lane): Promise<JudgedMutant> => {
      const reason = reasonToIgnore(mutant);
      return {
        ...mutant,
        outcome: reason === undefined ? await judge.judge(mutant, lane) : { status: 'ignored', reason },
      };
    });
    return {
      recordings: [first, second],
      mutants,
      judging: { durationMs: performance.now() - started, liveRuns: judge.liveRuns },
    };
  });
}

/** Whether a response has a time in it, which may be counted from the present. */
function showsTheClock(recording: Recording): boolean {
  const isTime = (value: unknown): boolean =>
    isEpoch(value) || (typeof value === 'string' && isDate(value) && value.length > 10);
  return sitesIn(recording).some(({ sighting }) =>
    [...targetsOf(sighting.exchange.response)].some(({ value }) => isTime(value)),
  );
}
