import { UserError } from '../../core/errors.js';
import { isJsonObject, stringifyJson, type Json } from '../../core/json.js';
import { fill } from '../../core/template.js';
import { isIri } from '../responses/other-values.js';
import { holdersOf, spellingsOf, type Holder } from './fixture-index.js';
import { inside, variablesOf, type Observation } from './observation.js';

/** The fixture that an object shows, and the way to the part of it that is meant: `holder.address.` */
export interface Source {
  fixture: string;
  prefix: string;
}

/** Splits `/events/7` into `/events/` and `7`. */
const LAST_SEGMENT = /^([^?#{}@|]*\/)([^/?#]+)$/;
const SHORTEST_DISTINCTIVE = 4;

/** Whether the template gives each observation's value. */
function yields(template: string, observations: readonly Observation[]): boolean {
  try {
    return observations.every(
      ({ value, sighting }) => stringifyJson(fill(template, variablesOf(sighting))) === stringifyJson(value),
    );
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}

/** The ways to write the value at `key` as a property of the source: itself, or the id in a link. */
function fromSource({ fixture, prefix }: Source, key: string, value: Json): string[] {
  const start = typeof value === 'string' && isIri(value) ? LAST_SEGMENT.exec(value)?.[1] : undefined;
  return spellingsOf(key).flatMap((property) => {
    const name = `fixtures.${fixture}.${prefix}${property}`;
    return start === undefined
      ? [`{{${name}}}`]
      : [`{{${name}}}`, `${start}{{${name}}}`, `${start}{{${name}.id}}`];
  });
}

const isCalled = ({ property }: Holder, key: string): boolean =>
  spellingsOf(key).includes(property.replace(/.*\./, ''));

/** The one fixture that agrees with these objects in most properties, and in at least two. */
export function sourceOf(objects: readonly Observation[]): Source | undefined {
  const [first] = objects;
  if (!first || !isJsonObject(first.value)) return undefined;
  const entries = Object.entries(first.value).filter(([, value]) => !isJsonObject(value));
  const names = entries.flatMap(([key, value]) => {
    const id = key === '@id' && typeof value === 'string' ? LAST_SEGMENT.exec(value)?.[2] : undefined;
    return holdersOf(id ?? value, first.sighting.fixtures).flatMap((holder) =>
      isCalled(holder, key) ? holder.fixture : [],
    );
  });
  const scored = [...new Set(names)].map((fixture) => {
    const source = { fixture, prefix: '' };
    const properties = first.sighting.fixtures?.get(fixture) ?? {};
    const agrees = ([key, value]: [string, Json]): boolean =>
      fromSource(source, key, value).some((template) => yields(template, inside(objects, [key])));
    const shared = entries.filter(
      ([key, value]) =>
        !Array.isArray(value) && spellingsOf(key).some((name) => Object.hasOwn(properties, name)),
    );
    const differing = shared.filter((entry) => !agrees(entry));
    // A test may have changed a property or two, but not the id.
    const isAnother = differing.some(([key]) => /^@?id$/.test(key)) || differing.length * 3 >= shared.length;
    return { source, score: isAnother ? 0 : entries.filter(agrees).length };
  });
  const [best, second] = scored.sort((a, b) => b.score - a.score);
  return best && best.score >= 2 && best.score > (second?.score ?? 0) ? best.source : undefined;
}

/** A placeholder that gives all these values, and not by chance. */
export function placeholderFor(
  observations: readonly Observation[],
  key: string,
  source: Source | undefined,
): string | undefined {
  const [first] = observations;
  if (!first || isJsonObject(first.value)) return undefined;
  const { value, sighting } = first;
  const varies = observations.some((other) => stringifyJson(other.value) !== stringifyJson(value));
  const isLink = typeof value === 'string' && isIri(value);
  const holders = holdersOf(value, sighting.fixtures);
  const namesakes = holders.filter((holder) => isCalled(holder, key));
  const isDistinctive =
    typeof value === 'string' &&
    value.length >= SHORTEST_DISTINCTIVE &&
    namesakes.length === 1 &&
    !sighting.exchange.request.body?.text.includes(value);
  const start = isLink ? LAST_SEGMENT.exec(value)?.[1] : undefined;
  const ofCaptures = [...sighting.captures.keys()].flatMap((name) => [
    `{{${name}}}`,
    ...(start === undefined ? [] : [`${start}{{${name}}}`]),
  ]);
  const candidates = [
    ...(varies || isLink ? ofCaptures : []),
    ...(source ? fromSource(source, key, value) : []),
    ...(varies ? [...namesakes, ...holders] : isDistinctive ? namesakes : []).map(
      ({ fixture, property }) => `{{fixtures.${fixture}.${property}}}`,
    ),
    ...(isLink && sighting.baseUrl !== '' && value.startsWith(sighting.baseUrl)
      ? [`{{baseUrl}}${value.slice(sighting.baseUrl.length)}`]
      : []),
  ];
  return candidates.find((template) => !/\|\||@\w+@/.test(template) && yields(template, observations));
}
