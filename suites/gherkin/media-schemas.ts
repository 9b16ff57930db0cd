import type { JsonObject } from '../../core/json.js';

const ref = (name: string): JsonObject => ({ $ref: `#/$defs/${name}` });
const oneOrList = (schema: JsonObject): JsonObject => ({ anyOf: [schema, { type: 'array', items: schema }] });
const someOf = (...keys: string[]): JsonObject[] => keys.map((key) => ({ required: [key] }));
const [TEXT, OBJECT] = [{ type: 'string' }, { type: 'object' }];

/** The structure that the HAL specification asks of a resource. */
export const HAL_SCHEMA: JsonObject = {
  ...ref('resource'),
  $defs: {
    resource: {
      type: 'object',
      properties: {
        _links: { type: 'object', additionalProperties: oneOrList(ref('link')) },
        _embedded: {
          type: 'object',
          additionalProperties: { anyOf: [{ type: 'null' }, oneOrList(ref('resource'))] },
        },
      },
    },
    link: {
      type: 'object',
      required: ['href'],
      properties: {
        href: TEXT,
        templated: { type: 'boolean' },
        type: TEXT,
        name: TEXT,
        title: TEXT,
        hreflang: TEXT,
      },
    },
  },
};

/** The structure that JSON:API 1.1 asks of a response document. */
export const JSON_API_SCHEMA: JsonObject = {
  type: 'object',
  anyOf: someOf('data', 'errors', 'meta'),
  not: { required: ['data', 'errors'] },
  dependentRequired: { included: ['data'] },
  additionalProperties: false,
  properties: {
    data: { anyOf: [{ type: 'null' }, oneOrList(ref('resource'))] },
    included: { type: 'array', items: ref('resource'), uniqueItems: true },
    errors: { type: 'array', items: ref('error') },
    links: ref('links'),
    meta: OBJECT,
    jsonapi: OBJECT,
  },
  $defs: {
    identifier: {
      type: 'object',
      required: ['type', 'id'],
      properties: { type: TEXT, id: TEXT, meta: OBJECT },
    },
    resource: {
      ...ref('identifier'),
      propertyNames: { enum: ['type', 'id', 'lid', 'attributes', 'relationships', 'links', 'meta'] },
      properties: {
        attributes: { type: 'object', not: { anyOf: someOf('id', 'type') } },
        relationships: { type: 'object', additionalProperties: ref('relationship') },
        links: ref('links'),
      },
    },
    relationship: {
      type: 'object',
      anyOf: someOf('data', 'links', 'meta'),
      properties: {
        data: { anyOf: [{ type: 'null' }, oneOrList(ref('identifier'))] },
        links: ref('links'),
        meta: OBJECT,
      },
    },
    links: {
      type: 'object',
      additionalProperties: {
        type: ['string', 'null', 'object'],
        required: ['href'],
        properties: { href: TEXT },
      },
    },
    error: {
      type: 'object',
      properties: {
        id: TEXT,
        status: TEXT,
        code: TEXT,
        title: TEXT,
        detail: TEXT,
        source: OBJECT,
        links: ref('links'),
        meta: OBJECT,
      },
    },
  },
};
