import { headerOf, isJsonMediaType, mediaTypeOf, type HttpRequest } from '../../core/exchange.js';
import { own, tryParseJson, type Json, type JsonObject } from '../../core/json.js';
import { NO_MISMATCHES, under, type Mismatches } from '../mismatch.js';
import { decodedOrAsIs, objectOf } from './documents.js';
import { contentFor, isJsonLd, undocumentedType } from './media-types.js';
import { FORMAT_SUFFIX, type Route } from './operations.js';
import type { Schemas } from './schemas.js';
import type { Fields, TextValues } from './text-values.js';

export interface Validators {
  schemas: Schemas;
  textValues: TextValues;
}

const AS_REQUEST = { direction: 'request' } as const;
const DELIMITERS = { spaceDelimited: ' ', pipeDelimited: '|' };
/** OpenAPI says to ignore parameters for these. */
const RESERVED_HEADERS = /^(accept|content-type|authorization)$/i;

/** Where a request breaks its operation. Paths start with `path`, `query`, `header`, `cookie` or `body`. */
export function requestMismatches(request: HttpRequest, route: Route, validators: Validators): Mismatches {
  const { parameters, requestBody } = route.operation;
  const query = parameters.length > 0 ? [...new URL(request.url).searchParams] : [];
  return [
    ...parameters.flatMap((parameter) => {
      const { name, in: place } = parameter;
      if (typeof name !== 'string' || typeof place !== 'string') return [];
      if (place === 'header' && RESERVED_HEADERS.test(name)) return [];
      const fields = place === 'query' ? query : fieldsOf(place, name, request, route);
      const check = (sent: Fields): Mismatches => parameterMismatches(name, parameter, sent, validators);
      const mismatches = check(fields);
      if (place !== 'path' || mismatches.length === 0) return under([place, name], mismatches);
      const withoutFormat = fields.map(([key, value]): Fields[number] => [
        key,
        value.replace(FORMAT_SUFFIX, ''),
      ]);
      return under([place, name], check(withoutFormat));
    }),
    ...bodyMismatches(request, requestBody, validators),
  ];
}

function fieldsOf(place: string, name: string, { headers }: HttpRequest, route: Route): Fields {
  if (place === 'path') return [...route.values];
  const header = headerOf(headers, place === 'cookie' ? 'cookie' : name);
  if (header === undefined) return [];
  if (place !== 'cookie') return [[name, header]];
  return [...header.matchAll(/([^=; ]+)=([^;]*)/g)].map(([, key = '', value = '']) => [
    key,
    decodedOrAsIs(value),
  ]);
}

function parameterMismatches(
  name: string,
  parameter: JsonObject,
  fields: Fields,
  validators: Validators,
): Mismatches {
  const value = parameterValue(name, parameter, fields, validators.textValues);
  // A path parameter that the template does not have, such as `_format`, cannot be sent.
  if (value === undefined)
    return parameter.required === true && parameter.in !== 'path'
      ? [{ path: [], message: 'the parameter is required, but missing' }]
      : [];
  if (value === '' && parameter.allowEmptyValue === true) return NO_MISMATCHES;
  if (parameter.style === 'label' || parameter.style === 'matrix') return NO_MISMATCHES;
  const schema = parameter.schema ?? objectOf(Object.values(objectOf(parameter.content))[0]).schema;
  return validators.schemas.mismatches(schema, value, AS_REQUEST);
}

function parameterValue(
  name: string,
  parameter: JsonObject,
  fields: Fields,
  textValues: TextValues,
): Json | undefined {
  const {
    schema,
    content,
    style = parameter.in === 'query' ? 'form' : 'simple',
    explode = style === 'form',
  } = parameter;
  const texts = fields.filter(([key]) => key === name).map(([, value]) => value);
  const [text] = texts;
  if (text !== undefined && content !== undefined) return tryParseJson(text) ?? text;
  if (text !== undefined && textValues.allows(schema, 'object')) {
    const pairs = [...text.matchAll(/([^,=]+)[,=]([^,]*)/g)].map(
      ([, key = '', value = '']): Fields[number] => [key, value],
    );
    return pairs.length > 0 && !text.startsWith('{')
      ? textValues.readObject(pairs, schema)
      : textValues.read(texts, schema);
  }
  const delimiter = own(DELIMITERS, typeof style === 'string' ? style : '') ?? ',';
  if (text !== undefined)
    return textValues.read(texts, schema, explode === true && style !== 'simple' ? undefined : delimiter);
  const isObject = textValues.allows(schema, 'object');
  // `id[]=1` is not the text parameter `id`: API Platform documents the two apart.
  if (!isObject && !textValues.allows(schema, 'array')) return undefined;
  const nested = fields.filter(([key]) => key.startsWith(`${name}[`));
  if (nested.length > 0)
    return own(textValues.readObject(nested, { properties: { [name]: schema ?? {} } }), name);
  const properties = isObject && style === 'form' ? textValues.propertiesOf(schema) : {};
  const spread = fields.filter(([key]) => Object.hasOwn(properties, key));
  return spread.length > 0 ? textValues.readObject(spread, schema) : undefined;
}

function bodyMismatches(
  { headers, body, parts }: HttpRequest,
  requestBody: JsonObject,
  validators: Validators,
): Mismatches {
  const content = objectOf(requestBody.content);
  if (!parts && (body?.size ?? 0) === 0)
    return requestBody.required === true
      ? [{ path: ['body'], message: 'a body is required, but none was sent' }]
      : [];
  if (Object.keys(content).length === 0) return NO_MISMATCHES;
  const mediaType = parts ? 'multipart/form-data' : mediaTypeOf(headers);
  const entry = contentFor(content, mediaType);
  if (!entry) return under(['header'], [undocumentedType(content, mediaType)]);
  const { schemas, textValues } = validators;
  const fields: Fields | undefined =
    parts?.map((part) => [part.name, 'value' in part ? part.value : part.file]) ??
    (mediaType === 'application/x-www-form-urlencoded' && !body?.partial
      ? [...new URLSearchParams(body?.text)]
      : undefined);
  if (fields)
    return under(
      ['body'],
      schemas.mismatches(entry.schema, textValues.readObject(fields, entry.schema), AS_REQUEST),
    );
  if (!body || body.partial || !isJsonMediaType(mediaType)) return NO_MISMATCHES;
  const value = tryParseJson(body.text);
  if (value === undefined)
    return [{ path: ['body'], message: 'the body is not valid JSON', actual: body.text }];
  const direction = mediaType === 'application/merge-patch+json' ? 'patch' : 'request';
  return under(
    ['body'],
    schemas.mismatches(entry.schema, value, { direction, isJsonLd: isJsonLd(mediaType) }),
  );
}
