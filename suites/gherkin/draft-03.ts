import { isJsonObject, type Json, type JsonObject } from '../../core/json.js';
import { asList } from '../../core/shape.js';
import { visitKeywords } from '../../matchers/schema/references.js';

const DRAFT_04 = 'http://json-schema.org/draft-04/schema#';

/**
 * Rewrites, in place, what Behatch's validator takes from draft 3, which Ajv does not read.
 * That validator takes it whichever draft a schema names.
 */
export function upgradeFromDraft3(root: Json): void {
  const schemas: JsonObject[] = [];
  visitKeywords(root, (schema) => schemas.push(schema));
  // From the outside in, since a property's `required: true` belongs in its parent's list.
  for (const schema of schemas) {
    const {
      $schema,
      properties,
      required,
      type,
      disallow,
      divisibleBy,
      dependencies,
      extends: parents,
    } = schema;
    if (typeof $schema === 'string' && $schema.includes('draft-03')) schema.$schema = DRAFT_04;
    const entries = Object.entries(isJsonObject(properties) ? properties : {});
    const names = entries
      .filter(([, property]) => isJsonObject(property) && isOn(property.required))
      .map(([name]) => name);
    if (isOn(required) || required === false) delete schema.required;
    if (names.length > 0)
      schema.required = [...new Set([...(Array.isArray(required) ? required : []), ...names])];

    const further = asList(parents);
    if (asList(type).some((choice) => choice === 'any' || isJsonObject(choice))) {
      further.push(anyOfTypes(type));
      delete schema.type;
    }
    if (disallow !== undefined) further.push({ not: anyOfTypes(disallow) });
    if (divisibleBy !== undefined) further.push({ multipleOf: divisibleBy });
    if (further.length > 0) schema.allOf = [...asList(schema.allOf), ...further];
    delete schema.extends;
    delete schema.disallow;
    delete schema.divisibleBy;
    if (!isJsonObject(dependencies)) continue;
    schema.dependencies = Object.fromEntries(
      Object.entries(dependencies).map(([name, needs]) => [
        name,
        typeof needs === 'string' ? [needs] : needs,
      ]),
    );
  }
}

function anyOfTypes(types: Json | undefined): JsonObject {
  return { anyOf: asList(types).map((type) => (isJsonObject(type) ? type : type === 'any' ? {} : { type })) };
}

/** To PHP, the text is as true as the boolean. */
const isOn = (flag: Json | undefined): boolean => flag === true || flag === 'true';
