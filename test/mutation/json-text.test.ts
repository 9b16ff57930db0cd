import fc from 'fast-check';
import { expect, it } from 'vitest';
import { textBody } from '../../core/exchange.js';
import { mutated, targetsOf } from '../../mutation/responses/mutant.js';
import { OPERATORS } from '../../mutation/responses/operators.js';
import { changedAt } from '../../mutation/responses/places.js';

const responseOf = (text) => ({
  status: 200,
  statusText: 'OK',
  headers: { 'content-type': 'application/json' },
  body: textBody(text),
});
const textWith = (text, place, operator) =>
  mutated({ subject: 'body', place, operator }, responseOf(text))?.body.text;

const WRITTEN = '{ "@id": "\\/a\\/1", "city": "K\\u00f6ln", "list": [ 1.50, 2 ] }\n';

it.each([
  [['@id'], 'iri', '{ "@id": "\\/a\\/2", "city": "K\\u00f6ln", "list": [ 1.50, 2 ] }\n'],
  [['city'], 'dropped', '{ "@id": "\\/a\\/1", "list": [ 1.50, 2 ] }\n'],
  [['list'], 'reordered', '{ "@id": "\\/a\\/1", "city": "K\\u00f6ln", "list": [ 2, 1.50 ] }\n'],
  [['list'], 'emptied', '{ "@id": "\\/a\\/1", "city": "K\\u00f6ln", "list": [] }\n'],
])('changes %j with `%s`, and leaves the rest as the API wrote it', (place, name, expected) => {
  expect(textWith(WRITTEN, place, OPERATORS[name])).toBe(expected);
});

it('keeps the content-length true', () => {
  const response = { ...responseOf('{"a":1}'), headers: { 'content-length': '7' } };
  const { headers, body } = mutated({ subject: 'body', place: ['a'], operator: OPERATORS.null }, response);
  expect([headers['content-length'], body.text]).toEqual(['10', '{"a":null}']);
});

it('stays JSON where a key is repeated', () => {
  expect(JSON.parse(textWith('{"a":1, "b":2, "a":3, "c":4}', ['b'], OPERATORS.null))).toEqual({
    a: 3,
    b: null,
    c: 4,
  });
});

it('writes exactly the changed value, whatever the body', () => {
  fc.assert(
    fc.property(fc.jsonValue({ maxDepth: 3 }), fc.constantFrom(0, 2), (value, spaces) => {
      const response = responseOf(JSON.stringify(value, null, spaces));
      const original = JSON.parse(response.body.text);
      for (const { subject, place } of targetsOf(response)) {
        for (const name of subject === 'body'
          ? ['dropped', 'null', 'added', 'duplicated', 'shortened']
          : []) {
          const text = textWith(response.body.text, place, OPERATORS[name]) ?? response.body.text;
          expect(JSON.parse(text)).toEqual(changedAt(original, place, OPERATORS[name].change));
        }
      }
    }),
  );
});
