import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { expect, it } from 'vitest';
import { seriousFindings, sidewaysOverflow, useBrowser } from '../support/browser.js';
import { describeWith } from '../support/programs.js';
import {
  exchange,
  failed,
  knownBug,
  mixedTests,
  passed,
  projectWith,
  render,
  results,
  skipped,
} from './samples.js';

const coverage = {
  operations: [
    {
      operation: 'GET /events/{id}',
      statuses: [
        { status: '200', hits: 3 },
        { status: '404', hits: 0 },
        { status: '410', hits: 1 },
      ],
    },
  ],
};
const mutants = ['Killed', 'Timeout', 'Killed', 'Survived', 'Ignored'].map((status) => ({ status }));
const LOGO =
  '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"><rect width="90" height="30"/></svg>';

async function fullReport() {
  const project = projectWith({
    'run.json': results(mixedTests(), { coverage, commit: '4f2a9c1e77d0', branch: 'main' }),
    'mutation.json': { schemaVersion: '2', files: { 'GET /events': { mutants } } },
    'indenture.yaml': 'report: { title: Release 2.4, client: Example Events, logo: logo.svg }',
    'logo.svg': LOGO,
  });
  expect((await project.run(['report', 'run.json', 'mutation.json'])).code).toBe(1);
  return { project, html: project.path('reports/report.html') };
}

const shownTests = (page) => page.locator('.test:visible > summary bdi').allTextContents();

describeWith(['chromium'], 'report.html in Chromium', () => {
  const open = useBrowser();

  it('has the verdict, the figures and what failed on the first screen', async () => {
    const { page } = await open((await fullReport()).html, { viewport: { width: 1280, height: 800 } });
    const firstScreen = [
      'Release 2.4',
      'Example Events',
      '16 May 2027, 07:30 UTC',
      '4f2a9c1',
      '1 of 5 tests failed',
    ];
    for (const text of [...firstScreen, '66.6%', '75%', 'sells a ticket', 'Bug 412']) {
      const { y, height } = await page.getByText(text).first().boundingBox();
      expect(y + height, text).toBeLessThan(800);
    }
    expect(await page.locator('.logo').evaluate((image) => image.naturalWidth)).toBe(90);
    expect(await page.locator('#times tbody th').allTextContents()).toEqual([
      'GET /events',
      'GET /events/{id}',
      'POST /tickets',
    ]);
    expect(await page.locator('#coverage .missed').allTextContents()).toEqual(['404']);
    expect(await page.locator('mark:visible').allTextContents()).toEqual(['!   "seats": 3  ← expected 2\n']);
  });

  it.each(['light', 'dark'])('loads nothing, logs nothing and satisfies axe in %s', async (colorScheme) => {
    const { page, incidents } = await open((await fullReport()).html, { colorScheme });
    expect(incidents).toEqual([]);
    expect(await seriousFindings(page)).toEqual([]);
    const background = await page.evaluate('getComputedStyle(document.body).backgroundColor');
    expect(background).toBe(colorScheme === 'dark' ? 'rgb(19, 22, 25)' : 'rgb(247, 246, 242)');
  });

  it('filters by status and by search, with the keyboard alone', async () => {
    const { page, incidents } = await open((await fullReport()).html);
    await page.getByRole('searchbox').focus();
    await page.keyboard.type('GRAN fondo');
    expect(await shownTests(page)).toEqual(['shows an event']);
    await page.keyboard.press('Escape');
    for (const key of ['Tab', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
    expect(await shownTests(page)).toEqual(['sells a ticket']);
    expect(await page.getByRole('status').textContent()).toBe('1 test matches.');

    // A link to a test that the filter hides lifts the filter.
    await page.getByRole('link', { name: 'refuses negative seats' }).press('Enter');
    expect(await shownTests(page)).toHaveLength(5);
    expect(await page.locator('#test-5 .failure').isVisible()).toBe(true);
    expect(incidents).toEqual([]);
  });

  it('reads without scripts, and offers no control that would do nothing', async () => {
    const { page } = await open((await fullReport()).html, { javaScriptEnabled: false });
    expect(await page.locator('search').isVisible()).toBe(false);
    await page.getByText('shows an event').click();
    await page.getByText('/events/12', { exact: true }).click();
    expect(await page.getByText('Gran Fondo').isVisible()).toBe(true);
  });

  it("is usable under Jenkins' policy, which blocks styles, scripts and embedded images", async () => {
    const { project } = await fullReport();
    const policy = `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src 'self'; style-src 'self'">`;
    project.write({
      'jenkins.html': project.read('reports/report.html').replace('<head>', `<head>${policy}`),
    });
    const { page } = await open(project.path('jenkins.html'));
    expect(await page.evaluate('getComputedStyle(document.body).maxWidth')).toBe('none');
    const text = await page.locator('body').innerText();
    expect(text).toContain('Failed sells a ticket');
    expect(text).toContain('\n!   "seats": 3  ← expected 2\n');
    expect((await page.locator('.ring').boundingBox()).width).toBe(124);
  });

  it('fits a phone, also with long words', async () => {
    const word = 'x'.repeat(300);
    const test = failed(word, {
      suite: word,
      exchanges: [exchange({ path: `/${word}`, json: { seats: word } })],
    });
    const { html } = await render(results([...mixedTests(), test], { coverage, title: word }));
    const { page } = await open(html, { viewport: { width: 360, height: 700 } });
    expect(await seriousFindings(page)).toEqual([]);
    expect(await sidewaysOverflow(page)).toBe(0);
  });

  it('shows Hebrew from right to left', async () => {
    const { page } = await open((await render(results([passed('מציג אירוע (API)!'), passed('lists')]))).html);
    expect(await page.locator('.test > summary bdi:dir(rtl)').allTextContents()).toEqual([
      'מציג אירוע (API)!',
    ]);
  });

  it('keeps markup inert wherever it stands', async () => {
    const text = `"'></pre></title></script><img id=planted src=planted.png onerror=alert(1)><script>alert(2)</script>`;
    const sent = exchange({
      method: text,
      path: `/${text}`,
      json: { [text]: text, seats: text },
      operation: text,
    });
    const test = failed(text, {
      ...{ suite: text, file: text, bug: text, tags: [text], checks: [{ description: text, ok: false }] },
      failures: [
        {
          path: 'seats',
          message: text,
          expected: text,
          actual: text,
          output: text,
          subject: 'body',
          exchange: 0,
        },
      ],
      exchanges: [{ ...sent, response: { ...sent.response, statusText: text, headers: { [text]: text } } }],
    });
    const run = {
      name: text,
      client: text,
      commit: text,
      branch: text,
      stoppedBecause: text,
      complete: false,
    };
    const { html } = await render(results([test], run), {
      'indenture.yaml': 'report: { logo: logo.svg }',
      'logo.svg': LOGO.replace(
        '<rect',
        '<script>alert(3)</script><image href="planted.png"/><rect onload="alert(4)"',
      ),
    });
    const { page, incidents } = await open(html);
    expect(await page.locator('#planted').count()).toBe(0);
    expect(await page.locator('script').count()).toBe(1);
    expect(await shownTests(page)).toEqual([text]);
    expect(await page.locator('.logo').evaluate((image) => image.naturalWidth)).toBe(90);
    expect(incidents).toEqual([]);
  });

  describeWith(['pdftotext'], 'on paper', () => {
    it('lists the tests of folded suites too, and no controls', async () => {
      const tests = [
        ...Array.from({ length: 40 }, (_, index) => passed(`event ${index}`)),
        failed('sells a ticket'),
      ];
      const { project, html } = await render(results(tests));
      const { page } = await open(html);
      expect(await shownTests(page)).toEqual(['sells a ticket']);
      await page.pdf({ path: project.path('report.pdf') });
      const text = execFileSync('pdftotext', [project.path('report.pdf'), '-'], { encoding: 'utf8' });
      for (const part of ['1 of 41 tests failed', 'event 39', 'expected 2, got 3'])
        expect(text).toContain(part);
      expect(text).not.toContain('Search');
    });
  });
});

it.each([
  ['All 2 tests passed', 'passed', 0, results([passed('a'), passed('b')])],
  ['1 test passed, none failed', 'passed', 0, results([passed('a'), skipped('b')])],
  ['No new failures', 'passed', 0, results([passed('a'), knownBug('b')])],
  ['1 of 2 tests failed', 'failed', 1, results([passed('a'), failed('b')], { complete: false })],
  ['The run did not finish', 'incomplete', 1, results([passed('a')], { complete: false })],
  ['No test ran', 'empty', 2, results([skipped('a')])],
  ['No test ran', 'empty', 2, results([])],
])('says "%s" (%s, exit code %i)', async (headline, outcome, exitCode, input) => {
  const { project, code, stdout } = await render(input);
  expect(project.read('reports/report.html')).toContain(
    `<div class="verdict ${outcome}">\n<div><h2>${headline}</h2>`,
  );
  expect(stdout).toContain(headline);
  expect(code).toBe(exitCode);
  expect(/<(failure|error) /.test(project.read('reports/junit.xml'))).toBe(outcome !== 'passed');
});

it('shows a failure that repeats in every item once, so that it hides no other', async () => {
  const repeated = Array.from({ length: 30 }, (_, index) => ({
    path: `list[${index}].city`,
    message: 'it is missing',
  }));
  const failures = [...repeated, { path: 'total', message: 'it is no `<number>`' }];
  const html = (await render(results([failed('lists', { failures })]))).project.read('reports/report.html');
  expect(html.match(/class="failure"/g)).toHaveLength(2);
  expect(html).toContain('and in 29 more items');
  expect(html).toContain('it is no <code>&lt;number&gt;</code>');
});

it('cuts large and binary bodies, with a note', async () => {
  const image = exchange();
  image.response.body = { text: '', size: 2_400_000, partial: 'binary' };
  const large = exchange({ json: Array.from({ length: 100_000 }, () => 'seat') });
  const { project } = await render(results([failed('large', { exchanges: [large, image] })]));
  const html = project.read('reports/report.html');
  expect(html).toContain('Only the start of this body of 700 kB was kept.');
  expect(html).toContain('A binary body of 2.4 MB is not shown.');
  expect(html.length).toBeLessThan(50_000);
});

it('stays under 15 MB for 10,000 tests, names them all, and keeps a late failure whole', async () => {
  const exchanges = [exchange({ json: { text: 'lorem ipsum '.repeat(150) } })];
  const tests = Array.from({ length: 9999 }, (_, index) => passed(`event ${index}`, { exchanges }));
  const { project, html } = await render(results([...tests, failed('sells a ticket')]));
  expect(statSync(html).size).toBeLessThan(15_000_000);
  const source = project.read('reports/report.html');
  expect(source.match(/<details class="test /g)).toHaveLength(10_000);
  expect(source).toContain('To keep this file small enough to send');
  expect(source).toContain('"seats": 3');
});

it('takes no logo from a results file that would be fetched', async () => {
  const { project } = await render(results([passed('a')], { logo: 'logo.png' }));
  expect(project.read('reports/report.html')).not.toContain('<img');
});
