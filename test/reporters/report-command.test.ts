import { readdirSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { collection, failed, mixedTests, passed, projectWith, render, results } from './samples.js';

const written = (project) => readdirSync(project.path('reports')).sort();
const green = results([passed('a')]);

describe('--reporter', () => {
  it.each([
    [[], ['report.html', 'results.json']],
    [['--reporter', 'none'], ['results.json']],
    [
      ['--reporter', 'junit', '--reporter', 'SQL, junit'],
      ['junit.xml', 'results.json', 'results.sql'],
    ],
  ])('%j writes %j, and leaves no report of another run', async (flags, files) => {
    const project = projectWith({ 'run.json': green });
    await project.run(['report', 'run.json', '--reporter', 'html,junit,sql']);
    expect(written(project)).toHaveLength(4);
    await project.run(['report', 'run.json', ...flags]);
    expect(written(project)).toEqual(files);
  });

  it('names the choices', async () => {
    const outcome = await projectWith({ 'run.json': green }).run(['report', 'run.json', '--reporter', 'pdf']);
    expect(outcome).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Choose from html, junit, sql and none'),
    });
  });
});

describe('inputs', () => {
  it('renders the results.json of the output folder, and leaves it and the other reports alone', async () => {
    const stored = JSON.stringify(green, null, 4);
    const project = projectWith({ 'reports/results.json': stored, 'reports/junit.xml': 'of this run' });
    expect((await project.run(['report', 'reports/results.json'])).code).toBe(0);
    expect(project.read('reports/results.json')).toBe(stored);
    expect(written(project)).toEqual(['junit.xml', 'report.html', 'results.json']);
  });

  it.each([
    ['one of several', 'reports/results.json', ['reports/results.json', 'other.json']],
    ['reached through a link', 'reports/results.json', ['link/results.json', 'other.json']],
    ['named like a report', 'reports/report.html', ['reports/report.html']],
  ])('never overwrites an input that is %s', async (_how, input, files) => {
    const project = projectWith({ [input]: green, 'other.json': results([], { id: 'other' }) });
    symlinkSync(project.path('reports'), project.path('link'), 'junction');
    const outcome = await project.run(['report', ...files]);
    expect(outcome).toMatchObject({ code: 2, stderr: expect.stringContaining(`${input} is an input`) });
    expect(project.read(input)).toBe(JSON.stringify(green));
  });

  it('keeps results.json after a mistyped name, but not an old report', async () => {
    const project = projectWith({ 'reports/results.json': green, 'reports/report.html': 'green' });
    const outcome = await project.run(['report', 'reports/result.json']);
    expect(outcome).toMatchObject({
      code: 2,
      stderr: 'error: cannot read reports/result.json: there is no such file\n',
    });
    expect(written(project)).toEqual(['results.json']);
  });

  it('keeps stored results whole, with keys that it does not know', async () => {
    const input = {
      ...results([...mixedTests(), passed('b', { retries: 2 })], { seed: 1, machine: 'ci' }),
      extra: [1],
    };
    expect((await render(input)).project.results()).toEqual(input);
  });

  it.each([
    [{ version: 2, run: 'new' }, 'these results have version 2, and this Indenture reads version 1'],
    [
      results([passed('a', { status: 'pased' })]),
      'input.json, at tests[0].status: `status` must be `passed` or',
    ],
    [{ ...green, tests: [failed('a')] }, 'at summary.passed: the summary says 1, but the file lists 0'],
    [results([], { startedAt: 'yesterday' }), 'at run.startedAt: the start of the run must be a time'],
    [JSON.stringify(green).slice(0, 200), 'it ends too early'],
    ['{\n"password": "planted" 1}', 'input.json is not valid JSON: see line 2, column 23\n'],
    ['{\n  "version": 1,\n  "durationMs": NaN,\n  "tests": []}', 'see line 3, column 17'],
    ['// exported on Monday\n{"version": 1}', 'see line 1, column 1'],
    ['', 'input.json is empty'],
    ['['.repeat(5000) + ']'.repeat(5000), 'nested deeper than the limit of 200 levels'],
    [collection([]), 'this is a Postman collection, not the results of a run'],
    [{ name: 'package' }, 'not a kind of results that Indenture knows'],
    [{ schemaVersion: '2', files: {} }, 'a mutation report alone is no test run'],
  ])('refuses bad input %#', async (input, message) => {
    expect(await render(input)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  });

  it.each([
    ['gone.svg', 'cannot read gone.svg: there is no such file'],
    ['input.json', 'input.json is not an SVG, PNG, JPEG, GIF or WebP image'],
  ])('points at the logo %s', async (logo, message) => {
    const { stderr } = await render(green, { 'indenture.yaml': `report:\n  logo: ${logo}` });
    expect(stderr).toContain(`indenture.yaml:2:9: error: ${message}`);
  });

  it('says so when the output folder cannot be written', async () => {
    const { code, stderr } = await render(green, { reports: 'a file' });
    expect(code).toBe(2);
    expect(stderr).toContain(
      'a file stands where its folder should be\n  fix: name a folder that you can write to',
    );
  });
});

describe('merging', () => {
  const coverageWith = (hits) => ({
    operations: [
      {
        operation: 'GET /events',
        statuses: hits.map((count, index) => ({ status: `20${index}`, hits: count })),
      },
    ],
  });
  const shard = (index, tests, run = {}) =>
    results(tests, { id: `shard-${index}`, shard: { index, total: 3 }, commit: 'c1', ...run });
  const merge = async (...inputs) => {
    const project = projectWith(
      Object.fromEntries(inputs.map((input, index) => [`parts/${index}/results.json`, input])),
    );
    return { project, ...(await project.run(['report', 'parts/*/results.json'])) };
  };

  it('makes one run of shards, in the order of the suite files, with coverage summed', async () => {
    const shards = [
      shard(3, [], { startedAt: '2027-05-16T07:29:00.000Z' }),
      shard(2, [passed('first', { line: 1 }), failed('last')], {
        coverage: coverageWith([2, 0, 0]),
        durationMs: 5000,
      }),
      shard(1, [passed('second', { line: 8 })], { coverage: coverageWith([1, 4, 0]) }),
    ];
    const { project, code } = await merge(...shards);
    expect(code).toBe(1);
    const { run, tests, summary, coverage } = project.results();
    expect(tests.map(({ name }) => name)).toEqual(['first', 'second', 'last']);
    expect(summary).toMatchObject({ passed: 2, failed: 1, complete: true });
    expect(coverage).toEqual(coverageWith([3, 4, 0]));
    expect(run).toEqual({
      id: (await merge(...shards.reverse())).project.results().run.id,
      ...{ name: 'Ticketing API', startedAt: '2027-05-16T07:29:00.000Z', durationMs: 5000, commit: 'c1' },
    });
  });

  it('is incomplete when one part is', async () => {
    const { code, stdout } = await merge(
      green,
      results([], { id: 'b', complete: false, stoppedBecause: 'the app crashed' }),
    );
    expect([code, stdout]).toEqual([1, expect.stringContaining('The run stopped early: the app crashed.')]);
  });

  it.each([
    ['shard 2 of 3 is missing', [shard(1, []), shard(3, [])]],
    ['shards 2, 3 of 3 are missing', [shard(1, [passed('a')])]],
    [
      'parts/1/results.json and parts/3/results.json hold the same shard',
      [1, 2, 3, 2].map((index) => shard(index, [])),
    ],
    [
      'the commit is c1 in parts/0/results.json, but c2 in',
      [shard(1, []), shard(2, [], { commit: 'c2' }), shard(3, [])],
    ],
    ['the number of shards is 3', [shard(1, []), shard(2, [], { shard: { index: 2, total: 2 } })]],
    ['hold the same run', [green, green]],
  ])('refuses: %s', async (message, inputs) => {
    expect(await merge(...inputs)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  });
});
