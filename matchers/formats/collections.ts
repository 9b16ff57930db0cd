import { isJsonObject, own, textOf, type Json, type JsonObject } from '../../core/json.js';
import { valueAt, type Path } from '../../core/path.js';
import { isNumber } from '../numbers.js';

export const LINK_NAMES = ['first', 'last', 'next', 'previous'] as const;
export type LinkName = (typeof LINK_NAMES)[number];

/** A value with its path in the body. Where there is none, the path is where it would be. */
export interface Located {
  path: Path;
  value: Json | undefined;
}

/** One page of a collection, in the same terms for every format. */
export interface Collection {
  format: 'Hydra' | 'HAL' | 'JSON:API';
  /** Hydra's `@type`. */
  type?: Located;
  members: Located;
  /** Where a member's id is, from the member. */
  idPath: Path;
  totalItems: Located;
  links: Record<LinkName, Located>;
}

export function isCollectionType(type: Json | undefined): boolean {
  if (Array.isArray(type)) return type.some(isCollectionType);
  return (
    typeof type === 'string' &&
    /^(?:hydra:|https?:\/\/www\.w3\.org\/ns\/hydra\/core#)?(?:Paged)?Collection$/.test(type)
  );
}

/**
 * Finds the parts of a Hydra, HAL or JSON:API collection, sound or not. Nothing for any other body.
 * @example readCollection(body)?.links.next // { path: ['hydra:view', 'hydra:next'], value: '/events?page=2' }
 */
export function readCollection(body: Json): Collection | undefined {
  return isJsonObject(body) ? (readHydra(body) ?? readHal(body) ?? readJsonApi(body)) : undefined;
}

/** A member's id as text, with its path from the member. A member may be a bare IRI. */
export function idOf(member: Json, { idPath }: Collection): { path: Path; value: string | undefined } {
  const path = typeof member === 'string' ? [] : idPath;
  const id = valueAt(member, path);
  return { path, value: (typeof id === 'string' && id !== '') || isNumber(id) ? textOf(id) : undefined };
}

/** The first of these places that has a value, or else the first. */
function firstOf(body: Json, ...paths: [Path, ...Path[]]): Located {
  const path = paths.find((candidate) => valueAt(body, candidate) !== undefined) ?? paths[0];
  return { path, value: valueAt(body, path) };
}

function linksBy(locate: (name: LinkName, short: string) => Located): Record<LinkName, Located> {
  return {
    first: locate('first', 'first'),
    last: locate('last', 'last'),
    next: locate('next', 'next'),
    previous: locate('previous', 'prev'),
  };
}

function readHydra(body: JsonObject): Collection | undefined {
  const type = firstOf(body, ['@type']);
  const hasPrefix =
    Object.hasOwn(body, 'hydra:member') ||
    (typeof type.value === 'string' && type.value.startsWith('hydra:'));
  const hasMembers =
    Array.isArray(own(body, 'member')) && Object.keys(body).some((key) => /^(@|totalItems$)/.test(key));
  if (!isCollectionType(type.value) && !Object.hasOwn(body, 'hydra:member') && !hasMembers) return undefined;
  const locate = (name: string, parent: Path = []): Located => {
    const [prefixed, bare] = [
      [...parent, `hydra:${name}`],
      [...parent, name],
    ];
    return hasPrefix ? firstOf(body, prefixed, bare) : firstOf(body, bare, prefixed);
  };
  const view = locate('view').path;
  const links = linksBy((name) => locate(name, view));
  return {
    format: 'Hydra',
    type,
    members: locate('member'),
    idPath: ['@id'],
    totalItems: locate('totalItems'),
    links,
  };
}

function readHal(body: JsonObject): Collection | undefined {
  if (!isJsonObject(own(body, '_links'))) return undefined;
  const totalItems = firstOf(body, ['totalItems'], ['total_items'], ['page', 'totalElements']);
  const links = linksBy((name, short) => firstOf(body, ['_links', short, 'href'], ['_links', name, 'href']));
  const embedded = own(body, '_embedded');
  const lists = isJsonObject(embedded)
    ? Object.keys(embedded).filter((key) => Array.isArray(embedded[key]))
    : [];
  const isPaged = [totalItems, ...Object.values(links), firstOf(body, ['itemsPerPage'])].some(
    ({ value }) => value !== undefined,
  );
  // A single resource has `_links` and `_embedded` too.
  if (!isPaged && !lists.includes('item')) return undefined;
  const path = ['_embedded', lists.length === 1 ? (lists[0] ?? '') : 'item'];
  // An empty page has no `_embedded` at all.
  const members = { path, value: embedded === undefined ? [] : valueAt(body, path) };
  return { format: 'HAL', members, idPath: ['_links', 'self', 'href'], totalItems, links };
}

function readJsonApi(body: JsonObject): Collection | undefined {
  if (!Array.isArray(own(body, 'data'))) return undefined;
  const totalItems = firstOf(body, ['meta', 'totalItems'], ['meta', 'total']);
  const links = linksBy((name, short) => {
    const link = firstOf(body, ['links', short], ['links', name]);
    return isJsonObject(link.value) ? firstOf(body, [...link.path, 'href']) : link;
  });
  return { format: 'JSON:API', members: firstOf(body, ['data']), idPath: ['id'], totalItems, links };
}
