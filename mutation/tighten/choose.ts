import { UserError } from '../../core/errors.js';
import { setOwn } from '../../core/json.js';
import { isTemplateObject, type Template, type TemplateObject } from '../../core/template.js';
import { compileExpectation, type ResponseExpectation } from '../../matchers/expectation.js';
import type { Answered } from '../../matchers/checks/check.js';
import type { FoundMutant } from '../responses/find-mutants.js';
import { mutated } from '../responses/mutant.js';
import type { Sighting } from '../responses/recording.js';
import { variablesOf } from './observation.js';
import type { Proposal } from './proposals.js';

const FEWEST_KILLS_FOR_A_WHOLE_BODY = 4;

/** The proposals as what stands under `expect`. */
export function expectationOf(proposals: readonly Proposal[]): TemplateObject {
  const expect: TemplateObject = {};
  for (const { entry, value } of proposals) {
    let holder = expect;
    for (const key of entry.slice(0, -1)) {
      const inner: Template = Object.hasOwn(holder, key) ? (holder[key] ?? null) : {};
      setOwn(holder, key, inner);
      if (isTemplateObject(inner)) holder = inner;
    }
    setOwn(holder, entry.at(-1) ?? '', value);
  }
  return expect;
}

/**
 * Takes each proposal that every sighting fits and that kills a survivor, and strikes those survivors off.
 * `isFree` tells whether one can still be written beside those taken so far.
 */
export async function choose(
  proposals: readonly Proposal[],
  sightings: readonly Sighting[],
  survivors: Set<FoundMutant>,
  isFree: (proposal: Proposal, taken: readonly Proposal[]) => boolean,
): Promise<Proposal[]> {
  const here = new Set(sightings);
  const targets = [...survivors].flatMap((mutant) =>
    mutant.sites.flatMap(({ sighting }) => {
      const response = here.has(sighting) ? mutated(mutant, sighting.exchange.response) : undefined;
      return response ? { mutant, sighting, exchange: { ...sighting.exchange, response } } : [];
    }),
  );
  const taken: Proposal[] = [];
  for (const proposal of proposals) {
    const alive = targets.filter(({ mutant }) => survivors.has(mutant));
    const holds = alive.length > 0 && isFree(proposal, taken) ? await compile(proposal) : undefined;
    if (!holds || !sightings.every((sighting) => holds(sighting.exchange, sighting))) continue;
    const killed = new Set(
      alive.filter(({ exchange, sighting }) => !holds(exchange, sighting)).map(({ mutant }) => mutant),
    );
    if (killed.size < (proposal.isWhole ? FEWEST_KILLS_FOR_A_WHOLE_BODY : 1)) continue;
    for (const mutant of killed) survivors.delete(mutant);
    taken.push(proposal);
  }
  return taken;
}

/** Nothing for a proposal that a suite would refuse. */
async function compile(
  proposal: Proposal,
): Promise<((exchange: Answered, sighting: Sighting) => boolean) | undefined> {
  const mistakes: unknown[] = [];
  const expect = expectationOf([proposal]) as ResponseExpectation;
  const expectation = await compileExpectation(expect, {
    report: (mistake) => mistakes.push(mistake),
    readFile: () => undefined,
  });
  if (mistakes.length > 0) return undefined;
  return (exchange, sighting) => {
    try {
      return expectation
        .judge(exchange, variablesOf(sighting))
        .every(({ failures }) => failures.length === 0);
    } catch (error) {
      if (error instanceof UserError) return false;
      throw error;
    }
  };
}
