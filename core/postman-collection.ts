import { createRequire } from 'node:module';
import { messageOf, type Position } from './errors.js';
import { JsonDocument } from './json-document.js';
import { isPlainObject, own, setOwn } from './json.js';
import {
  collectionShape,
  type PostmanAuth,
  type PostmanCollection,
  type PostmanItem,
} from './postman-shapes.js';
import { checkShape } from './shape-check.js';
import { readSourceFile } from './source-file.js';
import type { Template } from './template.js';

const SCHEMA = 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json';

/** Postman's API wraps a collection. Reports hold one too, beside their results. */
function unwrapped(value: unknown): unknown {
  const isWrapper = isPlainObject(value) && 'collection' in value && !('run' in value || 'results' in value);
  return isWrapper && isPlainObject(value.collection) ? value.collection : value;
}

function majorVersionOf(value: unknown): 1 | 2 | undefined {
  if (!isPlainObject(value) || 'results' in value) return undefined;
  if ('item' in value && (Array.isArray(value.item) || 'info' in value)) return 2;
  return Array.isArray(value.requests) && ('order' in value || 'folders' in value || 'id' in value)
    ? 1
    : undefined;
}

/**
 * Whether parsed JSON is a Postman collection of any version, whatever its file is called.
 *
 * @example isPostmanCollection({ info: { name: 'Shop' }, item: [] }); // true
 */
export function isPostmanCollection(value: unknown): boolean {
  return majorVersionOf(unwrapped(value)) !== undefined;
}

/**
 * Reads a collection of version 1, 2.0 or 2.1, also wrapped in `{ collection }`, in the 2.1 form.
 *
 * @example readPostmanCollection('shop.postman_collection.json').info?.name; // 'Shop'
 */
export function readPostmanCollection(path: string, namedAt?: Position): PostmanCollection {
  return collectionOf(new JsonDocument(readSourceFile(path, namedAt)));
}

/** As `readPostmanCollection`, for a file that is already parsed. `content` may be a part of it. */
export function collectionOf(document: JsonDocument, content: unknown = document.value): PostmanCollection {
  const found = unwrapped(content);
  const version = majorVersionOf(found);
  if (version === undefined || !isPlainObject(found)) {
    const isEnvironment = isPlainObject(found) && Array.isArray(found.values);
    throw document.error(
      [],
      `this is ${isEnvironment ? 'a Postman environment, ' : ''}not a Postman collection`,
      {
        fix: 'in Postman, choose Export in the menu of the collection',
      },
    );
  }
  const value = (version === 1 ? fromVersion1(found, document) : found) as Template;
  const collection = checkShape({ value, error: document.error.bind(document) }, collectionShape);
  for (const item of itemsIn(collection)) {
    listParameters(item.auth);
    if (typeof item.request === 'object') listParameters(item.request?.auth);
  }
  return { ...collection, info: { ...collection.info, schema: SCHEMA } };
}

/** The item and all that is inside it, in order. */
export function* itemsIn(item: PostmanItem): Generator<PostmanItem> {
  yield item;
  for (const child of item.item ?? []) yield* itemsIn(child);
}

/** Version 2.0 has an auth's parameters as a map, and 2.1 as a list. */
function listParameters(auth: PostmanAuth | null | undefined): void {
  const byType: Record<string, unknown> = auth ?? {};
  for (const type of Object.keys(byType)) {
    const parameters = own(byType, type);
    if (!isPlainObject(parameters)) continue;
    const list = Object.entries(parameters).map(([key, value]) => ({ key, value }));
    setOwn(byType, type, list);
  }
}

interface Transformer {
  convert(
    collection: unknown,
    options: { inputVersion: string; outputVersion: string; retainIds: boolean },
  ): unknown;
}

function fromVersion1(collection: Record<string, unknown>, document: JsonDocument): unknown {
  const transformer = createRequire(import.meta.url)('postman-collection-transformer') as Transformer;
  const options = { inputVersion: '1.0.0', outputVersion: '2.1.0', retainIds: true };
  try {
    // The transformer leaves keys whose value is `undefined`, which no JSON has.
    const text = JSON.stringify(transformer.convert(withEveryRequestInOrder(collection), options));
    const converted = JSON.parse(text) as PostmanItem;
    const kept = new Set<unknown>(Array.from(itemsIn(converted), ({ id }) => id));
    if (mapsIn(collection.folders).every(({ id }) => kept.has(id))) return converted;
    throw new Error('some of its folders have no id, or contain each other');
  } catch (error) {
    throw document.error([], `this version 1 collection cannot be read: ${messageOf(error)}`, {
      fix: 'import it into Postman and export it as version 2.1',
    });
  }
}

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const mapsIn = (value: unknown): Record<string, unknown>[] => listOf(value).filter(isPlainObject);

/** The transformer drops requests and folders that no order names, and those would be tests that never run. */
function withEveryRequestInOrder(collection: Record<string, unknown>): Record<string, unknown> {
  const folders = mapsIn(collection.folders);
  const ordered = new Set([collection, ...folders].flatMap(({ order }) => listOf(order)));
  for (const { id, folder } of mapsIn(collection.requests)) {
    if (ordered.has(id)) continue;
    const parent = folders.find((candidate) => candidate.id === folder) ?? collection;
    parent.order = [...listOf(parent.order), id];
  }
  // It takes each folder once, and passes over those that are inside another.
  collection.folders_order = [...listOf(collection.folders_order), ...folders.map(({ id }) => id)];
  return collection;
}
