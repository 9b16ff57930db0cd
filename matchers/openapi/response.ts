import { headerOf, isJsonMediaType, mediaTypeOf, type HttpResponse } from '../../core/exchange.js';
import type { JsonObject } from '../../core/json.js';
import { failuresOf, under, type Mismatches } from '../mismatch.js';
import { describeHtmlPage, jsonOf, unreadableBody } from '../response-body.js';
import type { Verdict } from '../verdict.js';
import { objectOf, type Documents } from './documents.js';
import { contentFor, isJsonLd, undocumentedType } from './media-types.js';
import type { Validators } from './request.js';

/** Where a response breaks what is documented for its status. */
export function responseFailures(
  response: HttpResponse,
  method: string,
  documented: JsonObject,
  validators: Validators & { documents: Documents },
): Verdict['failures'] {
  const inHeaders = Object.entries(objectOf(documented.headers)).flatMap(([name, header]) =>
    under(
      [name.toLowerCase()],
      headerMismatches(response, name, validators.documents.resolve(header), validators),
    ),
  );
  const failures = failuresOf('headers', inHeaders);
  const content = objectOf(documented.content);
  const hasNoBody = method === 'HEAD' || [204, 205, 304].includes(response.status);
  if (hasNoBody || Object.keys(content).length === 0) return failures;

  const mediaType = mediaTypeOf(response.headers);
  const entry = contentFor(content, mediaType);
  if (!entry) {
    const [mismatch, page] = [undocumentedType(content, mediaType), describeHtmlPage(response)];
    const message = page === undefined ? mismatch.message : `${mismatch.message}: the body is ${page}`;
    return [...failures, ...failuresOf('headers', [{ ...mismatch, message }])];
  }
  if (!isJsonMediaType(mediaType)) return failures;
  const body = jsonOf(response);
  const inBody =
    body === undefined
      ? [unreadableBody(response, 'JSON')]
      : validators.schemas.mismatches(entry.schema, body, {
          direction: 'response',
          isJsonLd: isJsonLd(mediaType),
        });
  return [...failures, ...failuresOf('body', inBody)];
}

function headerMismatches(
  { headers }: HttpResponse,
  name: string,
  header: JsonObject,
  validators: Validators,
): Mismatches {
  if (name.toLowerCase() === 'content-type') return [];
  const text = headerOf(headers, name);
  if (text === undefined)
    return header.required === true ? [{ path: [], message: 'the header is required, but missing' }] : [];
  const value = validators.textValues.read([text], header.schema, ',');
  return validators.schemas.mismatches(header.schema, value, { direction: 'response' });
}
