import { isJsonObject, setOwn, stringifyJson, type Json, type JsonObject } from '../../core/json.js';
import { isEmail } from '../formats/addresses.js';
import { isInteger } from '../numbers.js';
import { PREVIOUS_REPEAT } from './list-pattern.js';
import { TYPES } from './types.js';

/**
 * A pattern for values of the same shape as this one. It pins no data: only keys, types, and the
 * fixed start of an IRI. A list of like items may be of any length from two.
 * @example inferPattern({ '@id': '/events/3', seats: 2 }) // { '@id': '/events/@integer@', seats: '@integer@' }
 */
export function inferPattern(value: Json): Json {
  if (value === null) return '@null@';
  if (typeof value === 'boolean') return '@boolean@';
  if (typeof value === 'string') return inferText(value);
  if (Array.isArray(value)) return inferList(value);
  if (!isJsonObject(value)) return isInteger(value) ? '@integer@' : '@double@';
  const pattern: JsonObject = {};
  for (const [key, item] of Object.entries(value)) setOwn(pattern, key, inferPattern(item));
  return pattern;
}

function inferList(items: Json[]): Json[] {
  const patterns = items.map(inferPattern);
  const isUniform =
    patterns.length > 1 && new Set(patterns.map((pattern) => stringifyJson(pattern))).size === 1;
  return isUniform ? [...patterns.slice(0, 1), PREVIOUS_REPEAT] : patterns;
}

const is = (type: string, text: string): boolean => TYPES[type]?.accepts(text) === true;

function inferText(text: string): string {
  if (/^\d{4}-\d\d-\d\d/.test(text) && is('date', text)) return text.length === 10 ? '@date@' : '@datetime@';
  if (isEmail(text)) return '@string@.isEmail()';
  const [, collection = '', id = text] = /^((?:\/[a-z][a-z_-]*|\/v\d+)+\/)([\w-]+)$/.exec(text) ?? [];
  const type = ['uuid', 'ulid'].find((name) => is(name, id));
  if (type !== undefined) return `${collection}@${type}@`;
  return collection !== '' && /^\d+$/.test(id) ? `${collection}@integer@` : '@string@';
}
