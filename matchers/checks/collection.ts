import { counted } from '../../core/counts.js';
import { isJsonObject, textOf, type Json } from '../../core/json.js';
import { formatPath, valueAt, type Path } from '../../core/path.js';
import { LiteralText, type Template, type Variables } from '../../core/template.js';
import type { HydraExpectation } from '../expectation-shape.js';
import {
  idOf,
  isCollectionType,
  LINK_NAMES,
  readCollection,
  type Collection,
} from '../formats/collections.js';
import { kindOf, NO_MISMATCHES, under, type Mismatch, type Mismatches } from '../mismatch.js';
import { isInteger } from '../numbers.js';
import { compilePattern, type Pattern } from '../pattern/compile.js';
import { isListMarker } from '../pattern/list-pattern.js';
import type { Verdict } from '../verdict.js';
import { countOf, everyItem } from './bodies.js';
import {
  amountPhrase,
  optionsAt,
  phraseFor,
  verdictOf,
  type CompileContext,
  type JsonCheck,
} from './check.js';

/** A collection whose members are a list. */
export interface Page extends Collection {
  items: Json[];
}

export interface CollectionRules {
  check: JsonCheck;
  hasIds: boolean;
  /** What `each` finds wrong on a page. */
  judgeMembers: (page: Page, variables: Variables) => Mismatches;
}

type Part = (page: Page, variables: Variables) => Verdict;

export function compileCollection(expected: HydraExpectation, context: CompileContext): CollectionRules {
  const { totalItems, count, each, members, view = {}, ids: hasIds = true } = expected;
  const parts: Part[] = [];

  function add(
    path: Path,
    template: Template | undefined,
    judge: (pattern: Pattern, page: Page, variables: Variables) => [description: string, Mismatches],
  ): Pattern | undefined {
    if (template === undefined) return undefined;
    const origin = ['hydra', ...path];
    const pattern = compilePattern(template, optionsAt(origin, context, { open: true }));
    parts.push((page, variables) => {
      const [description, mismatches] = judge(pattern, page, variables);
      return verdictOf(description, origin, mismatches);
    });
    return pattern;
  }

  add(['totalItems'], totalItems, (pattern, page, variables) => [
    `The total number of items ${amountPhrase(totalItems ?? null, variables)}`,
    under(page.totalItems.path, pattern.match(page.totalItems.value, variables)),
  ]);
  add(['count'], count, (pattern, page, variables) => [
    `The number of items on this page ${amountPhrase(count ?? null, variables)}`,
    under(page.members.path, countOf(pattern, page.items.length, 'members', variables)),
  ]);
  const eachPattern = add(['each'], each, (pattern, page, variables) => {
    const mayBeEmpty =
      (count ?? members) !== undefined || (totalItems !== undefined && page.totalItems.value === 0);
    return [
      'Every item has the expected values',
      under(page.members.path, everyItem(pattern, page.items, mayBeEmpty, variables)),
    ];
  });
  const byId =
    members !== undefined &&
    members.some(isIdPattern) &&
    members.every((item) => isIdPattern(item) || isListMarker(item));
  add(['members'], members, (pattern, page, variables) => [
    'The page has the expected items, in order',
    under(
      page.members.path,
      byId ? matchIds(pattern, page, variables) : pattern.match(page.items, variables),
    ),
  ]);
  for (const name of LINK_NAMES) {
    const template = view[name];
    add(['view', name], template, (pattern, { links: { [name]: link } }, variables) => [
      template === null
        ? `There is no link to a ${name} page`
        : `The link to the ${name} page ${phraseFor(template ?? null)}`,
      under(link.path, pattern.match(template === null ? (link.value ?? null) : link.value, variables)),
    ]);
  }

  const origin = ['hydra'];
  const judge: JsonCheck['judge'] = (body, variables) => {
    const { page, mismatches } = readPage(body, hasIds);
    const own = verdictOf('The body is a well-formed collection', origin, mismatches);
    return page ? [own, ...parts.map((part) => part(page, variables))] : [own];
  };
  return {
    check: { origin, judge },
    hasIds,
    judgeMembers: (page, variables) =>
      eachPattern
        ? under(page.members.path, everyItem(eachPattern, page.items, true, variables))
        : NO_MISMATCHES,
  };
}

function isIdPattern(item: Template): boolean {
  if (typeof item !== 'string') return item instanceof LiteralText || typeof item === 'number';
  return !isListMarker(item) && !/^(?:@(?:array|json)@|expr\()/.test(item);
}

function matchIds(pattern: Pattern, page: Page, variables: Variables): Mismatches {
  const ids = page.items.map((item) => valueAt(item, idOf(item, page).path) ?? null);
  return pattern.match(ids, variables).map((mismatch) => {
    const item = valueAt(page.items, mismatch.path);
    return isJsonObject(item) ? { ...mismatch, path: [...mismatch.path, ...page.idPath] } : mismatch;
  });
}

/** A member's id, made unique across the types of JSON:API. */
export function identityOf(member: Json, page: Page): string | undefined {
  const id = idOf(member, page).value;
  return id !== undefined && page.format === 'JSON:API'
    ? `${textOf(valueAt(member, ['type']) ?? '')} ${id}`
    : id;
}

/** Reads a page, and checks what any collection owes. */
export function readPage(body: Json, hasIds: boolean): { page?: Page; mismatches: Mismatches } {
  const collection = readCollection(body);
  if (!collection) {
    const message = `expected a Hydra, HAL or JSON:API collection, got ${isJsonObject(body) ? 'another object' : kindOf(body)}`;
    return { mismatches: [{ path: [], message, actual: body }] };
  }
  const { type, members, totalItems, links } = collection;
  const mismatches: Mismatch[] = [];
  const fault = ({ path, value }: { path: Path; value: Json | undefined }, wanted: string): void => {
    const message = `expected ${wanted}, got ${value === undefined ? 'nothing' : kindOf(value)}`;
    mismatches.push({ path, message, actual: value });
  };
  if (type && !isCollectionType(type.value)) fault(type, 'the type of a collection');
  for (const link of Object.values(links)) if (typeof (link.value ?? '') !== 'string') fault(link, 'a link');
  if (!Array.isArray(members.value)) {
    fault(members, 'a list of members');
    return { mismatches };
  }
  const page = { ...collection, items: members.value };
  const total = totalItems.value;
  if (total !== undefined && !(isInteger(total) && Number(total) >= 0))
    fault(totalItems, 'a whole number from 0');
  else if (total !== undefined && Number(total) < page.items.length)
    fault(totalItems, `a total of at least the ${counted(page.items.length, 'member')} on this page`);
  return { page, mismatches: hasIds ? mismatches.concat(idMismatches(page)) : mismatches };
}

function idMismatches(page: Page): Mismatch[] {
  const mismatches: Mismatch[] = [];
  const positions = new Map<string, number>();
  for (const [index, member] of page.items.entries()) {
    const identity = identityOf(member, page);
    const earlier = identity === undefined ? undefined : positions.get(identity);
    if (identity !== undefined && earlier === undefined) {
      positions.set(identity, index);
      continue;
    }
    const { path } = idOf(member, page);
    const message =
      earlier === undefined
        ? 'the member has no id; if none of them should, add `ids: false`'
        : `this is the same member as ${formatPath([...page.members.path, earlier])}`;
    mismatches.push({ path: [...page.members.path, index, ...path], message, actual: valueAt(member, path) });
  }
  return mismatches;
}
