// Small results and Postman files to render, with only what a test cares about spelt out.
import { summarize } from '../../core/results.js';
import { createProject } from '../support/project.js';

export function exchange({ method = 'GET', path = '/events', status = 200, json = {}, ...more } = {}) {
  const text = JSON.stringify(json);
  return {
    request: { method, url: `http://127.0.0.1:8000${path}`, headers: { Accept: 'application/ld+json' } },
    response: {
      status,
      statusText: 'OK',
      headers: { 'content-type': 'application/ld+json' },
      body: { text, size: Buffer.byteLength(text) },
    },
    durationMs: 4,
    ...more,
  };
}

export function passed(name, more = {}) {
  return {
    suite: 'Events',
    name,
    file: 'suites/events.yaml',
    line: 3,
    status: 'passed',
    durationMs: 5,
    checks: [{ description: 'The status is 200', ok: true, exchange: 0 }],
    failures: [],
    exchanges: [exchange()],
    ...more,
  };
}

export function failed(name, more = {}) {
  const mismatch = { path: 'seats', message: 'expected 2, got 3', expected: '2', actual: '3' };
  return passed(name, {
    suite: 'Tickets',
    file: 'suites/tickets.yaml',
    status: 'failed',
    checks: [{ description: 'The body has 2 seats', ok: false, exchange: 0 }],
    failures: [{ ...mismatch, subject: 'body', line: 9, check: 0, exchange: 0 }],
    exchanges: [exchange({ method: 'POST', path: '/tickets', status: 201, json: { id: 7, seats: 3 } })],
    ...more,
  });
}

export const knownBug = (name, more = {}) => failed(name, { status: 'known-bug', bug: '412', ...more });
export const skipped = (name, more = {}) =>
  passed(name, { status: 'skipped', skipReason: 'needs a printer', checks: [], exchanges: [], ...more });

export function results(tests, { complete = true, coverage, ...run } = {}) {
  return {
    version: 1,
    run: {
      id: 'run-1',
      name: 'Ticketing API',
      startedAt: '2027-05-16T07:30:00.250Z',
      durationMs: 1200,
      ...run,
    },
    summary: summarize(tests, complete),
    tests,
    coverage,
  };
}

export const mixedTests = () => [
  passed('lists events'),
  passed('shows an event', { exchanges: [exchange({ path: '/events/12', json: { title: 'Gran Fondo' } })] }),
  skipped('prints a poster'),
  failed('sells a ticket'),
  knownBug('refuses negative seats'),
];

/** A project whose files are given as values where they are JSON. */
export function projectWith(files) {
  const contentOf = (value) =>
    typeof value === 'string' || Buffer.isBuffer(value) ? value : JSON.stringify(value);
  return createProject(
    Object.fromEntries(Object.entries(files).map(([name, value]) => [name, contentOf(value)])),
  );
}

/** Runs `indenture report` on one file, with every reporter. */
export async function render(input, files = {}) {
  const project = projectWith({ 'input.json': input, ...files });
  const outcome = await project.run(['report', 'input.json', '--reporter', 'html,junit,sql']);
  return { project, ...outcome, html: project.path('reports/report.html') };
}

/** All that a command printed and wrote, with the text that results.sql has in hex decoded. */
export function everyOutput(project, printed) {
  const files = ['results.json', 'report.html', 'junit.xml', 'results.sql'].map((name) =>
    project.read(`reports/${name}`),
  );
  return [printed, ...files]
    .join('\n')
    .replace(/X'([\da-f]+)'/g, (_, hex) => Buffer.from(hex, 'hex').toString());
}

export function collection(item, more = {}) {
  const schema = 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json';
  return { info: { name: 'Shop', schema }, item, ...more };
}

export const testScript = (...exec) => [{ listen: 'test', script: { exec } }];
