import { describe, expect, it } from 'vitest';
import { LiteralText } from '../../core/template.js';
import { complaints, failures, mistakesIn } from './support.js';

describe('text, CSV and XML', () => {
  it('matches text', async () => {
    expect(await failures({ text: 'Sold @integer@\nBye\n' }, 'Sold 3\nBye\n')).toEqual([]);
    expect(await failures({ text: '@integer@\n' }, '3\n')).toEqual([]);
    expect(await failures({ text: '' }, 'x')).toHaveLength(1);
  });

  it.each([',', ';', '\t'])('reads CSV parted by %j', async (delimiter) => {
    const body = '\uFEFFzip|"a, b, c"|price\r\n01234|"x ""y""\nz"|12.50\r\n\r\n99999||3\r\n'.replaceAll(
      '|',
      delimiter,
    );
    const rows = [
      { zip: '01234', 'a, b, c': 'x "y"\nz', price: 12.5 },
      { zip: 99999, 'a, b, c': null, price: '@integer@' },
    ];
    expect(await failures({ csv: rows }, body)).toEqual([]);
    expect(
      await failures({ csv: { columns: ['zip', '@...@'], count: 2, each: { price: '@number@' } } }, body),
    ).toEqual([]);
    expect(await complaints({ csv: { count: 3, each: { zip: 1234 } } }, body)).toEqual([
      ': the number of rows: expected 3, got 2',
      '[0].zip: expected 1234',
      '[1].zip: expected 1234',
    ]);
  });

  it.each([
    ['a,b\n1\n', 'line 2 has another number of fields'],
    ['a,a\n1,2', 'two columns are named `a`'],
    ['a\n"x', 'misplaced quote'],
    ['{"error":1}', 'it is JSON'],
    ['', 'an empty body'],
  ])('refuses %j as CSV', async (body, words) => {
    expect(await complaints({ csv: ['@...@'] }, body)).toEqual([expect.stringContaining(words)]);
  });

  it('matches XML, written as XML or as a map', async () => {
    const body = '<list n="2"><item>1</item><item>x</item><note lang="en">a &amp; b</note></list>';
    const xml =
      '<list n="{{n}}"><note lang="en">{{note}}</note><item>@integer@</item><item>@integer@</item></list>';
    expect(await complaints({ xml }, body, { values: { n: 2, note: 'a & b' } })).toEqual([
      'list.item[1]: expected a whole number, got text',
    ]);
    const map = {
      list: { '@n': 2, item: [1, 'x'], note: '@array@.repeat({"@lang": "en", "#text": "@string@"})' },
    };
    expect(await failures({ xml: map }, body)).toEqual([]);
    expect(await failures({ xml: new LiteralText('<a>@string@</a>') }, '<a>x</a>')).toHaveLength(1);
    expect(await complaints({ xml }, '<a><b></a>')).toEqual([
      expect.stringContaining('the body is not valid XML'),
    ]);
    expect(await mistakesIn({ xml: '<a>\n<b></c></a>' })).toMatchObject([{ path: ['xml'], offset: 7 }]);
  });
});

describe('GraphQL', () => {
  const body = { data: null, errors: [{ message: 'Access denied.', extensions: { status: 403 } }] };
  const graphql = { isGraphql: true };

  it('fails on errors in a 200, also when nothing else is expected', async () => {
    expect(await failures({}, body, graphql)).toMatchObject([{ path: 'errors[0]' }]);
    expect(await failures({ contains: { data: null } }, body, graphql)).toHaveLength(1);
    expect(await failures({}, { message: 'hello' }, graphql)).toHaveLength(1);
    expect(await failures({}, { data: {}, errors: [] }, graphql)).toEqual([]);
    expect(await failures({ status: 401 }, 'no', { ...graphql, status: 401 })).toEqual([]);
  });

  it('accepts the errors that are expected, and no others', async () => {
    for (const expected of [
      { errors: ['Access @string@'] },
      { errors: [{ extensions: { status: 403 } }] },
      { at: { 'errors[0].message': '@string@' } },
    ])
      expect(await failures(expected, body, graphql)).toEqual([]);
    expect(await complaints({ errors: ['Gone.'] }, body, graphql)).toEqual([
      'errors[0].message: the text is different',
    ]);
    expect(await complaints({ errors: ['@string@'] }, { data: {} }, graphql)).toEqual([
      'errors[0]: the item is missing',
    ]);
  });
});
