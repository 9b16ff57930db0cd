import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { findProgram } from './programs.js';

const axeSource = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** Starts one Chromium for the tests around the call. Gives the function that opens a file in it. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking'];
    browser = await chromium.launch({ executablePath: findProgram('chromium'), args });
  });
  afterAll(() => browser?.close());

  /** `incidents` collects every request for something else than the file, console message, error and dialog. */
  return async function open(path, options = {}) {
    const url = pathToFileURL(path).href;
    const context = await browser.newContext({ offline: true, ...options });
    onTestFinished(() => context.close());
    const page = await context.newPage();
    const incidents = [];
    page.on('request', (request) => request.url() !== url && incidents.push(`request: ${request.url()}`));
    page.on('console', (message) => incidents.push(`console: ${message.text()}`));
    page.on('pageerror', (error) => incidents.push(`error: ${error.message}`));
    page.on('dialog', (dialog) => incidents.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
    await page.goto(url);
    return { page, incidents };
  };
}

/** axe's serious and critical findings, with every folded part of the page open. */
export async function seriousFindings(page) {
  await page.evaluate(`document.querySelectorAll('details').forEach((details) => (details.open = true))`);
  await page.evaluate(axeSource);
  const { violations } = await page.evaluate(`axe.run({ resultTypes: ['violations'], preload: false })`);
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 150)}`));
}

/** How many pixels of the page lie beyond the right edge of the window. */
export function sidewaysOverflow(page) {
  return page.evaluate('document.documentElement.scrollWidth - document.documentElement.clientWidth');
}
