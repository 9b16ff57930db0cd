import { createHash } from 'node:crypto';
import type { RunInfo } from '../../core/results.js';
import { BASE_STYLES } from './base-styles.js';
import { isolated, Markup, markup, type Content } from './markup.js';

export interface Page {
  title: string;
  styles: string;
  script: string;
  body: Content;
}

export const hashOf = (source: string): string =>
  `'sha256-${createHash('sha256').update(source).digest('base64')}'`;

/** One standalone file. Its policy lets the browser load nothing, and run only the page's own script. */
export function page({ title, styles, script, body }: Page): Markup {
  const allStyles = BASE_STYLES + styles;
  const policy = `default-src 'none'; img-src data:; style-src ${hashOf(allStyles)}; script-src ${hashOf(script)}; base-uri 'none'; form-action 'none'`;
  return markup`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta name="generator" content="Indenture">
      <meta http-equiv="Content-Security-Policy" content="${policy}">
      <meta http-equiv="x-dns-prefetch-control" content="off">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta name="color-scheme" content="light dark">
      <meta name="referrer" content="no-referrer">
      <title>${title}</title>
      <link rel="icon" href="data:,">
      <style>${new Markup([allStyles])}</style>
    </head>
    <body>
      ${body}
      <script>${new Markup([script])}</script>
    </body>
    </html>
  `;
}

const EMBEDDED_IMAGE = /^data:image\/(png|jpeg|gif|webp|svg\+xml);base64,[\w+/=]*$/;

/** The top of a page. The logo is an `img`, in which an SVG can neither run a script nor load anything. */
export function masthead(
  kind: string,
  title: string,
  { client, logo = '' }: Pick<RunInfo, 'client' | 'logo'>,
  facts: Content,
): Markup {
  return markup`<header class="masthead">
    <div>
      <p class="eyebrow">${kind}${client !== undefined && markup` for <b>${isolated(client)}</b>`}</p>
      <h1>${isolated(title)}</h1>
      ${facts}
    </div>
    ${EMBEDDED_IMAGE.test(logo) && markup`<img class="logo" src="${logo}" height="48" alt="Logo">`}
  </header>`;
}
