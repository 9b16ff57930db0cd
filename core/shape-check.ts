import { throwIfAny } from './errors.js';
import { ExactNumber, own } from './json.js';
import type { Path } from './path.js';
import { TEMPLATE_TEXT, type Shape } from './shape.js';
import { nearest, suggestOrList } from './suggest.js';
import { isTemplateObject, LiteralText, type Template, type TemplateObject } from './template.js';
import type { YamlFile } from './yaml-file.js';

interface Mistake {
  path: Path;
  message: string;
  fix?: string | undefined;
  inKey?: boolean;
}

/**
 * Gives the file's value as its type, or throws every mistake in it.
 * Ajv could judge the same schemas, but it takes longer to load than a small run takes in all,
 * and for alternatives it cannot say which one the user was aiming at.
 */
export function checkShape<Value>(file: Pick<YamlFile, 'value' | 'error'>, expected: Shape<Value>): Value {
  const mistakes: Mistake[] = [];
  check(file.value, expected, [], mistakes);
  throwIfAny(mistakes.map((mistake) => file.error(mistake.path, mistake.message, mistake)));
  return file.value as Value;
}

function check(value: Template, expected: Shape, path: Path, mistakes: Mistake[]): void {
  const fitting = alternativeFor(value, expected);
  if (!fitting || !isWithinBounds(value, fitting)) {
    const found = fitting ? '' : `, not ${describeValue(value)}`;
    const message = `${nameOf(path)} must be ${describeShape(fitting ?? expected)}${found}`;
    mistakes.push({ path, message, fix: fixFor(value, expected) });
  } else if (Array.isArray(value) && fitting.items) {
    for (const [index, item] of value.entries()) check(item, fitting.items, [...path, index], mistakes);
  } else if (isTemplateObject(value) && fitting.type === 'object') {
    checkKeys(value, fitting, path, mistakes);
  }
}

function checkKeys(map: TemplateObject, expected: Shape, path: Path, mistakes: Mistake[]): void {
  const { properties = {}, required = [], additionalProperties } = expected;
  const misspelt = new Set<string | undefined>();
  for (const [key, value] of Object.entries(map)) {
    const entry = own(properties, key) ?? additionalProperties;
    if (entry) {
      check(value, entry, [...path, key], mistakes);
    } else if (entry === false) {
      const known = Object.keys(properties);
      const fix = belongsUnder(key, properties) ?? suggestOrList(key, known, 'the keys here are');
      misspelt.add(nearest(key, known));
      mistakes.push({ path: [...path, key], inKey: true, message: `unknown key \`${key}\``, fix });
    }
  }
  for (const key of required) {
    if (Object.hasOwn(map, key) || misspelt.has(key)) continue;
    const purpose = own(properties, key)?.description;
    const fix = purpose === undefined ? undefined : `add \`${key}\`: ${purpose}`;
    mistakes.push({ path, inKey: true, message: `${nameOf(path)} needs \`${key}\``, fix });
  }
}

/** A key that is right but one level too high is the commonest slip of indentation. */
function belongsUnder(key: string, properties: Record<string, Shape>): string | undefined {
  if (nearest(key, Object.keys(properties)) !== undefined) return undefined;
  const holdsKey = ({ properties: inner = {} }: Shape): boolean => Object.hasOwn(inner, key);
  const parent = Object.entries(properties).find(([, inner]) => alternativesOf(inner).some(holdsKey));
  return parent && `\`${key}\` belongs under \`${parent[0]}\``;
}

const alternativesOf = (expected: Shape): Shape[] => expected.anyOf?.flatMap(alternativesOf) ?? [expected];

/** The first of `alternativesOf` with the value's type, without building that list for every value of a file. */
function alternativeFor(value: Template, expected: Shape): Shape | undefined {
  if (!expected.anyOf) return hasType(value, expected) ? expected : undefined;
  for (const alternative of expected.anyOf) {
    const fitting = alternativeFor(value, alternative);
    if (fitting) return fitting;
  }
  return undefined;
}

function hasType(value: Template, expected: Shape): boolean {
  switch (expected.type) {
    case undefined:
      return true;
    case 'null':
      return value === null;
    case 'array':
      return Array.isArray(value);
    case 'object':
      return isTemplateObject(value);
    case 'integer':
      return Number.isInteger(value);
    case 'string':
      return typeof value === 'string' || (expected === TEMPLATE_TEXT && value instanceof LiteralText);
    default:
      return typeof value === expected.type;
  }
}

function isWithinBounds(value: Template, expected: Shape): boolean {
  const { minimum = -Infinity, maximum = Infinity, minItems = 0, minProperties = 0, pattern } = expected;
  if (typeof value === 'number') return value >= minimum && value <= maximum;
  if (Array.isArray(value)) return value.length >= minItems;
  if (isTemplateObject(value)) return minProperties === 0 || Object.keys(value).length >= minProperties;
  if (typeof value !== 'string') return true;
  return (
    (expected.enum?.includes(value) ?? true) && (pattern === undefined || new RegExp(pattern).test(value))
  );
}

function nameOf(path: Path): string {
  const last = path.at(-1);
  if (last === undefined) return 'this file';
  return typeof last === 'number' ? `an item of ${nameOf(path.slice(0, -1))}` : `\`${last}\``;
}

const TYPE_NAMES = {
  null: 'null',
  boolean: 'true or false',
  integer: 'a whole number',
  number: 'a number',
  string: 'text',
  array: 'a list',
  object: 'a map',
};

function describeShape(expected: Shape): string {
  if (expected.title !== undefined) return expected.title;
  if (expected.anyOf) return [...new Set(expected.anyOf.map(describeShape))].join(' or ');
  if (expected.enum) return expected.enum.map((choice) => `\`${choice}\``).join(' or ');
  const type = TYPE_NAMES[expected.type ?? 'string'];
  if (expected.minItems !== undefined || expected.minProperties !== undefined)
    return `${type} that is not empty`;
  const from = expected.minimum === undefined ? '' : ` from ${expected.minimum}`;
  return type + from + (expected.maximum === undefined ? '' : ` up to ${expected.maximum}`);
}

function describeValue(value: Template): string {
  if (value === null) return 'empty';
  if (Array.isArray(value)) return TYPE_NAMES.array;
  if (isTemplateObject(value)) return TYPE_NAMES.object;
  if (value instanceof LiteralText) return '`!literal` text';
  if (typeof value === 'boolean') return String(value);
  return typeof value === 'string' ? TYPE_NAMES.string : TYPE_NAMES.number;
}

function fixFor(value: Template, expected: Shape): string | undefined {
  const alternatives = alternativesOf(expected);
  const takes = (type: Shape['type']): boolean =>
    alternatives.some((alternative) => alternative.type === type);
  if (typeof value === 'string') {
    const choices = alternatives.flatMap((alternative) => alternative.enum ?? []);
    const choice = nearest(value, choices);
    if (choice !== undefined) return `did you mean \`${choice}\`?`;
    if (takes('boolean') && /^(yes|no|on|off|true|false)$/i.test(value))
      return 'write true or false, without quotes';
    return (takes('integer') || takes('number')) && /^\d+$/.test(value) ? 'leave out the quotes' : undefined;
  }
  const isPlainScalar =
    typeof value === 'number' || typeof value === 'boolean' || value instanceof ExactNumber;
  if (isPlainScalar && takes('string') && !takes('integer')) return 'put quotes around it';
  return isTemplateObject(value) && takes('array') && !takes('string')
    ? 'start each item with `- `'
    : undefined;
}
