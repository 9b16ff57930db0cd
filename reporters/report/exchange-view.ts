import type { Body, Exchange, HeaderMap, HttpRequest } from '../../core/exchange.js';
import { curlCommand } from '../curl.js';
import { bodyText } from '../html/body-text.js';
import { codeBlock, isolated, markup, type Content, type Markup } from '../html/markup.js';
import { pathAndQuery } from '../timings.js';
import { formatSize, shorten } from '../wording.js';
import { formatTime } from './measures.js';

const MAX_LINE_LENGTH = 2000;

/** A request and its status in one line. */
export function exchangeLine(exchange: Exchange): Markup {
  return markup`<p class="exchange">${headline(exchange)}</p>`;
}

/** The same line, which opens to the headers and bodies. */
export function exchangeDetails(exchange: Exchange, withCommand: boolean): Markup {
  const { request, response, error } = exchange;
  const received = response
    ? [
        head(response.status > 0 ? `${response.status} ${response.statusText}` : '', response.headers),
        body(response.body),
      ]
    : markup`<p>${isolated(error ?? 'None came.')}</p>`;
  return markup`<details class="exchange"><summary>${headline(exchange)}</summary><div class="sides">
    <div><h4>Request</h4>${sent(request)}${withCommand && markup`<h4>To repeat it</h4>${bodyText(curlCommand(request))}`}</div>
    <div><h4>Response</h4>${received}</div>
  </div></details>`;
}

function headline({ request, response, durationMs }: Exchange): Markup {
  const status = response ? response.status > 0 && response.status : 'no response';
  return markup`<b class="method">${request.method}</b> <code>${shorten(pathAndQuery(request.url), 200)}</code>
    ${status !== false && markup`<b class="code">${status}</b>`} <small>${formatTime(durationMs)}</small>`;
}

function sent(request: HttpRequest): Content {
  const parts = request.parts?.map((part) =>
    'file' in part
      ? `${part.name}: the file ${part.file} (${part.contentType})`
      : `${part.name}: ${part.value}`,
  );
  return [
    head(`${request.method} ${request.url}`, request.headers),
    parts ? bodyText(parts.join('\n')) : request.body && body(request.body),
  ];
}

function head(firstLine: string, headers: HeaderMap): Content {
  const lines = [firstLine, ...Object.entries(headers).map(([name, value]) => `${name}: ${value}`)];
  const text = lines.map((line) => shorten(line, MAX_LINE_LENGTH)).join('\n');
  return text.trim() !== '' && codeBlock(text);
}

function body({ text, size, partial }: Body): Content {
  const notes = {
    binary: `A binary body of ${formatSize(size)} is not shown.`,
    cut: `Only the start of this body of ${formatSize(size)} was kept.`,
    omitted: size > 0 ? `The body of ${formatSize(size)} was not kept.` : 'The body was not kept.',
  };
  return [text !== '' && bodyText(text), partial && markup`<p class="note">${notes[partial]}</p>`];
}
