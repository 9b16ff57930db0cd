import { parseExpressionAt, type AnyNode } from 'acorn';
import { itemsIn } from '../../core/postman-collection.js';
import { methodOf, plainText, requestOf, urlText } from '../../core/postman-parts.js';
import type { PostmanItem } from '../../core/postman-shapes.js';
import type { SourceFile } from '../../core/source-file.js';

/** A request of a collection, and where it stands. */
export interface CollectionRequest {
  item: PostmanItem;
  name: string;
  folders: string[];
  line: number;
}

/** All requests, in the order in which they run. */
export function requestsOf(collection: PostmanItem, source: SourceFile): CollectionRequest[] {
  const root = syntaxOf(source);
  const top = propertyOf(root, 'collection') ?? root;
  // Version 1 has one flat list, whose order means nothing.
  const byId = new Map(elementsOf(top, 'requests').map((node) => [literalOf(propertyOf(node, 'id')), node]));

  function* walk(folder: PostmanItem, syntax: Syntax, folders: string[]): Generator<CollectionRequest> {
    const nodes = elementsOf(syntax, 'item');
    for (const [index, item] of (folder.item ?? []).entries()) {
      const node = nodes[index] ?? byId.get(item.id);
      if (item.item) yield* walk(item, node, [...folders, plainText(item.name) || 'Unnamed folder']);
      else yield { item, name: nameOf(item), folders, line: source.positionAt(node?.start ?? 0).line };
    }
  }
  return [...walk(collection, top, [])];
}

function nameOf({ name, request }: PostmanItem): string {
  return plainText(name) || `${methodOf(requestOf(request))} ${urlText(requestOf(request).url)}`.trim();
}

/** What `--folder` takes for an item. */
export function namesOf({ name, id }: PostmanItem): string[] {
  return [name, id].map(plainText).filter(Boolean);
}

/** All that is inside the named folders. Where names repeat, the choice is Newman's, which depends on their number. */
export function itemsInFolders(collection: PostmanItem, names: readonly string[]): Set<PostmanItem> {
  const candidates = names.length === 1 ? [...childrenFirst(collection)] : [...itemsIn(collection)].slice(1);
  const chosen = names.flatMap((name) => candidates.find((item) => namesOf(item).includes(name)) ?? []);
  return new Set(chosen.flatMap((item) => [...itemsIn(item)]));
}

function* childrenFirst({ item }: PostmanItem): Generator<PostmanItem> {
  yield* item ?? [];
  for (const child of item ?? []) yield* childrenFirst(child);
}

/** The collection with only these requests. Their folders stay, with the scripts and auth that they pass down. */
export function withOnly<Folder extends PostmanItem>(folder: Folder, kept: ReadonlySet<PostmanItem>): Folder {
  const item = (folder.item ?? []).flatMap((child) => {
    if (!child.item) return kept.has(child) ? { ...child, response: undefined } : [];
    const inside = withOnly(child, kept);
    return inside.item?.length ? inside : [];
  });
  return { ...folder, item };
}

type Syntax = AnyNode | undefined;

/** JSON is JavaScript too, and this parser knows where each value starts. */
function syntaxOf({ text }: SourceFile): Syntax {
  try {
    return parseExpressionAt(text, 0, { ecmaVersion: 'latest' });
  } catch {
    // Only a repeated `__proto__` key is JSON but no JavaScript. It costs the line numbers.
    return undefined;
  }
}

function propertyOf(node: Syntax, key: string): Syntax {
  const properties = node?.type === 'ObjectExpression' ? node.properties : [];
  const found = properties.findLast((entry) => entry.type === 'Property' && literalOf(entry.key) === key);
  return found?.type === 'Property' ? found.value : undefined;
}

function elementsOf(node: Syntax, key: string): Syntax[] {
  const list = propertyOf(node, key);
  return list?.type === 'ArrayExpression' ? list.elements.map((element) => element ?? undefined) : [];
}

const literalOf = (node: Syntax): unknown => (node?.type === 'Literal' ? node.value : undefined);
