import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { notesProject } from '../support/notes-project.js';

const start = `node "${fileURLToPath(new URL('caller-api.mjs', import.meta.url))}"`;
const replies = [
  { when: 'POST /charges', status: 201, json: { amount: '{{call.json.amount}}' } },
  { when: 'GET /@string@', body: 'fine' },
];
const stubbed = (files, payments = { replies }) =>
  notesProject(files, {
    app: { start, env: { SERVICE_URL: '{{stubs.payments.url}}' } },
    stubs: { payments },
  });

it.each(['1', '2'])('replies, records and resets, on %s workers', async (workers) => {
  const project = stubbed({
    'suites/a.yaml': `
      tests:
        - name: own replies come first, as often as they say
          steps:
            - stubs: { payments: [{ when: { contains: { amount: 5 } }, status: 503, times: 1 }] }
              request: POST /charges
              json: { amount: 4 }
              expect: { contains: { status: 201, text: !literal '{"amount":4}', type: application/json } }
            - { request: POST /charges, json: { amount: 5 }, expect: { contains: { status: 503 } } }
            - { request: POST /charges, json: { amount: 5 }, expect: { contains: { status: 201 } } }
            - expect:
                stubs: { payments: { includes: [POST /charges, { json: { amount: 4 } }] } }
        - name: a form
          stubs: { payments: { status: 202 } }
          request: PUT /charges/7?tag=a&tag=b
          form: { amount: 5 }
          expect:
            contains: { status: 202, service: 'http://127.0.0.1:{{stubs.payments.port}}' }
            stubs:
              payments:
                - request: put /charges/@integer@
                  query: { tag: [a, b] }
                  headers: { X-Api-Key: '@string@', Cookie: null }
                  form: { amount: 5 }
        - { name: nothing is left, expect: { stubs: { payments: [] } } }
        - name: a late call
          steps:
            - request: GET /later
            - { eventually: 10s, expect: { stubs: { payments: [GET /later] } } }
        - name: a lost connection
          stubs: { payments: { disconnect: true } }
          request: GET /x
          expect: { contains: { failed: TypeError } }
        - name: a slow reply
          stubs: { payments: { delay: 1m } }
          request: GET /x
          headers: { X-Patience: 100 }
          expect: { contains: { failed: TimeoutError } }
    `,
    'suites/b.ts': `
      import assert from 'node:assert/strict';
      import { test } from 'indenture';
      test('in TypeScript', async ({ spec, stubs }) => {
        stubs.payments.reply({ when: 'POST /charges', status: 402 });
        await spec().post('/charges').withJson({ amount: 3 }).expectJsonLike({ status: 402 });
        await spec().get('/later');
        await stubs.payments.expectCalls([{ json: { amount: '@integer@' } }, 'GET /later'], { eventually: '10s' });
        assert.deepEqual(stubs.payments.calls()[0].json, { amount: 3 });
      });
    `,
  });
  await project.passes(7, ['--workers', workers]);
});

it('fails on a call that no reply fits or that differs, and masks its secrets', async () => {
  const project = stubbed({
    'suites/a.yaml': `
      tests:
        - { name: unfitting, bug: 1, request: PUT /charges/1 }
        - name: differs
          request: POST /charges
          json: { amount: 4 }
          expect:
            stubs: { payments: [{ json: { amount: 5 }, headers: { x-api-key: other } }] }
        - { name: extra, request: GET /x, expect: { stubs: { payments: [] } } }
        - { name: once only, request: GET /x, expect: { stubs: { payments: { includes: [GET /x, GET /x] } } } }
    `,
    'suites/b.ts': `
      import { test } from 'indenture';
      test('missing', ({ stubs }) => stubs.payments.expectCalls(['GET /x']));
      test('misspelt', ({ stubs }) => stubs.payments.reply({ staus: 402 }));
    `,
  });
  const { code, output } = await project.run();
  expect(code).toBe(1);
  expect(project.results().summary).toMatchObject({ passed: 0, failed: 6 });
  expect(project.failuresOf('unfitting')[0].message).toContain('no reply that fits PUT /charges/1');
  expect(project.failuresOf('differs')).toMatchObject([
    { subject: 'stub', path: 'payments[0].headers.x-api-key', line: 7 },
    { path: 'payments[0].json.amount', expected: '5', actual: '4' },
  ]);
  expect(project.failuresOf('extra')[0].message).toBe('expected 0 calls, got 1: GET /x');
  expect(project.failuresOf('once only')[0].message).toBe('expected call 2 is missing; got 1: GET /x');
  expect(project.failuresOf('missing')).toMatchObject([{ message: 'expected 1 call, got none', line: 2 }]);
  expect(project.failuresOf('misspelt')[0].message).toContain('did you mean `status`?');
  expect(output + project.read('reports/results.json')).not.toContain('sk-live-4f9a7c21');
});

it.each([
  ['{ paymnts: { status: 200 } }', undefined, 'did you mean `payments`?'],
  ['{ payments: { when: /charges } }', undefined, 'a call is a method and a path'],
  ['{ payments: { json: 1, body: a } }', undefined, 'a reply has one body'],
  ['{}', { replies: { body: '{{nobody}}' } }, 'unknown placeholder {{nobody}}'],
  ['{}', { replies: { when: 'GET /a?b=1' } }, 'put the parameters under `query`'],
])('refuses %s with %j before the app starts', async (stubs, config, message) => {
  const project = stubbed(
    { 'suites/a.yaml': `tests: [{ name: a, request: GET /x, stubs: ${stubs} }]` },
    config,
  );
  const { code, output } = await project.run();
  expect(output).toContain(message);
  expect(code).toBe(2);
});
