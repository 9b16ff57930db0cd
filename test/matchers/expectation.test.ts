import { describe, expect, it } from 'vitest';
import { ExactNumber } from '../../core/json.js';
import { LiteralText } from '../../core/template.js';
import { compile, complaints, exchangeOf, failures, mistakesIn, variablesOf } from './support.js';

describe('status, headers and time', () => {
  it('takes a number, a class, a list or a placeholder', async () => {
    for (const status of [404, '4xx', [200, '4XX'], '{{code}}'])
      expect(await failures({ status }, '', { status: 404, values: { code: 404 } })).toEqual([]);
    expect(await failures({ status: [200, '3xx'] }, '', { status: 404 })).toEqual([
      {
        subject: 'status',
        path: '',
        message: 'expected status 200 or 3xx, got 404',
        expected: '200 or 3xx',
        actual: '404',
      },
    ]);
    expect(await failures({ status: '{{code}}' }, '', { values: { code: 'ok' } })).toHaveLength(1);
    expect(await mistakesIn({ status: [200, 'ok'] })).toMatchObject([{ path: ['status', 1] }]);
    expect(await mistakesIn({ status: [] })).toHaveLength(1);
  });

  it('matches headers as text without types', async () => {
    const headers = {
      'content-type': 'application/ld+json; charset=utf-8',
      'x-total': '12',
      vary: 'Accept, Origin',
      'set-cookie': 'a=1; Expires=Wed, 1 Jan\nb=2',
    };
    const right = {
      'Content-Type': 'application/ld+json',
      'X-Total': 12,
      'x-total': '@integer@.greaterThan(10)',
      vary: ['Accept', 'Origin'],
      'set-cookie': ['a=@string@', 'b=2'],
      etag: '@string@.optional()',
      server: null,
    };
    expect(await failures({ headers: right }, '', { headers })).toEqual([]);
    const wrong = {
      'content-type': "@string@.notContains('charset')",
      'x-total': 13,
      vary: null,
      location: '@string@',
    };
    expect(await complaints({ headers: wrong }, '', { headers })).toEqual([
      'content-type: expected text that does not contain `charset`',
      'x-total: expected 13',
      'vary: the header is not expected',
      'location: the header is missing',
    ]);
  });

  it('limits the time', async () => {
    expect(await failures({ maxMs: 5 }, '', { durationMs: 5 })).toEqual([]);
    expect(await complaints({ maxMs: 5 }, '', { durationMs: 5.2 })).toEqual([
      ': the response took 6 ms, more than 5 ms',
    ]);
  });

  it('describes each check in a sentence', async () => {
    const { expectation } = await compile({
      status: 201,
      headers: { location: '/a/@integer@' },
      at: { seats: '@integer@', state: 'new' },
    });
    expect(
      expectation
        .judge(exchangeOf({}), variablesOf({}))
        .map(({ description, origin }) => [description, origin]),
    ).toEqual([
      ['The status is 201', ['status']],
      ['The location header fits /a/@integer@', ['headers', 'location']],
      ['The value of seats is a whole number', ['at', 'seats']],
      ['The value of state is "new"', ['at', 'state']],
    ]);
  });
});

describe('JSON bodies', () => {
  const body = { id: 1, owner: { name: 'Ann', mail: null }, tags: [{ n: 1 }, { n: 'x' }], none: [] };

  it('closes objects for json, and opens them at any depth for contains', async () => {
    const pattern = { owner: { name: '@string@' }, tags: [{}, '@...@'] };
    expect(await failures({ contains: pattern }, body)).toEqual([]);
    expect((await failures({ json: pattern }, body)).map(({ path }) => path)).toEqual([
      'owner.mail',
      'tags[0].n',
      'id',
      'none',
    ]);
    expect(await complaints({ contains: { tags: [{}] } }, body)).toEqual([
      'tags[1]: the item is not expected',
    ]);
    expect(await failures({ json: '{"id": @integer@, "@*@": "@*@"}' }, body)).toEqual([]);
  });

  it('shows a value as JSON and a pattern as written, both whole', async () => {
    const token = 'x'.repeat(5000);
    expect(
      await failures(
        { json: { a: 'y', b: '/{{id}}/@uuid@' } },
        { a: token, b: token },
        { values: { id: 1 } },
      ),
    ).toEqual([
      { subject: 'body', path: 'a', message: 'the text is different', expected: '"y"', actual: `"${token}"` },
      {
        subject: 'body',
        path: 'b',
        message: 'the text does not fit the pattern',
        expected: '/1/@uuid@',
        actual: `"${token}"`,
      },
    ]);
  });

  it('checks by path', async () => {
    expect(
      await failures({ at: { 'tags[0].n': 1, 'owner.mail': null, 'a.b': '@*@.optional()' } }, body),
    ).toEqual([]);
    expect(
      await complaints(
        { at: { 'tags[*].n': '@integer@', 'tags.1.n': 1, gone: null, 'none[*]': 1, 'id[*]': 1 } },
        body,
      ),
    ).toEqual([
      'tags[1].n: expected a whole number, got text',
      'tags[1].n: expected 1, got text',
      'gone: the value is missing',
      'none: the list is empty, so nothing was checked',
      'id: expected a list, got 1',
    ]);
  });

  it('checks keys, and what must be absent', async () => {
    expect(
      await failures(
        { keys: { owner: ['mail', 'name'], tags: ['n'] }, absent: ['owner.password', 'tags[2]'] },
        body,
      ),
    ).toEqual([]);
    expect(
      await complaints(
        { absent: ['owner.mail', 'ownr.password', 'tags.password'], keys: ['id', 'owner', 'tags', 'x'] },
        body,
      ),
    ).toEqual([
      'owner.mail: the key is not expected',
      'ownr: the value is missing',
      'tags: expected an object, got a list',
      'x: the key is missing',
      'none: the key is not expected',
    ]);
  });

  it('reads an expected-response file, in which Symfony templates stay text', async () => {
    const files = {
      'a.json': '{"id": {{id}}, "n": @integer@, "template": "at most {{ limit }}"}',
      'bad.json': '{"a": "@dat@"}',
    };
    const given = { id: 3, n: 1, template: 'at most {{ limit }}' };
    expect(await failures({ jsonFile: 'a.json' }, given, { files, values: { id: 3 } })).toEqual([]);
    expect(await complaints({ jsonFile: 'a.json' }, given, { files, values: { id: 4 } })).toEqual([
      'id: expected 4, got 3',
    ]);
    expect(await mistakesIn({ jsonFile: 'bad.json' }, { files })).toMatchObject([
      { file: 'bad.json', offset: 7 },
    ]);
  });

  it('reports an HTML page once, by status and title', async () => {
    const page = `<!-- x -->\n<!DOCTYPE html><title>No route for &quot;GET /x&#039;\n (500)</title>${'<p>'.repeat(999)}`;
    expect(await failures({ json: {}, at: { a: 1 }, hydra: {} }, page, { status: 500 })).toEqual([
      {
        subject: 'body',
        path: '',
        message: `expected JSON, got status 500 with an HTML page titled "No route for "GET /x' (500)"`,
      },
    ]);
    for (const expected of [{ status: 200 }, { text: 'ok' }, { csv: [] }, { xml: '<a/>' }]) {
      const found = await failures(expected, page, { status: 500 });
      expect(found).toMatchObject([{ message: expect.stringContaining('an HTML page titled') }]);
      expect(JSON.stringify(found)).not.toContain('<p>');
    }
  });

  it('says why another body is no JSON', async () => {
    expect(await complaints({ json: null }, '', { status: 204 })).toEqual([
      ': expected JSON, got status 204 with an empty body',
    ]);
    expect(await complaints({ json: {} }, '{"a":')).toEqual([': the body is not valid JSON']);
    const { expectation } = await compile({ json: 12, text: '12' });
    const exchange = exchangeOf('12');
    exchange.response.body.partial = 'cut';
    expect(expectation.judge(exchange, variablesOf({})).map((verdict) => verdict.failures.length)).toEqual([
      1, 1,
    ]);
  });
});

describe('placeholders', () => {
  const values = {
    id: 7,
    evil: '@string@',
    key: 'a.b',
    big: new ExactNumber('9007199254740993'),
    owner: { a: '@*@' },
  };

  it('fills values, text, arguments, keys and paths', async () => {
    const json = {
      whole: '{{id}}',
      text: '/a/{{id}}/@integer@',
      bound: '@integer@.greaterThan({{id}})',
      list: "@array@.inArray('{{id}}').repeat({{id}})",
      choice: '{{id}}||@null@',
      sum: 'expr(value == {{id}} + 1)',
      '{{key}}': '{{big}}',
      literal: new LiteralText('{{id}} @string@'),
    };
    const body = {
      whole: 7,
      text: '/a/7/1',
      bound: 8,
      list: [7],
      choice: 7,
      sum: 8,
      'a.b': values.big,
      literal: '{{id}} @string@',
    };
    expect(await failures({ json, at: { '{{key}}': '{{big}}' } }, body, { values })).toEqual([]);
    const wrong = {
      whole: '7',
      text: '/a/8/1',
      bound: 7,
      list: ['7'],
      choice: 8,
      sum: 7,
      'a.b': new ExactNumber('9007199254740992'),
      literal: '7 a',
    };
    expect(new Set((await failures({ json }, wrong, { values })).map(({ path }) => path))).toEqual(
      new Set(['whole', 'text', 'bound', 'list', 'list[0]', 'choice', 'sum', '[a.b]', 'literal']),
    );
  });

  it('never reads what they insert as a pattern', async () => {
    const json = ['{{evil}}', 'a {{evil}}', '{{owner}}', "@*@.match('{{evil}}')", { '{{star}}': '@*@' }];
    const found = await failures({ json }, ['x', 'a x', { a: 1 }, 'x', { a: 1 }], {
      values: { ...values, star: '@*@' },
    });
    expect(found.map(({ path }) => path)).toEqual(['[0]', '[1]', '[2].a', '[3]', '[4].@*@', '[4].a']);
  });

  it('fails where an inserted argument is of no use', async () => {
    expect(await complaints({ json: '@integer@.lowerThan({{key}})' }, '1', { values })).toEqual([
      ': lowerThan() needs a number, not text',
    ]);
  });
});

describe('mistakes', () => {
  it('reports each with its path and offset', async () => {
    const mistakes = await mistakesIn({
      headers: { etag: '@strng@' },
      contains: { a: [{ b: 'x @integr@' }] },
      at: { 'a..b': 1 },
      hydra: { each: { a: '@array@.repeat("@nul@")' } },
      violations: { a: ['x', { cod: 1 }] },
      errors: ['@txt@'],
      csv: [{ a: '@dubble@.a()' }],
      xml: '<a>@uid@</a>',
    });
    expect(mistakes.map(({ path, offset }) => [path.join('/'), offset]).sort()).toEqual([
      ['at/a..b', undefined],
      ['contains/a/0/b', 2],
      ['csv/0/a', 0],
      ['errors/0', 0],
      ['headers/etag', 0],
      ['hydra/each/a', 16],
      ['violations/a/1/cod', undefined],
      ['xml', 3],
    ]);
  });

  it.each([
    [['@...@', 1], 'never checked'],
    [{ tags: '@...@' }, 'checks nothing'],
    [['@array_previous@'], 'needs a pattern before it'],
    ['/a/@integer@||@null@', 'cannot be one of several'],
    ['@string@.optional()||@null@', 'no effect'],
    ['@json@.oneOf(optional(), count(1))', 'accepts anything'],
    ['@array@.repeat({"@*@": "@*@"})', 'every listed key is required'],
    ['{"a": 1,}', 'a comma'],
  ])('refuses %j, which does not check what it seems to', async (json, words) => {
    expect(await mistakesIn({ json })).toMatchObject([{ message: expect.stringContaining(words) }]);
  });
});
