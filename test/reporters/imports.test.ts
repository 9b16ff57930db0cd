import { describe, expect, it } from 'vitest';
import { collection, everyOutput, exchange, passed, render, results } from './samples.js';

const stream = (text) => ({ type: 'Buffer', data: [...Buffer.from(text)] });

function execution(id, { cursor, request, response, ...more } = {}) {
  return {
    cursor: { ref: `ref-${id}`, iteration: 0, cycles: 1, ...cursor },
    item: { id, name: id },
    request: {
      method: 'GET',
      url: {
        protocol: 'http',
        host: ['127', '0', '0', '1'],
        port: '80',
        path: [id],
        query: [{ key: 'page', value: '1' }],
      },
      ...request,
    },
    response: {
      code: 200,
      status: 'OK',
      header: [],
      stream: stream('{"title":"é"}'),
      responseTime: 7,
      ...response,
    },
    ...more,
  };
}

function newmanReport(executions, run = {}, more = {}) {
  return {
    collection: collection([
      { name: 'Books', item: [{ name: 'Reading', item: [{ id: 'list', request: '/' }] }] },
    ]),
    run: {
      stats: {},
      timings: { started: 1_800_000_000_000, completed: 1_800_000_000_500 },
      executions,
      failures: [],
      error: null,
      ...run,
    },
    ...more,
  };
}

const verdicts = (project) => project.results().tests.map(({ name, status }) => `${name}: ${status}`);

describe("Newman's JSON report", () => {
  it('gives one test a request, and counts each assertion once', async () => {
    const nested = execution('nested', { assertions: [{ assertion: 'inner is 200' }] });
    const scriptError = { name: 'ReferenceError', message: 'missing is not defined' };
    const executions = [
      execution('list', { assertions: [{ assertion: 'is 200' }, { assertion: 'later', skipped: true }] }),
      execution('create', { assertions: [{ assertion: 'is 201', error: { message: 'got 422' } }] }),
      execution('script', { testScript: [{ error: scriptError }] }),
      nested,
      nested,
      { ...execution('dropped'), response: undefined, requestError: { code: 'ECONNRESET' } },
    ];
    const failures = [
      { at: 'test-script', error: scriptError, cursor: { ref: 'ref-script' } },
      { at: 'request', error: { message: 'socket hang up' }, cursor: { ref: 'ref-dropped' } },
      {
        at: 'prerequest-script',
        error: scriptError,
        cursor: { ref: 'other' },
        source: { name: 'never sent' },
      },
    ];
    const { project, code } = await render(newmanReport(executions, { failures }));
    expect(code).toBe(1);
    const { run, summary, tests } = project.results();
    expect(run).toMatchObject({ name: 'Shop', startedAt: '2027-01-15T08:00:00.000Z', durationMs: 500 });
    expect(summary).toMatchObject({
      passed: 2,
      failed: 4,
      assertions: { passed: 3, failed: 1 },
      complete: true,
    });
    expect(
      tests.map(({ suite, name, failures }) => [suite, name, ...failures.map(({ message }) => message)]),
    ).toEqual([
      ['Books / Reading', 'list'],
      ['Shop', 'create', 'is 201: got 422'],
      ['Shop', 'script', 'a script failed: ReferenceError: missing is not defined'],
      ['Shop', 'nested'],
      ['Shop', 'dropped', 'the request failed: socket hang up'],
      ['Shop', 'never sent', 'a script failed: ReferenceError: missing is not defined'],
    ]);
    expect(tests[0].exchanges).toMatchObject([
      {
        request: { url: 'http://127.0.0.1:80/list?page=1' },
        response: { body: { text: '{"title":"é"}', size: 14 } },
      },
    ]);
    expect(project.read('reports/report.html')).toContain('of 3 made, 1 skipped');
  });

  it("does not pass a skipped request on the strength of its script's own", async () => {
    const [skipped, sent] = ['skipped', 'sent'].map((id) => execution(id, { cursor: { scriptId: 's' } }));
    const { project } = await render(newmanReport([skipped, sent, sent]));
    expect(verdicts(project)).toEqual(['skipped: skipped', 'sent: passed']);
  });

  it('keeps every iteration', async () => {
    const turn = (iteration) =>
      execution('list', { cursor: { ref: `turn-${iteration}`, iteration, cycles: 2 } });
    const { project } = await render(newmanReport([turn(0), turn(1)]));
    expect(verdicts(project)).toEqual(['list (iteration 1): passed', 'list (iteration 2): passed']);
  });

  it.each([
    ['an error', { error: { message: 'callback timed out' } }],
    ['iterations that never ran', { stats: { iterations: { total: 0 } } }],
    ['failed assertions that it only counts', { stats: { assertions: { total: 2, failed: 2 } } }],
  ])('is not green with %s', async (_what, run) => {
    expect((await render(newmanReport([execution('list')], run))).code).toBe(1);
  });

  it('does not show a binary body', async () => {
    const { project } = await render(
      newmanReport([execution('list', { response: { stream: stream('PNG\0\0') } })]),
    );
    expect(project.results().tests[0].exchanges[0].response.body).toEqual({
      text: '',
      size: 5,
      partial: 'binary',
    });
  });
});

describe('a Postman runner export', () => {
  const runnerExport = (result, more = {}) => ({
    ...{ id: 'e1', name: 'Shop', timestamp: '2023-01-24T03:01:31.278Z', totalPass: 0, totalTime: 95 },
    collection: { requests: [{ id: 'r1', method: 'POST' }] },
    results: [
      { id: 'r1', name: 'add', url: '/books', responseCode: { code: 201, name: 'Created' }, ...result },
    ],
    ...more,
  });

  it('puts a failure in its iteration, and claims a status only where it is known', async () => {
    const { project, code } = await render(
      runnerExport({
        times: ['13', 5],
        allTests: [{ 'is 201': false, 'has id 1': true }, { 'is 201': true }],
        testPassFailCounts: { 'is 201': { pass: 1, fail: 1 }, 'has id 1': { pass: 2, fail: 0 } },
      }),
    );
    expect(code).toBe(1);
    expect(verdicts(project)).toEqual(['add (iteration 1): failed', 'add (iteration 2): passed']);
    expect(project.results().summary.assertions).toEqual({ passed: 3, failed: 1 });
    expect(project.results().tests.flatMap(({ exchanges }) => exchanges)).toMatchObject([
      { request: { method: 'POST' }, durationMs: 13, response: { status: 0 } },
      { durationMs: 5, response: { status: 201 } },
    ]);
  });

  it('reads the forms of 2017 and 2025', async () => {
    const old = await render(
      runnerExport(
        { tests: { ok: true } },
        { timestamp: 1493560489651, lifecycle: 'done', environment: null },
      ),
    );
    expect([old.code, old.project.results().run.startedAt]).toEqual([0, '2017-04-30T13:54:49.651Z']);
    const recent = await render(
      runnerExport({}, { startedAt: '2025-11-03T13:06:36.065Z', status: 'finished' }),
    );
    expect([recent.code, recent.project.results().run.startedAt]).toEqual([0, '2025-11-03T13:06:36.065Z']);
  });

  it.each([
    ['a run that was stopped', runnerExport({}, { status: 'stopped' })],
    ['a request without a response', runnerExport({ responseCode: undefined })],
    ['failures that it only counts', runnerExport({}, { totalFail: 1 })],
  ])('is not green with %s', async (_what, input) => {
    expect((await render(input)).code).toBe(1);
  });

  it('gives the same run id however the file was saved', async () => {
    const input = runnerExport({ name: 'café' });
    const reordered = runnerExport({ name: 'café', responseCode: { name: 'Created', code: 201 } });
    const saved = Buffer.from(
      `\uFEFF${JSON.stringify(reordered, null, 2).replaceAll('\n', '\r\n')}`,
      'utf16le',
    );
    const [plain, other] = await Promise.all([render(input), render(saved)]);
    expect(other.project.results()).toEqual(plain.project.results());
  });

  it('leaves out the secrets of its environment and URLs', async () => {
    const environment = { values: [{ key: 'tenant', type: 'secret', value: 'planted-tenant' }] };
    const input = runnerExport(
      { url: '/planted-tenant?token=planted-token', tests: { 'is planted-token': false } },
      { environment },
    );
    const { project, output } = await render(input);
    expect(project.results().tests[0].exchanges[0].request.url).toBe('/[redacted]?token=[redacted]');
    expect(everyOutput(project, output)).not.toContain('planted');
  });
});

it("leaves a Newman report's password, token, cookie and secret variables out of every output", async () => {
  const echo =
    'planted-password planted-token planted-cookie planted-variable planted-key planted-form planted-iban';
  const executions = [
    execution('list', {
      response: { stream: stream(echo) },
      assertions: [{ assertion: `has ${echo}`, error: { message: `expected ${echo}` } }],
    }),
    execution('login', {
      request: {
        auth: { type: 'apikey', apikey: [{ key: 'value', value: 'planted-key' }] },
        header: [{ key: 'Authorization', value: 'Bearer planted-token' }],
        body: { mode: 'raw', raw: '{"password":"planted-password","iban":"planted-iban"}' },
      },
      response: {
        header: [
          { key: 'Set-Cookie', value: 'a=1' },
          { key: 'Set-Cookie', value: 'sid=planted-cookie; Path=/' },
        ],
      },
    }),
    execution('form', {
      request: { body: { mode: 'formdata', formdata: [{ key: 'password', value: 'planted-form' }] } },
    }),
  ];
  const environment = { values: [{ key: 'tenant', type: 'secret', value: 'planted-variable' }] };
  const { project, output } = await render(newmanReport(executions, {}, { environment }), {
    'indenture.yaml': 'redact: [iban]',
  });
  expect(project.results().tests[0].exchanges[0].response.body.text).toBe(
    Array(7).fill('[redacted]').join(' '),
  );
  expect(everyOutput(project, output)).not.toContain('planted');
});

it("applies today's `redact` and `bodies` to stored results", async () => {
  const input = results([
    passed('a', { exchanges: [exchange({ path: '/?iban=planted-iban', json: { note: 'planted-note' } })] }),
  ]);
  const { project, output } = await render(input, {
    'indenture.yaml': 'redact: [iban]\nreport: { bodies: none }',
  });
  expect(everyOutput(project, output)).not.toContain('planted');
  expect(output).toContain('The one test passed');
});
