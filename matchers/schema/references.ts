import { isJsonObject, type Json, type JsonObject } from '../../core/json.js';
import type { Path } from '../../core/path.js';

const MAX_DEPTH = 1000;

/** Keys whose values are data, in which `$ref` is a key like any other. */
const DATA = new Set(['example', 'examples', 'default', 'enum', 'const']);
/** Keys whose own keys are names of the author's choosing. */
const NAMED = new Set([
  ...[
    'properties',
    'patternProperties',
    'definitions',
    '$defs',
    'dependencies',
    'dependentSchemas',
    'dependentRequired',
  ],
  ...['schemas', 'responses', 'parameters', 'requestBodies', 'headers', 'content'],
]);

export interface Reference {
  holder: JsonObject;
  target: string;
  path: Path;
}

/** Visits each object whose keys are keywords, and goes on only through those that `follows` allows. */
export function visitKeywords(
  document: Json,
  visit: (object: JsonObject, path: Path) => void,
  follows: (keyword: string) => boolean = (keyword) => !keyword.startsWith('x-'),
): void {
  function descend(value: Json, path: Path, hasNames: boolean): void {
    if (path.length > MAX_DEPTH) return;
    if (Array.isArray(value))
      for (const [index, item] of value.entries()) descend(item, [...path, index], false);
    if (!isJsonObject(value)) return;
    visit(hasNames ? referenceOnly(value) : value, path);
    for (const [key, item] of Object.entries(value)) {
      if (typeof item === 'object' && (hasNames || (!DATA.has(key) && follows(key))))
        descend(item, [...path, key], !hasNames && NAMED.has(key));
    }
  }
  descend(document, [], false);
}

/** A map of names may itself be a reference, as in `schemas: { $ref: schemas.yaml }`. */
const referenceOnly = (names: JsonObject): JsonObject => (typeof names.$ref === 'string' ? names : {});

/** Every `$ref` of a JSON Schema or an OpenAPI document. */
export function referencesIn(document: Json): Reference[] {
  const references: Reference[] = [];
  visitKeywords(document, (holder, path) => {
    if (typeof holder.$ref === 'string')
      references.push({ holder, target: holder.$ref, path: [...path, '$ref'] });
  });
  return references;
}
