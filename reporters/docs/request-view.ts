import type { PostmanAuth, PostmanItem, PostmanRequest, PostmanResponse } from '../../core/postman-shapes.js';
import { own } from '../../core/json.js';
import { bodyText } from '../html/body-text.js';
import { codeBlock, isolated, markup, type Content, type Markup } from '../html/markup.js';
import {
  bodyOf,
  descriptionText,
  fieldsOf,
  headerFields,
  methodOf,
  plainText,
  queryFields,
  requestOf,
  urlText,
  type Field,
} from '../../core/postman-parts.js';
import { shorten } from '../wording.js';
import type { ExampleMask } from './example-mask.js';
import { markdown } from './markdown.js';
import { scriptNotes } from './script-notes.js';

const AUTH_NAMES: Record<string, string> = {
  apikey: 'API key',
  awsv4: 'AWS signature',
  basic: 'Basic',
  bearer: 'Bearer token',
  digest: 'Digest',
  edgegrid: 'Akamai EdgeGrid',
  hawk: 'Hawk',
  jwt: 'JWT bearer',
  noauth: 'none',
  ntlm: 'NTLM',
  oauth1: 'OAuth 1.0',
  oauth2: 'OAuth 2.0',
};

const BODY_TITLES = {
  raw: 'Body',
  graphql: 'GraphQL query',
  file: 'Body, from a file',
  urlencoded: 'Form fields',
  formdata: 'Multipart fields',
};

type Auth = PostmanAuth | null | undefined;

/** An item's own auth, or else the one that it inherits. */
export function authOf(ownAuth: Auth, inherited: Auth): Auth {
  return ownAuth?.type && ownAuth.type !== 'inherit' ? ownAuth : inherited;
}

export function methodLabel(request: PostmanRequest): Markup {
  const method = methodOf(request);
  return markup`<b class="method" data-method="${method}">${method}</b>`;
}

/** All that the page says about one request, below its heading. */
export function requestView(item: PostmanItem, inheritedAuth: Auth, mask: ExampleMask): Content {
  const request = requestOf(item.request);
  const { url } = request;
  const authType = authOf(request.auth, inheritedAuth)?.type;
  const description = descriptionText(request.description) || descriptionText(item.description);
  const responses = (item.response ?? []).flatMap((saved) =>
    typeof saved === 'object' && saved ? [saved] : [],
  );
  return [
    markup`<p class="address">${methodLabel(request)} <code>${mask.text(urlText(url))}</code></p>`,
    authType && markup`<p class="note">Authentication: ${own(AUTH_NAMES, authType) ?? authType}</p>`,
    markdown(mask.prose(description)),
    fieldTable('Path variables', fieldsOf(typeof url === 'object' ? url?.variable : []), mask),
    fieldTable('Query parameters', queryFields(url), mask),
    fieldTable('Headers', headerFields(request.header), mask),
    bodyView(request, mask),
    testsView('What it tests', item, mask),
    responses.length > 0 &&
      part(
        'Saved responses',
        responses.map((response) => responseView(response, mask)),
      ),
  ].map((content) => content ?? false);
}

function part(title: string, content: Content): Markup {
  return markup`<div class="part"><p class="label"><b>${title}</b></p>${content}</div>`;
}

export function fieldTable(title: string, fields: readonly Field[], mask: ExampleMask): Content {
  const rows = fields
    .filter(({ name, value }) => name + value !== '')
    .map((field) => mask.field(field))
    .map(
      ({ name, value, description, isDisabled, isFile }) => markup`<tr>
        <th scope="row"><code>${name}</code>${isDisabled && markup` <small>not sent</small>`}</th>
        <td>${isFile && markup`<small>a file</small> `}<code>${shorten(value, 2000)}</code>${markdown(description)}</td>
      </tr>`,
    );
  return rows.length > 0 && part(title, markup`<table class="fields">${rows}</table>`);
}

function bodyView(request: PostmanRequest, mask: ExampleMask): Content {
  const body = bodyOf(request);
  if (!body) return false;
  const title = BODY_TITLES[body.kind];
  return 'fields' in body
    ? fieldTable(title, body.fields, mask)
    : part(title, bodyText(mask.text(body.text)));
}

export function testsView(title: string, { event }: PostmanItem, mask: ExampleMask): Content {
  const notes = (event ?? [])
    .filter(({ listen, disabled }) => listen === 'test' && !disabled)
    .flatMap(({ script }) => {
      const lines = typeof script === 'string' || Array.isArray(script) ? script : script?.exec;
      return scriptNotes([lines ?? []].flat().join('\n'));
    });
  // Both branches of an `if` often name the same test.
  const distinct = new Map(notes.map((note) => [`${note.kind} ${note.text}`, note]));
  const items = Array.from(
    distinct.values(),
    ({ kind, text }) => markup`<li class="${kind}">${isolated(mask.prose(text))}</li>`,
  );
  return items.length > 0 && part(title, markup`<ul class="notes">${items}</ul>`);
}

function responseView({ name, code, status, header, body }: PostmanResponse, mask: ExampleMask): Markup {
  const headers = headerFields(header)
    .map((field) => mask.field(field))
    .map((field) => `${field.name}: ${field.value}`);
  const statusLine = `${plainText(code)} ${plainText(status)}`.trim();
  const title = plainText(name);
  const text = mask.text(plainText(body));
  return markup`<details class="saved">
    <summary>
      ${statusLine !== '' && markup`<b class="code">${statusLine}</b>`}
      <span>${!statusLine.startsWith(title) && isolated(mask.text(title))}${statusLine + title === '' && 'Response'}</span>
    </summary>
    <div>${text !== '' && bodyText(text)}${headers.length > 0 && codeBlock(headers.join('\n'))}</div>
  </details>`;
}
