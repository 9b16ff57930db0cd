import { oneOrMany, shape, type ValueOf } from '../core/shape.js';

const { about, anything, boolean, either, integer, list, map, number, object, template, text } = shape;

const amount = either(integer({ minimum: 0 }), template);

const hydraShape = object({
  totalItems: about('how many members all pages have', amount),
  count: about('how many members this page has', amount),
  each: about('what every member contains', anything),
  members: about('what the members contain, or their ids, in order', list(anything)),
  view: about(
    'the links to other pages; null for one that must be absent',
    object({ first: anything, last: anything, next: anything, previous: anything }),
  ),
  walk: about('follow `next` to the last page', boolean),
  ids: about('false for a collection whose members have no ids', boolean),
});
export type HydraExpectation = ValueOf<typeof hydraShape>;

const tableShape = object({
  columns: about('the header row, in order', list(anything)),
  count: about('how many rows follow the header', amount),
  each: about('what every row contains', anything),
  rows: about('the rows, each a map by column name', list(anything)),
  delimiter: text({ title: 'one character', pattern: '^[^"\\r\\n]$' }),
});
export type TableExpectation = ValueOf<typeof tableShape>;

const keyNames = list(either(template, integer()));

/** The keys of `expect` that are judged on one response. */
export const responseFields = {
  status: about(
    'a status, a class such as 4xx, or a list of them',
    oneOrMany(either(integer({ minimum: 100, maximum: 599 }), template)),
  ),
  headers: about('a pattern for each header; null for one that must be absent', map(anything)),
  json: about('a pattern for the whole body, with exactly its keys', anything),
  jsonFile: about('an expected-response file in lenient JSON', text()),
  contains: about('a pattern for the body that allows other keys, at any depth', anything),
  at: about('a pattern for each path into the body', map(anything, { minProperties: 1 })),
  absent: about('paths at which the body has nothing', either(template, list(template, { minItems: 1 }))),
  keys: about('the only keys of the body, or of the object at each path', either(keyNames, map(keyNames))),
  schema: about('a JSON Schema, or the name of its file', either(text(), map(anything))),
  text: about('a pattern for the body as text', template),
  csv: about('the rows of a CSV body, or a map of checks on them', either(list(anything), tableShape)),
  xml: about('XML with patterns in it, or a pattern for its elements', either(template, map(anything))),
  hydra: about('checks on a Hydra, HAL or JSON:API collection', hydraShape),
  violations: about('the messages of a validation error, by property path', map(anything)),
  errors: about('the GraphQL errors that are expected, in order', list(anything)),
  maxMs: about('how many milliseconds the response may take', number({ minimum: 0 })),
};

type Fields = typeof responseFields;
export type ResponseExpectation = { [Key in keyof Fields]?: ValueOf<Fields[Key]> };
