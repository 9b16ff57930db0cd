import { isJsonObject, own, setOwn, type Json, type JsonObject } from '../../core/json.js';
import { formatPath, type Path } from '../../core/path.js';

/** Stands for every position of a list. */
export const EVERY = null;

/** A path with `EVERY` for each list position: a real bug changes all items alike. */
export type Place = readonly (string | typeof EVERY)[];

/** What a change gives to take a property away. */
export const DROP = Symbol('drop');

/** Gives nothing where it has nothing to change. */
export type ValueChange = (value: Json) => Json | typeof DROP | undefined;

const MAX_DEPTH = 30;

export const placeOf = (path: Path): Place => path.map((step) => (typeof step === 'number' ? EVERY : step));

/** `hydra:member[*].price`. */
export function formatPlace(place: Place): string {
  return formatPath(place.map((step) => step ?? Number.NaN)).replaceAll('[NaN]', '[*]');
}

/** Every value of a document, the whole included, with its place. */
export function* valuesIn(value: Json, place: Place = []): Generator<[Place, Json]> {
  yield [place, value];
  if (place.length === MAX_DEPTH) return;
  if (Array.isArray(value)) for (const item of value) yield* valuesIn(item, [...place, EVERY]);
  if (isJsonObject(value))
    for (const [key, item] of Object.entries(value)) yield* valuesIn(item, [...place, key]);
}

/** A copy with the change made at every position of the place. The value itself where nothing changed. */
export function changedAt(value: Json, place: Place, change: ValueChange): Json {
  const result = descend(value, place, 0, change);
  return result === DROP ? value : result;
}

function descend(value: Json, place: Place, depth: number, change: ValueChange): Json | typeof DROP {
  const step = place[depth];
  if (step === undefined) {
    const changed = change(value);
    return changed === undefined ? value : changed;
  }
  if (step === EVERY) {
    if (!Array.isArray(value)) return value;
    const items = value.map((item) => descend(item, place, depth + 1, change));
    return items.every((item, index) => item === value[index])
      ? value
      : items.filter((item) => item !== DROP);
  }
  const child = isJsonObject(value) ? own(value, step) : undefined;
  if (child === undefined) return value;
  const changed = descend(child, place, depth + 1, change);
  if (changed === child) return value;
  const copy: JsonObject = {};
  for (const [key, item] of Object.entries(value as JsonObject)) {
    if (key !== step) setOwn(copy, key, item);
    else if (changed !== DROP) setOwn(copy, key, changed);
  }
  return copy;
}
