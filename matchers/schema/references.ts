import { isJsonObject, type Json, type JsonObject } from '../../core/json.js';
import type { Path } from '../../core/path.js';

/** Keys whose values are data, in which `$ref` is a key like any other. */
const DATA = new Set(['example', 'examples', 'default', 'enum', 'const']);
/** Keys whose own keys are names of the author's choosing. */
const NAMED = new Set([
  ...['properties', 'patternProperties', 'definitions', '$defs', 'dependencies', 'dependentSchemas'],
  ...['schemas', 'responses', 'parameters', 'requestBodies', 'headers', 'content'],
]);

export interface Reference {
  holder: JsonObject;
  target: string;
  path: Path;
}

/** Every `$ref` of a JSON Schema or an OpenAPI document. */
export function referencesIn(document: Json): Reference[] {
  const references: Reference[] = [];
  function visit(value: Json, path: Path, hasNames: boolean): void {
    if (Array.isArray(value))
      for (const [index, item] of value.entries()) visit(item, [...path, index], false);
    if (!isJsonObject(value)) return;
    for (const [key, item] of Object.entries(value)) {
      if (key === '$ref' && typeof item === 'string')
        references.push({ holder: value, target: item, path: [...path, key] });
      const isData = !hasNames && (DATA.has(key) || key.startsWith('x-'));
      if (typeof item === 'object' && !isData) visit(item, [...path, key], !hasNames && NAMED.has(key));
    }
  }
  visit(document, [], false);
  return references;
}
