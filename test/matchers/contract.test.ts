import { describe, expect, it } from 'vitest';
import { textBody } from '../../core/exchange.js';
import { loadContract } from '../../suites/contract.js';
import { brief, exchangeOf } from './support.js';

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const content = (schema, type = 'application/json') => ({ content: { [type]: { schema } } });
const [string, integer] = [{ type: 'string' }, { type: 'integer' }];

function load(paths, { schemas = {}, basePath, ...more } = {}) {
  const document = { openapi: '3.1.0', paths, components: { schemas }, ...more };
  return loadContract('http://app.test/docs.json', {
    basePath,
    fetchText: async () => JSON.stringify(document),
  });
}

function judge(contract, line, { body = {}, send, type = 'application/json', sent = {}, ...response } = {}) {
  const [method, path] = line.split(' ');
  const request =
    send === undefined
      ? sent
      : {
          headers: { 'Content-Type': type },
          body: textBody(typeof send === 'string' ? send : JSON.stringify(send)),
        };
  const { operation, verdicts } = contract.judge(
    exchangeOf(body, { method, url: `http://app.test${path}`, sent: request, ...response }),
  );
  const found = verdicts.flatMap(({ failures }) => failures.map(brief));
  return {
    operation,
    found: found.map((text) => text.replace('the API accepted a request that breaks the contract: ', '')),
  };
}

const ok = { responses: { 200: { description: '' } } };

describe('finding the operation', async () => {
  const contract = await load(
    {
      '/events/{id}': { parameters: [{ name: 'id', in: 'path', required: true, schema: integer }], get: ok },
      '/events/featured': { get: ok },
      '/events/{id}.ics': { get: ok },
      '/events{._format}': {
        get: { responses: { 200: content(string), '4XX': {} } },
        post: { ...ok, requestBody: content({}) },
      },
      '/città': { get: { ...ok, servers: [{ url: '/other/' }] } },
    },
    {
      servers: [{ url: 'https://{host}/{v}', variables: { v: { default: 'v1', enum: ['v1', 'v2'] } } }],
      basePath: '/shop/',
    },
  );

  it.each([
    ['GET /v1/events/1', 'GET /events/{id}'],
    ['GET /shop/v2/events/1/', 'GET /events/{id}'],
    ['GET /events/1.jsonld', 'GET /events/{id}'],
    ['GET /events/featured', 'GET /events/featured'],
    ['GET /events/featured.json', 'GET /events/featured'],
    ['GET /events/1.ics', 'GET /events/{id}.ics'],
    ['POST /events.jsonld?x=1', 'POST /events{._format}'],
    ['GET /other/città', 'GET /città'],
    ['HEAD /events', undefined],
    ['OPTIONS /events', undefined],
    ['GET /docs.json', undefined],
  ])('%s is %s', (line, operation) => {
    expect(judge(contract, line)).toEqual({ operation, found: [] });
  });

  it('lets what is undocumented be refused, and nothing else', () => {
    expect(judge(contract, 'GET /nowhere', { status: 404 }).found).toEqual([]);
    expect(judge(contract, 'PUT /events', { status: 405 }).found).toEqual([]);
    expect(judge(contract, 'GET /events/1/2').found).toEqual([
      expect.stringContaining('no operation with this path'),
    ]);
    expect(judge(contract, 'PUT /events/1').found).toEqual([
      expect.stringContaining('no PUT on this path, only GET /events/{id}'),
    ]);
  });

  it('holds the status to the documented ones', () => {
    expect(judge(contract, 'GET /events', { status: 418 }).found).toEqual([]);
    expect(judge(contract, 'HEAD /events', { status: 500 }).found).toEqual([
      ': the contract does not list status 500 for GET /events{._format}',
    ]);
    expect(judge(contract, 'POST /events', { status: 415, send: 'x', type: 'text/plain' }).found).toEqual([]);
    expect(judge(contract, 'POST /events', { status: 415, send: {} }).found).toHaveLength(1);
  });

  it('counts coverage by documented status', () => {
    const seen = (operation, status) => ({ ...exchangeOf({}, { status }), operation });
    const name = 'GET /events{._format}';
    const { operations } = contract.coverage([
      seen(name, 404),
      seen(name, 400),
      seen(name, 500),
      seen(undefined, 200),
    ]);
    expect(operations).toHaveLength(6);
    expect(operations.find(({ operation }) => operation === name).statuses).toEqual([
      { status: '200', hits: 0 },
      { status: '4XX', hits: 2 },
    ]);
  });
});

describe('responses', () => {
  async function complaints(schema, body, { type = 'application/json', ...document } = {}) {
    const contract = await load(
      { '/a': { get: { responses: { default: content(schema, type) } } } },
      document,
    );
    return judge(contract, 'GET /a', { body, headers: { 'content-type': `${type}; charset=utf-8` } }).found;
  }

  it('checks the content type and headers', async () => {
    const headers = {
      Location: { required: true },
      'X-Total': { schema: integer },
      ETag: { schema: string },
    };
    const contract = await load({
      '/a': {
        get: { responses: { 200: { headers, content: { 'image/*': {}, 'application/ld+json': {} } } } },
      },
    });
    expect(
      judge(contract, 'GET /a', { headers: { location: '/', 'x-total': '3', 'content-type': 'image/png' } })
        .found,
    ).toEqual([]);
    expect(judge(contract, 'GET /a', { headers: { 'x-total': 'many' } }).found).toEqual([
      'location: the header is required, but missing',
      'x-total: expected a whole number, got text',
      'content-type: the contract does not list this content type',
    ]);
    expect(await complaints({}, '')).toEqual([': expected JSON, got status 200 with an empty body']);
  });

  it('reads nullable and the bounds of 3.0', async () => {
    const properties = {
      a: { ...string, enum: ['x'], nullable: true },
      b: { nullable: true, anyOf: [ref('Place')] },
      c: { ...ref('Place'), type: 'string' },
      d: { minimum: 0, exclusiveMinimum: true },
      nullable: string,
    };
    const document = {
      openapi: '3.0.3',
      schemas: { Place: { type: 'object', properties: { zip: string } } },
    };
    expect(await complaints({ properties }, { a: null, b: null, c: {}, d: 1 }, document)).toEqual([]);
    expect(
      await complaints({ properties }, { a: 'y', b: { zip: 1 }, c: null, d: 0, nullable: null }, document),
    ).toEqual([
      'a: expected one of the listed values',
      'b.zip: expected text, got 1',
      'c: expected an object, got null',
      'd: the value must be > 0',
      'nullable: expected text, got null',
    ]);
  });

  it('wants read-only properties, and refuses write-only ones', async () => {
    const schemas = {
      Secret: { ...string, writeOnly: true },
      User: { properties: { id: { readOnly: true }, password: ref('Secret'), boss: ref('User') } },
    };
    const schema = { allOf: [ref('User'), { required: ['id', 'password'] }] };
    expect(await complaints(schema, { id: 1 }, { schemas })).toEqual([]);
    expect(await complaints(schema, { boss: { password: 'x' } }, { schemas })).toEqual([
      'boss.password: the key is write-only, and must not be in a response',
      'id: the key is required, but missing',
    ]);
  });

  it('allows the keywords of JSON-LD in a closed object, for JSON-LD only', async () => {
    const [schema, body] = [{ additionalProperties: false }, { '@id': '/a', '@type': 'A', '@context': '/c' }];
    expect(await complaints(schema, body, { type: 'application/ld+json' })).toEqual([]);
    expect(await complaints(schema, body)).toHaveLength(3);
  });

  it('lets a discriminator choose the branch', async () => {
    const schemas = { Cat: { properties: { lives: integer } }, Dog: { required: ['bark'] } };
    const oneOf = [ref('Cat'), ref('Dog')];
    const schema = {
      oneOf,
      discriminator: { propertyName: 'kind', mapping: { dog: '#/components/schemas/Dog' } },
    };
    expect(await complaints(schema, { kind: 'dog', bark: 1 }, { schemas })).toEqual([]);
    expect(await complaints(schema, { kind: 'Cat', lives: 'nine' }, { schemas })).toEqual([
      'lives: expected a whole number, got text',
    ]);
    expect(await complaints(schema, { kind: 'Fish' }, { schemas })).toEqual([
      'kind: expected one of the listed values',
    ]);
    expect(await complaints({ oneOf }, { bark: 1 }, { schemas })).toEqual([
      ': the value fits more than one of the schemas in oneOf',
    ]);
  });

  it('reads an empty schema as PHP writes it', async () => {
    const properties = { a: [], b: { type: 'array', items: [] }, c: { type: 'object', properties: [] } };
    expect(await complaints({ properties }, { a: 1, b: [1], c: 1 })).toEqual([
      'c: expected an object, got 1',
    ]);
  });

  it('fails where a schema is of no use', async () => {
    expect(await complaints({ type: 'text' }, {})).toEqual([expect.stringContaining('cannot be used')]);
    expect(await complaints(ref('Loop'), {}, { schemas: { Loop: { allOf: [ref('Loop')] } } })).toHaveLength(
      1,
    );
  });
});

describe('accepted requests', async () => {
  const query = (name, schema, more) => ({ name, in: 'query', schema, ...more });
  const list = { type: 'array', items: integer };
  const parameters = [
    query('page', { ...integer, minimum: 1 }),
    query('open', { type: 'boolean' }),
    query('id', integer),
    query('id[]', list),
    query('csv', list, { explode: false }),
    query('order[on]', { enum: ['asc'] }),
    query('price', { type: 'object', properties: { max: integer } }, { style: 'deepObject' }),
    { name: 'X-Key', in: 'header', required: true },
    { name: 'n', in: 'cookie', schema: integer },
  ];
  const schema = {
    type: 'object',
    required: ['id', 'name'],
    properties: { id: { readOnly: true }, name: string, seats: integer, tags: list },
  };
  const types = [
    'application/json',
    'application/merge-patch+json',
    'application/x-www-form-urlencoded',
    'multipart/form-data',
  ];
  const requestBody = {
    required: true,
    content: Object.fromEntries(types.map((type) => [type, { schema }])),
  };
  const contract = await load({
    '/a': { get: { ...ok, parameters }, patch: { requestBody, responses: { 200: {}, 422: {} } } },
  });
  const patch = (options) => judge(contract, 'PATCH /a', options).found;

  it('checks parameters', () => {
    const right = 'GET /a?page=2&open=1&id[]=1&id[]=2&csv=1,2&order[on]=asc&price[max]=3&other=x';
    expect(judge(contract, right, { sent: { headers: { 'x-key': 'k', cookie: 'a=b; n=1' } } }).found).toEqual(
      [],
    );
    const wrong = 'GET /a?page=0&open=maybe&id[]=x&csv=1,x&order[on]=up&price[max]=x';
    expect(
      judge(contract, wrong, { sent: { headers: { cookie: 'n=x' } } }).found.map(
        (text) => text.split(':')[0],
      ),
    ).toEqual([
      ...[
        'query.page',
        'query.open',
        'query["id[]"][0]',
        'query.csv[1]',
        'query["order[on]"]',
        'query.price.max',
      ],
      ...['header.X-Key', 'cookie.n'],
    ]);
  });

  it('checks a JSON body, unless the API refused it', () => {
    expect(patch({ send: { name: 'x' } })).toEqual([]);
    expect(patch({ send: { id: 1, name: 'x' } })).toEqual([]);
    expect(patch({ send: { seats: '1' } })).toEqual([
      'body.name: the key is required, but missing',
      'body.seats: expected a whole number, got text',
    ]);
    expect(patch({ send: { seats: '1' }, status: 422 })).toEqual([]);
    expect(patch({})).toEqual(['body: a body is required, but none was sent']);
    expect(patch({ send: '{' })).toEqual(['body: the body is not valid JSON']);
    expect(patch({ send: 'x', type: 'text/plain' })).toEqual([
      'header.content-type: the contract does not list this content type',
    ]);
  });

  it('asks of a merge patch only that the result could be valid', () => {
    const type = 'application/merge-patch+json';
    expect(patch({ send: { seats: null }, type })).toEqual([]);
    expect(patch({ send: { name: null, tags: [null] }, type })).toHaveLength(2);
  });

  it('reads forms and multipart fields by their types', () => {
    const type = 'application/x-www-form-urlencoded';
    expect(patch({ send: 'name=1&seats=2&tags[]=1&tags[]=2', type })).toEqual([]);
    expect(patch({ send: 'name=1&tags[0]=x', type })).toEqual([
      'body.tags[0]: expected a whole number, got text',
    ]);
    expect(patch({ sent: { parts: [{ name: 'name', file: 'a.png', contentType: 'image/png' }] } })).toEqual(
      [],
    );
    expect(patch({ sent: { parts: [{ name: 'seats', value: '2' }] } })).toEqual([
      'body.name: the key is required, but missing',
    ]);
  });
});
