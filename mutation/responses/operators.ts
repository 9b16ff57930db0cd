import { isJsonObject, stringifyJson, textOf, type Json } from '../../core/json.js';
import { isNumber } from '../../matchers/numbers.js';
import { isDate, isIri, otherCell, otherDate, otherIri, otherNumber, otherText } from './other-values.js';
import { DROP, type ValueChange } from './places.js';

/** One way in which a response can be wrong. */
export interface Operator {
  /** As `mutate.ignore` and the reports name it. */
  name: string;
  /** Ends "`price` can be …". */
  effect: string;
  /** How badly a client would be hurt: survivors are listed by it. */
  harm: number;
  /** Whether it changes a value rather than a shape, which no test can notice where the value is volatile. */
  isOfValue: boolean;
  change: ValueChange;
}

const ofShape = (name: string, effect: string, harm: number, change: ValueChange): Operator => ({
  name,
  effect,
  harm,
  change,
  isOfValue: false,
});
const ofValue = (name: string, effect: string, harm: number, change: ValueChange): Operator => ({
  name,
  effect,
  harm,
  change,
  isOfValue: true,
});

function onText(fits: (text: string) => boolean, other: (text: string) => string): ValueChange {
  return (value) => (typeof value === 'string' && fits(value) ? other(value) : undefined);
}

function onList(shortest: number, change: (items: Json[]) => Json[] | undefined): ValueChange {
  return (value) => (Array.isArray(value) && value.length >= shortest ? change(value) : undefined);
}

const anyText = (): boolean => true;
const nextNumber: ValueChange = (value) => (isNumber(value) ? otherNumber(value) : undefined);

/** The slips that serialisers make: a number as text, a zip code as a number, a list as a map. */
function otherType(value: Json): Json {
  if (typeof value === 'string') return /^\d{1,15}$/.test(value) ? Number(value) : 0;
  if (Array.isArray(value)) return Object.fromEntries(value.entries());
  if (isJsonObject(value)) return Object.values(value);
  return value === null ? '' : textOf(value);
}

function reversed(items: Json[]): Json[] | undefined {
  const backwards = items.toReversed();
  return stringifyJson(backwards) === stringifyJson(items) ? undefined : backwards;
}

const NEIGHBOURS = new Map([
  [401, 403],
  [403, 401],
  [500, 503],
]);

/** The class's first status, or for that one a common neighbour. */
function statusInSameClass(status: number): number {
  const first = status - (status % 100);
  return NEIGHBOURS.get(status) ?? (status !== first ? first : status === 400 ? 404 : status + 1);
}

export const OPERATORS = {
  statusOtherClass: ofShape('status-class', 'of another class', 100, (status) =>
    Number(status) < 400 ? 500 : 200,
  ),
  statusSameClass: ofShape('status', 'another of its class', 60, (status) =>
    statusInSameClass(Number(status)),
  ),

  headerDropped: ofShape('header-dropped', 'missing', 45, () => DROP),
  headerChanged: ofValue('header-changed', 'wrong', 45, onText(anyText, otherCell)),
  contentType: ofValue(
    'header-changed',
    'wrong',
    45,
    onText(anyText, (type) => (type.startsWith('text/html') ? 'text/plain' : 'text/html')),
  ),

  dropped: ofShape('dropped', 'missing', 80, () => DROP),
  null: ofShape('null', 'null', 75, (value) => (value === null ? undefined : null)),
  type: ofShape('type', 'of another type', 70, otherType),
  added: ofShape('added', 'sent with an extra property', 20, (value) => {
    if (!isJsonObject(value) || Object.hasOwn(value, 'unexpectedProperty')) return undefined;
    return { ...value, unexpectedProperty: 'leaked' };
  }),

  number: ofValue('number', 'another number', 55, nextNumber),
  boolean: ofValue('boolean', 'the opposite', 55, (value) =>
    typeof value === 'boolean' ? !value : undefined,
  ),
  string: ofValue(
    'string',
    'other text',
    50,
    onText((text) => !isDate(text) && !isIri(text), otherText),
  ),
  date: ofValue('date', 'another date', 50, onText(isDate, otherDate)),
  iri: ofValue('iri', 'a link to something else', 50, onText(isIri, otherIri)),

  emptied: ofShape(
    'list-emptied',
    'empty',
    85,
    onList(1, () => []),
  ),
  shortened: ofValue(
    'list-shortened',
    'an item short',
    65,
    onList(2, (items) => items.slice(0, -1)),
  ),
  duplicated: ofValue(
    'list-duplicate',
    'sent with an item twice',
    40,
    onList(1, (items) => [...items, ...items.slice(0, 1)]),
  ),
  reordered: ofValue('list-reordered', 'in another order', 30, onList(2, reversed)),

  total: ofValue('paging-total', 'a wrong total', 65, nextNumber),
  link: ofValue('paging-link', 'a link to the wrong page', 60, onText(isIri, otherIri)),

  violationDropped: ofShape(
    'violation-dropped',
    'a violation short',
    85,
    onList(1, (items) => items.slice(0, -1)),
  ),
  violationMoved: ofShape(
    'violation-moved',
    'another property',
    75,
    onText(anyText, (path) => `${path}Other`),
  ),
  violationReworded: ofValue('violation-reworded', 'another message', 50, onText(anyText, otherText)),

  csv: ofValue('csv-value', 'another value', 55, onText(anyText, otherCell)),
  xml: ofValue('xml-value', 'another value', 55, onText(anyText, otherCell)),
  text: ofValue('text', 'other text', 50, onText(anyText, otherCell)),
} satisfies Record<string, Operator>;

/** Where nesting says which property a violation is about, moving it is renaming a key. */
export function violationMovedFrom(key: string): Operator {
  return ofShape('violation-moved', `sent with the errors of \`${key}\` on another property`, 75, (value) => {
    if (!isJsonObject(value) || !Object.hasOwn(value, key)) return undefined;
    return Object.fromEntries(
      Object.entries(value).map(([name, item]) => [name === key ? `${key}Other` : name, item]),
    );
  });
}
