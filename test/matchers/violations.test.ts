import { describe, expect, it } from 'vitest';
import { valueAt } from '../../core/path.js';
import { readViolations } from '../../matchers/formats/violations.js';
import { complaints, failures } from './support.js';

const ALL = [
  ['', 'Sold out.'],
  ['seats', 'Too low.'],
  ['seats', 'Not even.'],
  ['holders[1].zip', 'Blank.'],
];
const listed = (key) => ALL.map(([propertyPath, text]) => ({ propertyPath, [key]: text }));
const form = (wrap) => ({
  errors: [wrap('Sold out.')],
  children: {
    name: [],
    seats: { errors: [wrap('Too low.'), wrap('Not even.')], children: [{}] },
    holders: { children: [{}, { children: { zip: { errors: [wrap('Blank.')] } } }] },
  },
});

const SHAPES = {
  'API Platform': { '@type': 'ConstraintViolationList', violations: listed('message') },
  'Symfony Validator': { type: 'https://symfony.com/errors/validation', violations: listed('title') },
  'Symfony Form': {
    type: 'https://symfony.com/errors/form',
    title: 'Failed',
    ...form((message) => ({ message })),
  },
  FOSRest: { code: 400, message: 'Validation Failed', errors: form((message) => message) },
  'JSON:API': {
    errors: [
      '/data',
      'data/attributes/seats',
      '/data/attributes/seats',
      'data/relationships/holders/1/zip',
    ].map((pointer, index) => ({ title: 'Invalid', detail: ALL[index][1], source: { pointer } })),
  },
  GraphQL: {
    errors: [
      { message: 'Invalid', extensions: { violations: ALL.map(([path, message]) => ({ path, message })) } },
    ],
  },
  Laravel: {
    message: 'Invalid',
    errors: { '': 'Sold out.', seats: ['Too low.', 'Not even.'], 'holders.1.zip': ['Blank.'] },
  },
};

const right = { '': 'Sold out.', seats: ['@string@', 'Too low.'], 'holders[1].zip': 'Blank.' };

describe.each(Object.entries(SHAPES))('the errors of %s', (_name, body) => {
  it('pass one expectation, in any spelling of the paths', async () => {
    expect(await failures({ violations: right }, body)).toEqual([]);
    expect(
      await failures(
        { violations: { '': '@string@', seats: ['Not even.', '@...@'], holders: { '1[zip]': 'Blank.' } } },
        body,
      ),
    ).toEqual([]);
  });

  it('fail on one that is missing, different or not expected', async () => {
    const found = await failures(
      { violations: { seats: 'Too low.', 'holders[1].zip': 'Short.', name: '@string@' } },
      body,
    );
    expect(found.map(({ message, expected, actual }) => [message, expected, actual])).toEqual([
      ['a violation on `seats` is not expected', undefined, '"Not even."'],
      ['the violation on `holders[1].zip`: the text is different', '"Short."', '"Blank."'],
      ['a violation on `name` is missing', '@string@', undefined],
      ['a violation on the whole object is not expected', undefined, '"Sold out."'],
    ]);
  });

  it('are found at their real paths', () => {
    const { violations } = readViolations(body);
    expect(violations.map(({ property, messagePath }) => [property, valueAt(body, messagePath)])).toEqual(
      ALL,
    );
  });
});

describe('violations', () => {
  it.each([
    { '@type': 'hydra:Error', 'hydra:title': 'An error occurred', 'hydra:description': 'Syntax error' },
    { '@type': 'Error', title: 'An error occurred', detail: 'Syntax error' },
    { type: 'about:blank', title: 'Bad request', detail: 'Syntax error' },
    { code: 400, message: 'Syntax error' },
  ])('reads %j as one error on the whole object', async (body) => {
    expect(await failures({ violations: { '': 'Syntax error' } }, body, { status: 400 })).toEqual([]);
    expect(await failures({ violations: {} }, body, { status: 400 })).toHaveLength(1);
  });

  it('matches codes', async () => {
    const violations = [
      { propertyPath: 'a', title: 'x', type: 'urn:uuid:c1' },
      { propertyPath: 'b', message: 'x', code: 'c2' },
    ];
    expect(
      await complaints(
        { violations: { a: [{ code: 'c1' }], b: [{ code: 'c1', message: 'x' }] } },
        { violations },
      ),
    ).toEqual(['violations[1].code: the violation on `b`: the text is different']);
  });

  it.each([{ id: 1, title: 'x', detail: 'y' }, { '@type': 'Event' }, { errors: [] }, { errors: {} }, null])(
    'says that %j is no error document',
    async (body) => {
      expect(await complaints({ violations: {} }, body, { status: 201 })).toEqual([
        expect.stringContaining('expected an error document, got status 201'),
      ]);
    },
  );
});
