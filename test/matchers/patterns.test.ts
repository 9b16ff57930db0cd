import { describe, expect, it } from 'vitest';
import { match, matchJson, toMatchPattern } from '../../matchers/index.js';
import { brief } from './support.js';

const r = String.raw;

/** Each row is a pattern, values that match it, and values that do not. */
function holds(rows) {
  it.each(rows)('%j', (pattern, accepted, refused) => {
    expect(accepted.filter((value) => !match(value, pattern).ok)).toEqual([]);
    expect(refused.filter((value) => match(value, pattern).ok)).toEqual([]);
  });
}

const UUID = '0b5c8f0e-3c1d-4a55-9d0e-6f1f2b7a9c44';

describe('types', () => {
  holds([
    ['@string@', ['', 'a'], [1, null, undefined]],
    ['@INTEGER@', [0, -3, 2n ** 70n], ['1', 1.5, '', null, NaN]],
    ['@double@', [0.5], [3, '1.5', Infinity]],
    ['@number@', [1, 1.5, '12', '-1e3'], ['', '-', '1,000', true, NaN]],
    ['@boolean@', [true, false], ['true', 0]],
    ['@null@', [null], ['', 0, false, undefined]],
    ['@*@', [null, [], 0], [undefined]],
    ['@array@', [[], {}], ['[]', null]],
    ['@json@', [[], {}, null, '{"a":1}'], ['{a}', 1]],
    ['@uuid@', [UUID], [UUID.toUpperCase(), `${UUID}0`]],
    ['@ulid@', ['01jgvz9ygxe8p3q2r5t7w9y0a1'], ['81JGVZ9YGXE8P3Q2R5T7W9Y0A1', '01JGVZ9YGXE8P3Q2R5T7W9Y0AU']],
    [
      '@date@',
      [
        '2024-02-29',
        '2024-02-29T10:00:00+01:00',
        'Thu, 29 Feb 2024 10:00:00 GMT',
        '29.02.2024',
        'March 1st, 2024',
      ],
      ['2023-02-29', 'tomorrow', '10:00', '', 'Mon, 29 Feb 2024', '0000-00-00', '2024-01-01 nonsense'],
    ],
    ['@datetime@', ['2024-01-01', '2024-01-01 23:59:59.5', new Date(0)], ['2024-01-01 24:01', '10:00']],
    ['@time@', ['10:00', '23:59:59.000001', '3 pm'], ['25:00', '10:60', '13 pm', '2024-01-01', '10']],
    ['@tz@', ['Europe/Zagreb', 'CEST', '-03:30'], ['Europe/Atlantis', '', '25:00']],
  ]);
});

describe('expanders', () => {
  holds([
    ["@string@.startsWith('0').endsWith('B', true)", ['0ab'], ['1ab', '0a']],
    ["@string@.contains('null').notContains('a||b')", ['nullable'], ['none', 'null a||b']],
    ["@string@.contains('it''s')", ["it's"], ['its']],
    [r`@string@.matchRegex('#^/a/\d{2}\z#i')`, ['/A/12'], ['/a/1', '/a/12\n']],
    ['@string@.isEmpty()', ['', '0'], [' ']],
    ['@*@.isNotEmpty()', ['0', 0, [0]], ['', [], {}, null, false]],
    ['@number@.greaterThan(5).lowerThan(7.5)', [6, '7'], [5, 7.5, '8']],
    ['@string@.lowerThan(5)', ['4'], ['1,000']],
    ['@integer@.greaterThan(9007199254740992)', [9007199254740993n], [9007199254740992n]],
    ["@datetime@.after('2024-01-01 12:00')", ['2024-01-01T12:00:00.001Z'], ['2024-01-01T13:00:00+01:00']],
    ["@datetime@.before('2024-07-01 12:00 Europe/Warsaw')", ['2024-07-01 09:59'], ['2024-07-01 10:00']],
    ["@datetime@.after('-1 hour').before('tomorrow + 1 day')", [new Date()], ['2001-01-01', '2999-01-01']],
    ["@datetime@.before('2 years ago')", ['2001-01-01'], [new Date()]],
    [r`@string@.isInDateFormat('Y-m-d\TH:i:sP')`, ['2024-02-29T01:02:03+00:00'], ['2024-02-29T01:02:03Z']],
    ['@string@.isTzAbbreviation()', ['UTC'], ['Europe/Paris']],
    ['@string@.isTzIdentifier()', ['Europe/Paris'], ['UTC']],
    ["@array@.count(2).inArray({'a': [1]})", [[0, { a: [1] }]], [[{ a: [1] }], [0, { a: ['1'] }]]],
    ["@json@.hasProperty('constructor')", [{ constructor: null }, '{"constructor":1}'], [{}, null]],
    ["@string@.oneOf(isEmail(), startsWith('+'))", ['a@b.co', '+385'], ['a@localhost']],
    ['@json@.match({"a": @integer@})', [{ a: 1 }, '{"a":1}'], [{ a: 1, b: 2 }, null]],
    ["@array@.repeat('/a/@integer@')", [[], ['/a/1'], { x: '/a/2' }], [['/a/1', '/a/b']]],
    ['@array@.repeat({"a": "@integer@.optional()"})', [[{ a: 1 }]], [[{}], [{ a: 1, b: 2 }], [1]]],
    [`@array@.repeat('{"a": {"b": 1}}', false)`, [[{ a: { b: 1 }, c: 2 }]], [[{ a: { b: 1, c: 2 } }]]],
    ['@null@.optional()', [null, undefined], [0]],
  ]);
});

describe('lists and objects', () => {
  holds([
    [
      [1, '@...@'],
      [[1], [1, 'a', null]],
      [[], [2], { 0: 1 }],
    ],
    [['@integer@', '@array_previous@'], [[1, 2]], [[1], [1, null], [1, 2, 3]]],
    [
      ['@integer@', '@array_previous_repeat@', 'end'],
      [
        [1, 2, 'end'],
        [1, 2, 3, 'end'],
      ],
      [[1, 'end'], [1, 2, 3], []],
    ],
    [[1, '@string@.optional()'], [[1], [1, 'a']], [[1, null]]],
    [{ a: '@string@.optional()' }, [{}, { a: '' }], [{ a: null }, { b: '' }, [], '']],
    [{ a: 1, '@*@': '@string@' }, [{ a: 1 }, { a: 1, b: '' }], [{ a: 1, b: 2 }, { b: '' }]],
    [{ a: '@...@', b: 1 }, [{ a: [], b: 1 }], [{ a: [], b: 2 }]],
    [{ b: 1, a: { b: 1 } }, [{ a: { b: 1 }, b: 1 }], [{ b: 1 }]],
    [{ a: '@string@.optional()||@null@' }, [{ a: null }], [{}]],
    [JSON.parse('{"__proto__": 1}'), [JSON.parse('{"__proto__": 1}')], [{}, JSON.parse('{"__proto__": 2}')]],
  ]);

  it('tells null, empty text, 0, false and a missing key apart', () => {
    const values = [{ a: null }, { a: '' }, { a: 0 }, { a: false }, {}];
    for (const value of values) expect(values.filter((pattern) => match(value, pattern).ok)).toEqual([value]);
  });
});

describe('alternatives, text and expressions', () => {
  holds([
    [' @null@ || @array@ ', [null, []], ['']],
    ['1||2', ['1', '2', '1||2'], [1]],
    ['expr(value > 5 || value < 0) || expr(value === 3)', [6, -1, 3], [4]],
    [
      '/a/@integer@.json',
      ['/a/1.json', '/a/-1.json'],
      ['/a/.json', '/a/-.json', '/a/1xjson', '/a/1.json\n', 1],
    ],

    ["@string@/@string@.startsWith('b c-')", ['a/a/b c-d'], ['a/b c-/d', 'a\n/b c-']],
    [
      '@double@ or @number@.lowerThan(3) @*@',
      ['1.5 or 2 @*@'],
      ['1|5 or 2 @*@', '1.5 or 3 @*@', '1.5 or 2 x'],
    ],
    ['/u/@uuid@', [`/u/${UUID}`], ['/u/1']],
    ['p@ssw@rd', ['p@ssw@rd'], ['p']],
    ['@integer@', ['@integer@'], []],
    ['[@string@] failed', ['[app] failed'], ['[] failed']],
    [
      "expr(value['a'][0] + 2 * 3 ** 2 == '19' and not (value['b'] in 1..3))",
      [{ a: [1], b: 4 }],
      [{ a: [1], b: 3 }, 1],
    ],
    [
      r`expr(value matches '/^\\d+$/' ? value % 2 == 0 : value starts with 'a' ~ 'b')`,
      ['12', 'abc'],
      ['13', 'a'],
    ],
    ['expr(value - 1 === 9007199254740992)', [9007199254740993n], [9007199254740992n]],
    ["expr((value['a'] ?? -1) < 0)", [{}], [{ a: 1 }]],
    ['expr(not (1 / value))', [], [0, 'a']],
  ]);

  it('refuses text that no split can fit, however many there are', () => {
    const pattern = `${'@string@a'.repeat(40)}b`;
    expect(match('a'.repeat(20_000), pattern).ok).toBe(false);
    expect(match(`${'a'.repeat(20_000)}b`, pattern).ok).toBe(true);
  });

  it('gives up on a regular expression that backtracks without end', () => {
    const { mismatches } = match(`${'a'.repeat(60)}!`, "expr(not (value matches '/^(a+)+$/'))");
    expect(mismatches[0].message).toContain('gave up');
  });
});

describe('documents in strings', () => {
  holds([
    ['{"a": @integer@}', ['{ "a" : 1 }', { a: 1 }], ['{"a": "1"}', '{"a": 1,}']],
    [
      '<a id="@integer@"><b>@double@</b><b>@...@</b><c>é &amp; <![CDATA[<]]></c></a>',
      ['<?xml version="1.0"?>\n<a id="1">\n <c>&#233; &amp; &lt;</c><!-- x --> <b>1.5</b></a>'],
      ['<a id="x"><b>1.5</b><c>é &amp; &lt;</c></a>', '<a id="1"><b>1.5</b></a>', '<a>', 1],
    ],
    [
      '<a><b>@string@</b></a>',
      ['<a><b/></a>'],
      ['<a><b>1</b><b>2</b></a>', '<a><b x="1">1</b></a>', '<a><b/></a><a/>'],
    ],
    ['<a><b>@string@.optional()</b></a>', ['<a/>'], ['<a>text</a>']],
    [
      '<constructor><__proto__>1</__proto__></constructor>',
      ['<constructor> <__proto__>1</__proto__></constructor>'],
      ['<constructor/>'],
    ],
  ]);

  it('reads lenient JSON', () => {
    const pattern = '{"a":[@integer@,@integer@,@...@],\r\n"b":"/u/@integer@/x","c":"@string@\n  .isEmail()"}';
    expect(matchJson('\uFEFF{"a":[1,2,3],"b":"/u/1/x","c":"a@b.co"}', pattern).ok).toBe(true);
  });

  it('takes the type of a number from its text, and compares large ones exactly', () => {
    expect(matchJson('[10.0, 10.0]', '[@double@, 10]').ok).toBe(true);
    expect(matchJson('10.0', '@integer@').ok).toBe(false);
    expect(matchJson('[9007199254740993]', '[9007199254740992]').mismatches).toEqual([
      {
        path: '[0]',
        expected: 9007199254740992n,
        actual: 9007199254740993n,
        message: 'expected 9007199254740992, got 9007199254740993',
      },
    ]);
  });

  it('answers for bodies that are no JSON, or absurdly deep', () => {
    expect(matchJson('<html>', '{}').mismatches[0].message).toMatch(/^the text is not JSON/);
    expect(matchJson('['.repeat(1e5) + ']'.repeat(1e5), '{}').ok).toBe(false);
  });
});

describe('mismatches', () => {
  it('names all of them, and nothing that was accepted', () => {
    const value = {
      id: '1',
      tags: ['a', 2, 'c'],
      owner: { name: 'secret' },
      'a.b': [{ n: 1 }, { n: null }],
      more: 0,
    };
    const pattern = {
      id: '@integer@',
      tags: ['@string@', '@string@'],
      owner: '@null@||@json@.match({"name": "Ann"})',
      'a.b': '@array@.repeat({"n": @integer@})',
      state: '@string@',
    };
    expect(match(value, pattern).mismatches).toEqual([
      { path: 'id', expected: '@integer@', actual: '1', message: 'expected a whole number, got text' },
      { path: 'tags[1]', expected: '@string@', actual: 2, message: 'expected text, got 2' },
      { path: 'tags[2]', actual: 'c', message: 'the item is not expected' },
      { path: 'owner.name', expected: 'Ann', actual: 'secret', message: 'the text is different' },
      {
        path: '[a.b][1].n',
        expected: '@integer@',
        actual: null,
        message: 'expected a whole number, got null',
      },
      { path: 'state', expected: '@string@', message: 'the key is missing' },
      { path: 'more', actual: 0, message: 'the key is not expected' },
    ]);
  });

  it.each([
    ['@strng@', 1, 'did you mean `@string@`?'],
    ['/a/@int@', 4, 'did you mean `@integer@`?'],
    ['@string.isEmail()', 8, 'lacks its closing @'],
    ['@string@.isemail()', 10, 'did you mean `isEmail`?'],
    ["@string@.contains('a'", 22, 'expected `,` or `)`'],
    ['@string@.contains(a)', 19, 'text needs quotes'],
    ['@array@.count()', 9, 'too few arguments'],
    ["@integer@.lowerThan('x')", 21, 'lowerThan() needs a number'],
    ["@date@.after('2024-02-30')", 14, 'needs a real date'],
    ["@string@.matchRegex('^a+')", 21, 'between delimiters'],
    ["@string@.matchRegex('/(/')", 21, 'unterminated group'],
    ["@string@.isInDateFormat('c')", 25, r`write Y-m-d\TH:i:sP`],
    ['@array@.repeat({"a": "x @uid@"})', 25, 'unknown type `@uid@`'],
    ['@string@|@null@', 10, 'two bars'],
    ['@array_previous@', 1, 'whole item of a list'],
    ['expr(process.exit())', 6, 'unknown name `process`'],
    ['expr(value.length > 1)', 11, "write ['length']"],
  ])('points into the malformed pattern %s, also where no value reaches it', (pattern, character, words) => {
    const { ok, mismatches } = match({}, { a: pattern });
    expect(ok).toBe(false);
    expect(mismatches.map(brief)).toEqual([
      expect.stringContaining(`a: malformed pattern at character ${character}: `),
    ]);
    expect(mismatches[0].message).toContain(words);
  });

  it('gives the line and column in lenient JSON', () => {
    const message = (text) => matchJson('{}', text).mismatches[0].message;
    expect(message('{\n "a": "\\/\\u00e9/@nmber@"}')).toContain('line 2, column 17: unknown type');
    expect(message('{"a": @string@.isEmail()}')).toContain('column 7: this pattern needs quotes');
    expect(message('{"a": 1,}')).toContain('column 9: a comma cannot come before `}`');
  });

  it('sees a value as JSON.stringify does, and leaves it as it was', () => {
    class Event {
      on = new Date(0);
      gone = undefined;
    }
    const value = { events: [new Event(), undefined], id: 1n };
    const pattern = { events: [{ on: '1970-01-01T00:00:00.000Z' }, null], id: 1 };
    expect(match(value, pattern).mismatches).toEqual([]);
    expect(value).toStrictEqual({ events: [new Event(), undefined], id: 1n });
  });

  it('refuses what JSON cannot hold', () => {
    const loop = {};
    loop.self = loop;
    expect(match({ a: {} }, { a: /x/ }).mismatches.map(brief)).toEqual([
      'a: malformed pattern: a RegExp is not JSON',
    ]);
    expect(match({}, { a: undefined }).ok).toBe(false);
    expect(match(new Map([[1, 2]]), {}).ok).toBe(false);
    expect(match(loop, '@*@').mismatches[0].message).toContain('refers to itself');
  });
});

describe('custom patterns', () => {
  const patterns = {
    types: { slug: /^[a-z-]+$/g, even: (value) => value % 2 === 0, late: async () => true },
    expanders: {
      divisibleBy: (value, divisor) => value % divisor === 0,
      explodes() {
        throw new Error('boom');
      },
    },
  };
  const messages = (value, pattern) =>
    match(value, pattern, { patterns }).mismatches.map(({ message }) => message);

  it('adds types and expanders, for that call only', () => {
    expect(
      messages(['a-b', 'c', '/x/a-b', 10], ['@slug@', '@slug@', '/x/@slug@', '@even@.divisibleBy(5)']),
    ).toEqual([]);
    expect(messages(['/x/A', 3], ['/x/@slug@', '@integer@.divisibleBy(5)'])).toEqual([
      'in place of @slug@: expected a valid slug, got text',
      'divisibleBy(5) does not hold',
    ]);
    expect(match('a', '@slug@').ok).toBe(false);
  });

  it('fails where one throws or gives no boolean', () => {
    expect(messages([1, 1], ['@late@', '@*@.explodes()'])).toEqual([
      '@late@ must return true or false',
      'explodes() threw: boom',
    ]);
  });

  it.each([
    [[], 'must be an object'],
    [{ type: {} }, 'unknown key `type`'],
    [{ types: { String: /a/ } }, 'is built in'],
    [{ expanders: { a: 1 } }, 'must be a function'],
    [{ types: { 'a-b': /a/ } }, 'cannot be a name'],
  ])('refuses the definition %j', (definition, words) => {
    expect(() => match(1, 1, { patterns: definition })).toThrow(words);
  });
});

describe('toMatchPattern', () => {
  expect.extend({ toMatchPattern });

  it('passes, fails with every place, and can be negated', () => {
    expect({ id: 1 }).toMatchPattern({ id: '@integer@' });
    expect({ id: 1 }).not.toMatchPattern({ id: '@string@' });
    expect(() => expect({ id: 1 }).toMatchPattern({ id: '@string@' })).toThrow(
      "id: expected text, got 1\n  expected '@string@'\n  actual   1",
    );
  });

  it('does not let a malformed pattern pass under .not', () => {
    expect(() => expect(1).not.toMatchPattern('@strng@')).toThrow('unknown type');
  });
});
