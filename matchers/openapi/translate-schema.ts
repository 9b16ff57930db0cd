import { isJsonObject, own, setOwn, type Json, type JsonObject } from '../../core/json.js';
import { listOf, objectOf, type Documents } from './documents.js';

/** What a value is sent as, which changes what one schema asks of it. */
export interface Usage {
  /** A `patch` is a request in JSON Merge Patch. */
  direction: 'request' | 'patch' | 'response';
  isJsonLd?: boolean;
  /** Properties that another part of the same `allOf` marks as not sent in this direction. */
  exempt?: string[];
}

interface Translation {
  documents: Documents;
  /** Names the translation of a referenced schema. */
  idFor: (reference: string, usage: Usage) => string;
}

const OF_ITEMS = ['items', 'contains', 'unevaluatedItems', 'prefixItems', 'propertyNames'];
const OF_VALUES = ['additionalProperties', 'unevaluatedProperties'];
const OF_SAME_VALUE = ['allOf', 'anyOf', 'oneOf', 'then', 'else'];
const CONDITIONS = ['if', 'not'];
const BY_NAME = ['properties', 'patternProperties', 'dependentSchemas'];
const AS_THEY_ARE = `type enum const format pattern minLength maxLength minimum maximum exclusiveMinimum
  exclusiveMaximum multipleOf minItems maxItems uniqueItems minContains maxContains minProperties
  maxProperties dependentRequired`.split(/\s+/);

/** Rewrites a schema of OpenAPI 3.0 or 3.1 as plain JSON Schema 2020-12. */
export function translateSchema(schema: Json, usage: Usage, translation: Translation): Json {
  // PHP writes the empty schema as `[]`.
  if (!isJsonObject(schema)) return isEmptyList(schema) ? true : schema;
  const { documents, idFor } = translation;
  const exempt = [...new Set([...(usage.exempt ?? []), ...namesNotSent(schema, usage, documents)])].sort();
  const same = { ...usage, exempt };
  const reference = typeof schema.$ref === 'string' ? { $ref: idFor(schema.$ref, same) } : undefined;
  // In 3.0, what stands beside a reference has no meaning.
  const isOnlyReference =
    reference && typeof documents.root.openapi === 'string' && documents.root.openapi.startsWith('3.0');
  const result: JsonObject = {
    ...reference,
    ...(!isOnlyReference && translateKeywords(schema, same, translation)),
  };
  return schema.nullable === true ? orNull(result) : result;
}

function translateKeywords(schema: JsonObject, usage: Usage, translation: Translation): JsonObject {
  const result: JsonObject = {};
  const ofValues = { ...usage, exempt: [] };
  // A merge patch replaces a list whole, and a condition must see the value as it is.
  const whole = {
    ...ofValues,
    direction: usage.direction === 'patch' ? 'request' : usage.direction,
  } as const;
  const translate = (value: Json, inner: Usage): Json =>
    Array.isArray(value) && !isEmptyList(value)
      ? value.map((item) => translate(item, inner))
      : translateSchema(value, inner, translation);
  for (const [key, value] of Object.entries(schema)) {
    if (AS_THEY_ARE.includes(key)) result[key] = value;
    else if (key === 'items' && listOf(value).length > 0) result.prefixItems = translate(value, whole);
    else if (isEmptyList(value)) continue;
    else if (OF_SAME_VALUE.includes(key)) result[key] = translate(value, usage);
    else if (OF_VALUES.includes(key)) result[key] = translate(value, ofValues);
    else if (OF_ITEMS.includes(key) || CONDITIONS.includes(key)) result[key] = translate(value, whole);
    else if (BY_NAME.includes(key))
      result[key] = mapValues(objectOf(value), (item) => translate(item, ofValues));
  }
  for (const [flag, bound] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ] as const) {
    if (typeof result[flag] !== 'boolean') continue;
    const limit = result[bound];
    if (result[flag] && limit !== undefined) result[flag] = limit;
    else Reflect.deleteProperty(result, flag);
  }
  applyDirection(result, schema, usage, translation.documents);
  if (
    usage.isJsonLd === true &&
    (result.additionalProperties === false || result.unevaluatedProperties === false)
  )
    result.patternProperties = { '^@(context|id|type)$': true, ...objectOf(result.patternProperties) };
  return applyDiscriminator(result, schema, usage);
}

const isEmptyList = (value: Json): boolean => Array.isArray(value) && value.length === 0;

function mapValues(object: JsonObject, change: (value: Json, key: string) => Json): JsonObject {
  const changed: JsonObject = {};
  for (const [key, value] of Object.entries(object)) setOwn(changed, key, change(value, key));
  return changed;
}

/** `type` alone would not do: null must also get past `enum`, `$ref` and the choices. */
const orNull = (schema: Json): Json => ({ if: { type: 'null' }, else: schema });

const isMarked = (schema: Json | undefined, flag: string, documents: Documents): boolean =>
  documents.partsOf(schema).some((part) => part[flag] === true);

function namesNotSent(schema: JsonObject, { direction }: Usage, documents: Documents): string[] {
  const flag = direction === 'response' ? 'writeOnly' : 'readOnly';
  return documents
    .partsOf(schema)
    .flatMap(({ properties }) => Object.entries(objectOf(properties)))
    .filter(([, property]) => isMarked(property, flag, documents))
    .map(([name]) => name);
}

function applyDirection(
  result: JsonObject,
  schema: JsonObject,
  { direction, exempt = [] }: Usage,
  documents: Documents,
): void {
  const required = listOf(schema.required).filter((name) => typeof name === 'string');
  if (direction !== 'patch') result.required = required.filter((name) => !exempt.includes(name));
  // Which branch of a patch is meant cannot be told once nothing is required.
  if (direction === 'patch' && result.oneOf !== undefined) {
    result.allOf = [...listOf(result.allOf), { anyOf: result.oneOf }];
    delete result.oneOf;
  }
  if (!isJsonObject(result.properties)) return;
  result.properties = mapValues(result.properties, (property, name) => {
    // In a merge patch, null removes a property.
    if (direction === 'patch') return required.includes(name) ? property : orNull(property);
    const isSecret =
      direction === 'response' && isMarked(own(objectOf(schema.properties), name), 'writeOnly', documents);
    return isSecret ? { not: {}, writeOnly: true } : property;
  });
}

/** With a discriminator, the value itself says which branch it must fit. */
function applyDiscriminator(result: JsonObject, schema: JsonObject, { direction }: Usage): JsonObject {
  const { propertyName, mapping } = objectOf(schema.discriminator);
  const keyword = schema.oneOf === undefined ? 'anyOf' : 'oneOf';
  const references = listOf(schema[keyword]).map((branch) => objectOf(branch).$ref);
  const targets = references.filter((reference) => typeof reference === 'string');
  if (
    typeof propertyName !== 'string' ||
    direction === 'patch' ||
    targets.length === 0 ||
    targets.length < references.length
  )
    return result;
  const nameOf = (reference: string): string => reference.replace(/^.*\/|\.(?:json|ya?ml)#?$/g, '');
  const tags = targets.map((target) => {
    const mapped = Object.entries(objectOf(mapping)).filter(
      ([, to]) => typeof to === 'string' && nameOf(to) === nameOf(target),
    );
    return mapped.length > 0 ? mapped.map(([tag]) => tag) : [nameOf(target)];
  });
  const taggedAs = (values: string[]): JsonObject => ({
    type: 'object',
    required: [propertyName],
    properties: { [propertyName]: { enum: values } },
  });
  const { [keyword]: branches, ...rest } = result;
  const cases = listOf(branches).map((branch, index) => ({ if: taggedAs(tags[index] ?? []), then: branch }));
  return { ...rest, allOf: [...listOf(rest.allOf), taggedAs(tags.flat()), ...cases] };
}
