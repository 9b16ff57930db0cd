import type { Json } from '../../core/json.js';
import { parsePath } from '../../core/path.js';
import { readCollection } from '../../matchers/formats/collections.js';
import { readViolations } from '../../matchers/formats/violations.js';
import type { MutableBody, Target } from './bodies.js';
import { JsonText } from './json-text.js';
import { OPERATORS as ALL, violationMovedFrom, type Operator } from './operators.js';
import { changedAt, EVERY, formatPlace, placeOf, valuesIn, type Place } from './places.js';

const ON_ANY_VALUE = [
  ...[ALL.type, ALL.added, ALL.number, ALL.boolean, ALL.string, ALL.date, ALL.iri],
  ...[ALL.emptied, ALL.shortened, ALL.duplicated, ALL.reordered],
];
const ON_PROPERTY = [ALL.dropped, ALL.null, ...ON_ANY_VALUE];
const ON_ITEM = [ALL.null, ...ON_ANY_VALUE];

/** At a place with a known meaning, an operator that says what is wrong takes the place of general ones. */
type Role = [specific: Operator, ...replaced: Operator[]];

export function jsonBody(body: Json, text: string, isError: boolean): MutableBody {
  let written: JsonText | undefined;
  return {
    value: body,
    *targets(): Generator<Target> {
      const roles = rolesIn(body, isError);
      for (const [place, value] of valuesIn(body)) {
        const general = place.length === 0 ? ON_ANY_VALUE : place.at(-1) === EVERY ? ON_ITEM : ON_PROPERTY;
        const here = roles.size === 0 ? [] : [...(roles.get(formatPlace(place))?.values() ?? [])];
        const replaced = here.flatMap((role) => role.slice(1));
        const operators = [
          ...general.filter((operator) => !replaced.includes(operator)),
          ...here.map(([specific]) => specific),
        ];
        yield { place, value, operators };
      }
    },
    changed(place, change) {
      const changed = changedAt(body, place, change);
      return changed === body ? undefined : (written ??= new JsonText(text, body)).with(changed);
    },
  };
}

function rolesIn(body: Json, isError: boolean): Map<string, Map<string, Role>> {
  const roles = new Map<string, Map<string, Role>>();
  const give = (place: Place, ...role: Role): void => {
    const name = formatPlace(place);
    roles.set(name, (roles.get(name) ?? new Map<string, Role>()).set(role[0].effect, role));
  };
  const collection = readCollection(body);
  if (collection) {
    give(placeOf(collection.totalItems.path), ALL.total, ALL.number);
    for (const link of Object.values(collection.links)) give(placeOf(link.path), ALL.link, ALL.iri);
  }
  for (const { path, messagePath, propertyPath, property } of (isError
    ? readViolations(body)?.violations
    : undefined) ?? []) {
    give(placeOf(messagePath), ALL.violationReworded, ALL.string);
    if (typeof path.at(-1) === 'number')
      give(placeOf(path.slice(0, -1)), ALL.violationDropped, ALL.shortened, ALL.emptied, ALL.reordered);
    const key = parsePath(property)?.at(-1);
    const keyAt = typeof key === 'string' ? path.lastIndexOf(key) : -1;
    if (propertyPath) give(placeOf(propertyPath), ALL.violationMoved, ALL.string, ALL.iri);
    else if (keyAt !== -1) give(placeOf(path.slice(0, keyAt)), violationMovedFrom(String(key)));
  }
  return roles;
}
