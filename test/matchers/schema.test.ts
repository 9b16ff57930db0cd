import { describe, expect, it } from 'vitest';
import { compile, complaints } from './support.js';

describe('schema', () => {
  it('names every place', async () => {
    const schema = {
      required: ['id'],
      additionalProperties: false,
      properties: {
        'a/b': { items: { type: 'integer', minimum: 1 } },
        on: { format: 'date' },
        price: { multipleOf: 0.01 },
      },
    };
    expect(
      await complaints(
        { schema },
        '{"a/b": [0, "1", 90071992547409930], "on": "2023-02-29", "price": 19.99, "x": 1}',
      ),
    ).toEqual([
      'id: the key is required, but missing',
      'x: the schema does not allow this key',
      'a/b[0]: the value must be >= 1',
      'a/b[1]: expected a whole number, got text',
      'on: expected the format date',
    ]);
  });

  it.each([
    ['http://json-schema.org/draft-04/schema#', { items: { minimum: 1, exclusiveMinimum: true } }],
    ['http://json-schema.org/draft-06/schema#', { items: { exclusiveMinimum: 1 } }],
    ['https://json-schema.org/draft-07/schema', { items: [{ const: 2 }] }],
    ['https://json-schema.org/draft/2019-09/schema', { items: [{ const: 2 }], unevaluatedItems: false }],
    ['https://json-schema.org/draft/2020-12/schema', { prefixItems: [{ const: 2 }] }],
    [undefined, { items: { minimum: 1, exclusiveMinimum: true } }],
    [undefined, { items: [{ const: 2 }] }],
    [undefined, { prefixItems: [{ const: 2 }], example: [2], 'x-type': 1 }],
  ])('follows the draft %s', async ($schema, keywords) => {
    const schema = { ...($schema && { $schema }), ...keywords };
    expect(await complaints({ schema }, [2])).toEqual([]);
    expect(await complaints({ schema }, [1])).toEqual([expect.stringMatching(/^\[0\]: /)]);
  });

  it('follows references between JSON and YAML files', async () => {
    const files = {
      'schemas/event.json':
        '{\n\t"$id": "https://example.org/s/event.json",\n\t"properties": {"at": {"$ref": "parts/my place.yaml#/$defs/place"}}\n}',
      'schemas/parts/my place.yaml':
        '$defs:\n  place:\n    properties: { zip: { $ref: ../../zip.json }, next: { $ref: ../event.json } }',
      'zip.json': '{"type": "string", "format": "postal-code"}',
    };
    expect(
      await complaints(
        { schema: 'schemas/event.json' },
        { at: { zip: '1', next: { at: { zip: 1 } } } },
        { files },
      ),
    ).toEqual(['at.next.at.zip: expected text, got 1']);
    expect(await complaints({ schema: { items: { $ref: 'zip.json' } } }, [1], { files })).toHaveLength(1);
  });

  it('blames only the branch that was meant', async () => {
    const anyOf = [
      { type: 'null' },
      { type: 'string' },
      { type: 'object', properties: { a: { type: 'integer' } } },
    ];
    expect(await complaints({ schema: { items: { anyOf } } }, [{ a: 'x' }, 1])).toEqual([
      '[0].a: expected a whole number, got text',
      '[1]: expected null or text or an object, got 1',
    ]);
    expect(await complaints({ schema: { oneOf: [{ required: ['a'] }, { required: ['b'] }] } }, {})).toEqual([
      ': the value fits none of the schemas in oneOf (a: the key is required, but missing; b: the key is required, but missing)',
    ]);
  });

  it('is not fooled by $async, or by keys of the prototype', async () => {
    expect(await complaints({ schema: { $async: true, required: ['constructor'] } }, {})).toHaveLength(1);
  });

  it.each([
    [
      { properties: { a: { requierd: ['b'] } } },
      'unknown schema keyword `requierd`',
      'schema/properties/a/requierd',
    ],
    [{ properties: { a: { type: 'text' } } }, 'not a valid schema', 'schema/properties/a/type'],
    [{ $schema: 'http://json-schema.org/draft-03/schema#' }, 'not supported', 'schema/$schema'],
    [{ $ref: 'https://example.org/a.json' }, 'never fetched', 'schema'],
    [{ $ref: '#/$defs/gone' }, '#/$defs/gone points at nothing', 'schema'],
    [{ const: '{{id}}' }, 'no placeholders', 'schema/const'],
  ])('refuses %j', async (schema, words, path) => {
    const { mistakes } = await compile({ schema });
    expect(mistakes.map((mistake) => [mistake.path.join('/'), mistake.message])).toEqual([
      [path, expect.stringContaining(words)],
    ]);
  });

  it('does not let a comment swallow the next keyword', async () => {
    const files = { 'a.json': '{ // note\n"required": ["a"] }' };
    expect((await compile({ schema: 'a.json' }, { files })).mistakes).toMatchObject([
      { offset: 2, fix: 'JSON has no comments' },
    ]);
  });

  it('points into a file', async () => {
    const files = {
      'a.json': '{"minLength": "1"}',
      'b.json': '{"a": [}',
      'c.yaml': 'items: &a [*a]',
      'd.json': '',
    };
    const mistakesIn = async (schema) => (await compile({ schema }, { files })).mistakes;
    expect(await mistakesIn('a.json')).toMatchObject([{ file: 'a.json', offset: 14 }]);
    for (const file of ['b.json', 'c.yaml', 'd.json'])
      expect(await mistakesIn(file)).toMatchObject([{ file }]);
    await expect(mistakesIn({ $ref: 'gone.json' })).rejects.toThrow('cannot read gone.json');
  });
});
