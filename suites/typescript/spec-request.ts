import type { HeadersSetting } from '../../core/config-shape.js';
import { UserError } from '../../core/errors.js';
import { headerOf, textBody, type FormPart, type HeaderMap } from '../../core/exchange.js';
import { decodeBody } from '../http/decode-body.js';
import type { OutgoingRequest } from '../http/transport.js';
import type { Stage } from '../stage/stage.js';
import { literalHeaders, resolveHeaders } from '../steps/headers.js';
import type { Content, SpecRequest } from './protocol.js';

/** What Pactum would have sent. Headers come from the config, Pactum's defaults, the identity and the spec, in rising rank. */
export function outgoingRequest(
  { method, url: written, headers: given, defaultHeaders, content }: SpecRequest,
  stage: Stage,
  defaults: HeadersSetting,
  identity: HeaderMap,
): OutgoingRequest {
  const url = new URL(written);
  // An address from before Indenture would test the development server, and change its data.
  if (!stage.owns(url.href)) {
    throw new UserError(`${url.origin} is not the API under test`, {
      fix: 'give the spec a path such as /events, and call other services with `fetch`',
    });
  }
  const own = Object.fromEntries(Object.entries(given).filter(([name]) => !defaultHeaders.includes(name)));
  const layers: HeadersSetting[] = [
    { 'Content-Type': content?.kind === 'json' ? 'application/json' : null },
    defaults,
    content ? {} : { 'Content-Type': null },
    content?.kind === 'form' ? { 'Content-Type': 'application/x-www-form-urlencoded' } : {},
    content?.kind === 'bytes' ? { 'Content-Type': null } : {},
    literalHeaders(given),
    literalHeaders(identity),
    literalHeaders(own),
  ];
  const headers = resolveHeaders(layers, method, stage.variables);
  return { method, url: url.href, headers, ...(content && bodyOf(content, headers)) };
}

function bodyOf(content: Content, headers: HeaderMap): Pick<OutgoingRequest, 'body' | 'parts' | 'payload'> {
  if (content.kind !== 'bytes') return { body: textBody(content.text) };
  const payload = Buffer.from(content.base64, 'base64');
  const type = headerOf(headers, 'content-type') ?? '';
  const boundary = /^multipart\/.*boundary="?([^";]+)/i.exec(type)?.[1];
  if (boundary === undefined) return { payload, body: decodeBody(payload, { 'content-type': type }) };
  return { payload, parts: partsOf(payload, boundary) };
}

/** Field by field, so that a password among them is masked. */
function partsOf(payload: Buffer, boundary: string): FormPart[] {
  const sections = `\r\n${payload.toString()}`.split(`\r\n--${boundary}`).slice(1, -1);
  return sections.map((section) => {
    const end = section.indexOf('\r\n\r\n');
    const head = section.slice(0, end);
    const name = /; name="([^"]*)"/.exec(head)?.[1] ?? '';
    const file = /; filename="([^"]*)"/.exec(head)?.[1];
    if (file === undefined) return { name, value: section.slice(end + 4) };
    return {
      name,
      file,
      contentType: /^content-type: *(.+)/im.exec(head)?.[1] ?? 'application/octet-stream',
    };
  });
}
