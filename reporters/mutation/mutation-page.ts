import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { MutationTestResult } from 'mutation-testing-report-schema/api';
import { Markup, markup } from '../html/markup.js';
import { hashOf } from '../html/page.js';

const START = `
const viewer = document.querySelector('mutation-test-report-app');
const paint = () => (document.body.style.backgroundColor = viewer.themeBackgroundColor);
viewer.addEventListener('theme-changed', paint);
viewer.report = JSON.parse(document.getElementById('report').textContent);
paint();
`;

/** Stryker's viewer and the report in one file. Its policy lets the browser load nothing, and run only those. */
export function mutationPage(report: MutationTestResult, title: string): string {
  const path = createRequire(import.meta.url).resolve('mutation-testing-elements/mutation-test-elements.js');
  const viewer = readFileSync(path, 'utf8');
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src ${hashOf(viewer)} ${hashOf(START)}; base-uri 'none'; form-action 'none'`;
  return markup`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${policy}">
      <meta http-equiv="x-dns-prefetch-control" content="off">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta name="referrer" content="no-referrer">
      <title>${title}</title>
      <link rel="icon" href="data:,">
    </head>
    <body>
      <noscript>This report needs JavaScript. mutation.json holds the same data.</noscript>
      <mutation-test-report-app title-postfix="${title}"></mutation-test-report-app>
      <script id="report" type="application/json">${new Markup([JSON.stringify(report).replaceAll('<', '\\u003c')])}</script>
      <script>${new Markup([viewer])}</script>
      <script>${new Markup([START])}</script>
    </body>
    </html>
  `.toString();
}
