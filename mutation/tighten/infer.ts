import { isJsonObject, setOwn, stringifyJson, textOf, type Json } from '../../core/json.js';
import type { Secrets } from '../../core/redaction/secrets.js';
import { LiteralText, type Template, type TemplateObject } from '../../core/template.js';
import { inferPattern } from '../../matchers/pattern/infer.js';
import { PREVIOUS_REPEAT } from '../../matchers/pattern/list-pattern.js';
import { isDate, isEpoch } from '../responses/other-values.js';
import { spellingsOf } from './fixture-index.js';
import { inside, itemsOf, type Observation } from './observation.js';
import { placeholderFor, sourceOf, type Source } from './placeholders.js';

const LONGEST_PINNED_TEXT = 300;
const MOST_LISTED = { objects: 3, scalars: 10 };
const NOT_PLAIN = /@[\w*.]+@|\|\||\{\{|^expr\(|^\s*[[{<]/;

/** What is known of a place from what is around it. */
export interface Surroundings {
  secrets: Secrets;
  /** The project's folder, which a stack trace would name. */
  folder: string;
  /** Whether the suite's format has placeholders and `!literal`. */
  features: { placeholders: boolean; literals: boolean };
  /** False where a value that stayed the same may have done so by chance. */
  mayPin: boolean;
  isSecret: boolean;
  key: string;
  /** Of the object that holds the place. */
  source: Source | undefined;
}

/** The surroundings of a property of these objects. */
export function aroundProperties(
  objects: readonly Observation[],
  around: Surroundings,
): (key: string) => Surroundings {
  const fixtures = objects[0]?.sighting.fixtures;
  const inherited = around.source && {
    ...around.source,
    prefix: `${around.source.prefix}${spellingsOf(around.key).at(-1) ?? ''}.`,
  };
  const source = sourceOf(objects) ?? inherited;
  const isFake = (key: string): boolean =>
    source !== undefined &&
    spellingsOf(key).some((property) => fixtures?.isGenerated(source.fixture, source.prefix + property));
  return (key) => {
    // What is generated in an embedded object is told by its own properties.
    const isEmbedded = inside(objects, [key]).every(
      ({ value }) => isJsonObject(value) && !('@id' in value || 'id' in value),
    );
    return {
      ...around,
      key,
      source,
      mayPin: around.mayPin && (isEmbedded || !isFake(key)),
      isSecret: around.isSecret || around.secrets.isSecretKey(key),
    };
  };
}

/** The surroundings of the item at one position of lists. Where another seed puts another item there, nothing of it is fixed. */
export function aroundItem(items: readonly Observation[], around: Surroundings): Surroundings {
  const ids = [...inside(items, ['@id']), ...inside(items, ['id'])].filter(
    ({ value }) => !/[\da-f]{8}-/.test(textOf(value)),
  );
  const isSameItem = new Set(ids.map(({ value }) => textOf(value).replace(/.*\//, ''))).size <= 1;
  return { ...around, source: undefined, mayPin: around.mayPin && isSameItem };
}

/**
 * The tightest pattern that every observation fits: a placeholder where the value comes from a fixture
 * or a capture, the value itself where it is fixed, and its type where it varies.
 */
export function infer(observations: readonly Observation[], around: Surroundings): Template {
  const values = observations.map(({ value }) => value);
  if (values.every(isJsonObject)) return inferObject(observations, around);
  const mayName =
    around.features.placeholders && !around.isSecret && !values.some((value) => isSecret(value, around));
  const placeholder = mayName ? placeholderFor(observations, around.key, around.source) : undefined;
  if (placeholder !== undefined) return placeholder;
  if (values.every(Array.isArray)) return inferList(observations, around);
  return literalOf(observations, around) ?? typesOf(values, around);
}

/** Whether the lists are too long, or too unlike, to be written out item by item. */
export function isLongList(lists: readonly Observation[]): boolean {
  const lengths = new Set(lists.map(({ value }) => (value as Json[]).length));
  const hasObjects = itemsOf(lists).some(({ value }) => isJsonObject(value));
  return lengths.size > 1 || Math.max(...lengths) > MOST_LISTED[hasObjects ? 'objects' : 'scalars'];
}

export const keysOf = (objects: readonly Observation[]): string[] => [
  ...new Set(objects.flatMap(({ value }) => Object.keys(value as object))),
];

function inferObject(objects: readonly Observation[], around: Surroundings): Template {
  const keys = keysOf(objects);
  const isShared = (key: string): boolean => inside(objects, [key]).length === objects.length;
  const isUnwritable = (key: string): boolean => /@\*@|\{\{/.test(key) || isSecret(key, around);
  // Keys that are data, such as ids, are never the same twice.
  if (keys.some(isUnwritable) || (keys.length > 0 && !keys.some(isShared))) return '@array@';
  const aroundKey = aroundProperties(objects, around);
  const pattern: TemplateObject = {};
  for (const key of keys) {
    const found = inside(objects, [key]);
    setOwn(pattern, key, isShared(key) ? infer(found, aroundKey(key)) : optional(found, around));
  }
  return pattern;
}

function optional(observations: readonly Observation[], around: Surroundings): string {
  const type = typesOf(
    observations.map(({ value }) => value),
    around,
  );
  return `${/^@\w+@$/.test(type) ? type : '@wildcard@'}.optional()`;
}

function inferList(lists: readonly Observation[], around: Surroundings): Template {
  const lengths = lists.map(({ value }) => (value as Json[]).length);
  if (around.mayPin && !isLongList(lists)) {
    return Array.from({ length: lengths[0] ?? 0 }, (_item, index) => {
      const items = inside(lists, [index]);
      return infer(items, aroundItem(items, around));
    });
  }
  const items = itemsOf(lists);
  const shortest = Math.min(...lengths);
  if (items.length > 0 && items.every(({ value }) => isJsonObject(value))) {
    const each = infer(items, { ...around, source: undefined });
    return shortest === 0
      ? '@array@'
      : [each, shortest === 1 || typeof each === 'string' ? '@...@' : PREVIOUS_REPEAT];
  }
  const type =
    items.length === 0
      ? ''
      : typesOf(
          items.map(({ value }) => value),
          around,
        );
  return `@array@${shortest > 0 && around.mayPin ? '.isNotEmpty()' : ''}${/^@\w+@$/.test(type) ? `.repeat('${type}')` : ''}`;
}

function isSecret(value: Json, { secrets }: Surroundings): boolean {
  return secrets.mask(stringifyJson(value)) !== stringifyJson(value);
}

function literalOf(observations: readonly Observation[], around: Surroundings): Template | undefined {
  const [first] = observations;
  if (!first || !around.mayPin || (around.isSecret && first.value !== null)) return undefined;
  const { value, sighting } = first;
  if (observations.some((other) => stringifyJson(other.value) !== stringifyJson(value))) return undefined;
  if (isSecret(value, around) || isEpoch(value)) return undefined;
  if (typeof value !== 'string') return value;
  const isOfThisMachine =
    value.includes(around.folder) || /\/\/(127\.0\.0\.1|localhost|\[::1\]):/.test(value);
  if (
    isOfThisMachine ||
    value.length > LONGEST_PINNED_TEXT ||
    hasTime(value, sighting.exchange.request.body?.text)
  )
    return undefined;
  if (!NOT_PLAIN.test(value)) return value;
  return around.features.literals ? new LiteralText(value) : undefined;
}

/** A time is pinned only where the test itself sent those very characters. */
function hasTime(text: string, sent = ''): boolean {
  return (
    (isDate(text) || /\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}|\d\d:\d\d:\d\d/.test(text)) &&
    !sent.includes(text)
  );
}

function typesOf(values: readonly Json[], { mayPin }: Surroundings): string {
  const typeOf = (value: Json): string => (isContainer(value) ? '@array@' : (inferPattern(value) as string));
  const exact = new Set(values.map(typeOf));
  const [only = '@*@'] = exact;
  // A null that is not pinned may be there by chance.
  if (exact.size === 1) return only === '@null@' && !mayPin ? '@*@' : only;
  const kindsOfText = new Set(values.filter((value) => typeof value === 'string').map(typeOf));
  // A text pattern cannot be one of several choices.
  const asChoice = (value: Json): string =>
    typeof value === 'string' && (kindsOfText.size > 1 || !typeOf(value).startsWith('@'))
      ? '@string@'
      : typeOf(value);
  return [...new Set(values.map(asChoice))]
    .sort((a, b) => Number(a === '@null@') - Number(b === '@null@') || (a < b ? 1 : -1))
    .join('||');
}

const isContainer = (value: Json): boolean => Array.isArray(value) || isJsonObject(value);
