import { mediaTypeOf } from '../../core/exchange.js';
import { isJsonObject, setOwn, type Json } from '../../core/json.js';
import { formatPath, type Path } from '../../core/path.js';
import { isTemplateObject, type Template, type TemplateObject } from '../../core/template.js';
import { readCollection } from '../../matchers/formats/collections.js';
import { readViolations } from '../../matchers/formats/violations.js';
import { bodyOf } from '../responses/bodies.js';
import { targetsOf } from '../responses/mutant.js';
import type { Sighting } from '../responses/recording.js';
import { aroundItem, aroundProperties, infer, isLongList, keysOf, type Surroundings } from './infer.js';
import { inside, itemsOf, type Observation } from './observation.js';

/** An entry that could be added under a step's `expect`. */
export interface Proposal {
  /** Such as `['hydra', 'each', 'title']`. */
  entry: string[];
  value: Template;
  /** Set for one that describes the whole body, and is too much to write for a last survivor or two. */
  isWhole?: boolean;
}

/** What a careful person could expect of these responses to one request, the most readable first. */
export function propose(sightings: readonly Sighting[], around: Surroundings): Proposal[] {
  return [...ofHead(sightings, around), ...ofBody(sightings, around)];
}

function observe(
  sightings: readonly Sighting[],
  read: (sighting: Sighting) => Json | undefined,
): Observation[] | undefined {
  const observations = sightings.map((sighting) => ({ value: read(sighting), sighting }));
  return observations.every((observation): observation is Observation => observation.value !== undefined)
    ? observations
    : undefined;
}

export function ofHead(sightings: readonly Sighting[], around: Surroundings): Proposal[] {
  const [first] = sightings;
  const statuses = [...new Set(sightings.map(({ exchange }) => exchange.response.status))];
  const names = [...(first ? targetsOf(first.exchange.response) : [])].flatMap(({ subject, place }) =>
    subject === 'headers' ? String(place[0]) : [],
  );
  const headers = names.flatMap((name): Proposal[] => {
    const isType = name === 'content-type';
    const values = observe(sightings, ({ exchange: { response } }) =>
      isType ? mediaTypeOf(response.headers) : response.headers[name],
    );
    return values
      ? [{ entry: ['headers', name], value: infer(values, { ...around, mayPin: around.mayPin || isType }) }]
      : [];
  });
  return [{ entry: ['status'], value: statuses.length === 1 ? (statuses[0] ?? null) : statuses }, ...headers];
}

export const observeBodies = (sightings: readonly Sighting[]): Observation[] | undefined =>
  observe(sightings, ({ exchange }) => bodyOf(exchange.response)?.value);

function ofBody(sightings: readonly Sighting[], around: Surroundings): Proposal[] {
  const bodies = observeBodies(sightings);
  const response = sightings[0]?.exchange.response;
  const format = response && bodyOf(response)?.format;
  if (!bodies || !format) return [];
  if (format === 'csv') return ofTable(bodies, around);
  if (format !== 'json') return [{ entry: [format], value: infer(bodies, around) }];

  const [collection, violations] = [
    ofCollection(bodies, around),
    response.status >= 400 ? ofViolations(bodies, around) : [],
  ];
  const isPlain = collection.length + violations.length === 0 && !holdsLongList(bodies);
  const whole = isPlain ? [{ entry: ['json'], value: infer(bodies, around), isWhole: true }] : [];
  return [...collection, ...violations, ...whole, ...ofParts(bodies, [], around, !isPlain)];
}

function ofTable(tables: Observation[], around: Surroundings): Proposal[] {
  if (around.mayPin && !isLongList(tables)) return [{ entry: ['csv'], value: infer(tables, around) }];
  const firsts = inside(tables, [0]);
  if (firsts.length < tables.length) return [];
  return [
    { entry: ['csv', 'count'], value: infer(lengthsOf(tables), around) },
    { entry: ['csv', 'each'], value: infer(itemsOf(tables), around) },
    { entry: ['csv', 'rows'], value: [infer(firsts, aroundItem(firsts, around)), '@...@'] },
  ];
}

const lengthsOf = (lists: readonly Observation[]): Observation[] =>
  lists.map(({ value, sighting }) => ({ value: (value as Json[]).length, sighting }));

function ofCollection(bodies: Observation[], around: Surroundings): Proposal[] {
  const collection = bodies[0] && readCollection(bodies[0].value);
  if (!collection) return [];
  const [totals, pages] = [
    inside(bodies, collection.totalItems.path),
    inside(bodies, collection.members.path),
  ];
  if (pages.length < bodies.length || !pages.every(({ value }) => Array.isArray(value))) return [];
  const members = itemsOf(pages);
  const each = members.length > pages.length ? infer(members, around) : undefined;
  return [
    ...(totals.length === bodies.length
      ? [{ entry: ['hydra', 'totalItems'], value: infer(totals, around) }]
      : []),
    { entry: ['hydra', 'count'], value: infer(lengthsOf(pages), around) },
    ...(isTemplateObject(each) ? [{ entry: ['hydra', 'each'], value: each }] : []),
    // For a step that has an `each` already.
    ...Object.entries(isTemplateObject(each) ? each : {}).map(([key, value]) => ({
      entry: ['hydra', 'each', key],
      value,
    })),
  ];
}

function ofViolations(bodies: Observation[], around: Surroundings): Proposal[] {
  const messages = bodies.map(({ value, sighting }) => {
    const byProperty: Record<string, Json[]> = Object.create(null) as Record<string, Json[]>;
    for (const { property, message = null } of readViolations(value)?.violations ?? [])
      (byProperty[property] ??= []).push(message);
    return { value: byProperty, sighting };
  });
  const properties = keysOf(messages);
  if (properties.every((property) => property === '')) return [];
  const expected: TemplateObject = {};
  for (const property of properties) {
    // The message on `password` is no secret.
    const listed = infer(inside(messages, [property]), { ...around, key: '' });
    setOwn(expected, property, Array.isArray(listed) && listed.length === 1 ? (listed[0] ?? null) : listed);
  }
  return [{ entry: ['violations'], value: expected }];
}

function holdsLongList(observations: readonly Observation[]): boolean {
  if (observations.every(({ value }) => Array.isArray(value))) {
    return isLongList(observations) && itemsOf(observations).some(({ value }) => isJsonObject(value));
  }
  if (!observations.every(({ value }) => isJsonObject(value))) return false;
  return keysOf(observations).some((key) => holdsLongList(inside(observations, [key])));
}

/** Entries for the parts of a value, each of which can be taken or left. */
function ofParts(
  observations: Observation[],
  path: Path,
  around: Surroundings,
  splitsLists: boolean,
): Proposal[] {
  const place = formatPath(path);
  const isList = observations.every(({ value }) => Array.isArray(value));
  if (isList && splitsLists && itemsOf(observations).some(({ value }) => isJsonObject(value)))
    return ofList(observations, path, around);
  if (
    !observations.every(({ value }) => isJsonObject(value)) ||
    (path.length > 0 && !holdsLongList(observations) && !isEmbedded(path))
  ) {
    const value = infer(observations, around);
    const [key] = path;
    // The second is for a place that `at` already has a looser pattern for.
    return [
      { entry: ['at', place], value },
      ...(path.length === 1 ? [{ entry: ['contains', String(key)], value }] : []),
    ];
  }
  const keys = keysOf(observations);
  const shared = keys.filter((key) => inside(observations, [key]).length === observations.length);
  const aroundKey = aroundProperties(observations, around);
  return [
    ...shared.flatMap((key) =>
      ofParts(inside(observations, [key]), [...path, key], aroundKey(key), splitsLists),
    ),
    ...(shared.length === keys.length ? [{ entry: ['keys', place], value: keys }] : []),
  ];
}

/** HAL keeps its members one level down. */
const isEmbedded = (path: Path): boolean => path.at(-1) === '_embedded';

function ofList(lists: Observation[], path: Path, around: Surroundings): Proposal[] {
  const place = formatPath(path);
  const [items, firsts] = [itemsOf(lists), inside(lists, [0])];
  const count = infer(lengthsOf(lists), around);
  if (firsts.length < lists.length) return [];
  const isSharedShape = items.every(
    ({ value }) => isJsonObject(value) && Object.keys(value).length === keysOf(items).length,
  );
  const keys = isSharedShape ? [{ entry: ['keys', place], value: keysOf(items) }] : [];
  const isError = lists.some(({ sighting }) => sighting.exchange.response.status >= 400);
  const every =
    items.length > lists.length
      ? [{ entry: ['at', `${place}[*]`], value: infer(items, { ...around, source: undefined }) }]
      : [];
  // There, `hydra.each` has said it better.
  const isCollection = lists.every(({ sighting }) =>
    readCollection(bodyOf(sighting.exchange.response)?.value ?? null),
  );
  return [
    // `violations` has said all else about such a list.
    ...(isError ? keys : []),
    {
      entry: ['at', place],
      value: typeof count === 'number' ? `@array@.count(${count})` : '@array@.isNotEmpty()',
    },
    ...(isCollection ? [] : every),
    { entry: ['at', `${place}[0]`], value: infer(firsts, aroundItem(firsts, around)) },
    ...keys,
    ...(isCollection ? every : []),
  ];
}
