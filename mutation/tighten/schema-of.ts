import type { Json, JsonObject } from '../../core/json.js';
import { isTemplateObject, type Template } from '../../core/template.js';
import { PREVIOUS_REPEAT } from '../../matchers/pattern/list-pattern.js';

const SCHEMA_TYPES = new Map([
  ['integer', ['integer']],
  ['double', ['number']],
  ['boolean', ['boolean']],
  ['null', ['null']],
  ['array', ['array', 'object']],
]);

/** An inferred pattern as a JSON Schema, which is all that Postman's sandbox can match with. */
export function schemaOf(pattern: Template): Json {
  if (Array.isArray(pattern)) {
    const [first = null] = pattern;
    if (pattern[1] === PREVIOUS_REPEAT || pattern[1] === '@...@')
      return { type: 'array', minItems: 1, items: schemaOf(first) };
    return {
      type: 'array',
      minItems: pattern.length,
      maxItems: pattern.length,
      ...(pattern.length > 0 && { items: pattern.map(schemaOf) }),
    };
  }
  if (isTemplateObject(pattern)) {
    const entries = Object.entries(pattern);
    const required = entries
      .filter(([, item]) => typeof item !== 'string' || !item.endsWith('.optional()'))
      .map(([key]) => key);
    const properties = Object.fromEntries(entries.map(([key, item]) => [key, schemaOf(item)]));
    return { type: 'object', additionalProperties: false, required, properties };
  }
  if (typeof pattern !== 'string' || !/@[\w*]+@/.test(pattern)) return { const: pattern as Json };
  if (/^@(\*|wildcard)@/.test(pattern)) return {};
  const types = pattern
    .split('||')
    .flatMap((choice) => SCHEMA_TYPES.get(/^@(\w+)@/.exec(choice)?.[1] ?? '') ?? ['string']);
  const [type = '', ...others] = new Set(types);
  return { type: others.length === 0 ? type : [type, ...others], ...detailsOf(pattern) };
}

function detailsOf(pattern: string): JsonObject {
  if (pattern.includes('||')) return {};
  const item = /\.repeat\('(@\w+@)'\)/.exec(pattern)?.[1];
  const link = /^(\/[^@]*)@integer@$/.exec(pattern)?.[1];
  return {
    ...(pattern.includes('.isNotEmpty()') && { minItems: 1 }),
    ...(item !== undefined && { type: 'array', items: schemaOf(item) }),
    ...(link !== undefined && { pattern: `^${link.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')}[0-9]+$` }),
  };
}
