// How report.html grows from 1,000 to 10,000 tests: its size, the time to write it and the time to open it.
// Usage: npm run build && node bench/report.mjs   (set CHROMIUM if it is not /usr/bin/chromium)
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { textBody } from '../dist/core/exchange.js';
import { summarize } from '../dist/core/results.js';
import { writeReports } from '../dist/reporters/write-reports.js';
import { median } from './whole-process.mjs';

const SIZES = [1000, 10_000];
const ROUNDS = 5;

/** Three checks and one response of about 1 kB. One test in 50 fails. */
function testAt(index) {
  const isFailed = index % 50 === 49;
  const member = Array.from({ length: 12 }, (_, id) => ({
    '@id': `/events/${index + id}`,
    title: `Gran Fondo, stage ${id}`,
    seats: id,
    city: 'Zagreb',
  }));
  const failure = { path: 'member[3].seats', message: 'expected 2, got 3', expected: '2', actual: '3' };
  const headers = { 'content-type': 'application/ld+json', date: 'Sun, 16 May 2027 07:30:00 GMT' };
  return {
    suite: `Suite ${Math.floor(index / 100)}`,
    name: `lists the events of page ${index}`,
    file: 'suites/events.yaml',
    line: index + 1,
    status: isFailed ? 'failed' : 'passed',
    durationMs: 3,
    checks: [
      { description: 'The status is 200', ok: true },
      { description: 'The page has 12 members', ok: true },
      { description: 'Each member has the expected keys', ok: !isFailed },
    ],
    failures: isFailed ? [{ ...failure, subject: 'body', exchange: 0 }] : [],
    exchanges: [
      {
        request: {
          method: 'GET',
          url: `http://127.0.0.1/events?page=${index}`,
          headers: { Accept: 'application/ld+json' },
        },
        response: { status: 200, statusText: 'OK', headers, body: textBody(JSON.stringify({ member })) },
        durationMs: 1 + (index % 7),
      },
    ],
  };
}

async function millisecondsOf(task) {
  const start = performance.now();
  await task();
  return performance.now() - start;
}

const folder = mkdtempSync(join(tmpdir(), 'indenture-bench-'));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
  args: ['--disable-gpu', '--disable-quic', '--disable-background-networking'],
});
try {
  const cases = SIZES.map((size) => {
    const tests = Array.from({ length: size }, (_, index) => testAt(index));
    const run = { id: 'bench', name: 'Bench', startedAt: new Date().toISOString(), durationMs: 1 };
    return {
      size,
      results: { version: 1, run, summary: summarize(tests, true), tests },
      write: [],
      open: [],
    };
  });
  // The sizes take turns, so that a busy moment of the machine weighs on both.
  for (let round = 0; round < ROUNDS; round += 1) {
    for (const each of cases) {
      const path = join(folder, 'report.html');
      each.write.push(
        await millisecondsOf(() => writeReports(each.results, { folder, reporters: ['html'] })),
      );
      each.bytes = statSync(path).size;
      const page = await browser.newPage({ offline: true });
      const untilPainted = async () => {
        await page.goto(pathToFileURL(path).href);
        await page.evaluate('new Promise((done) => requestAnimationFrame(() => setTimeout(done)))');
      };
      each.open.push(await millisecondsOf(untilPainted));
      await page.close();
    }
  }
  for (const { size, bytes, write, open } of cases) {
    const times = `write ${median(write).toFixed(0)} ms, open ${median(open).toFixed(0)} ms`;
    console.log(`${size} tests: ${(bytes / 1e6).toFixed(1)} MB, ${times}`);
  }
  const [small, large] = cases;
  const ratio = (key) => (median(large[key]) / median(small[key])).toFixed(1);
  console.log(
    `ten times the tests: ${ratio('write')} times as long to write, ${ratio('open')} times to open`,
  );
  console.log('targets: under 15 MB, and at most 12 times');
} finally {
  await browser.close();
  rmSync(folder, { recursive: true, force: true });
}
