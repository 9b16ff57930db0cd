import { expect, it } from 'vitest';
import { expecting, sourceProject } from './source-project.js';

it('switches mutants in one running app, behind npm start, and runs only the tests that reach them', async () => {
  const logic = `
    export function sum() { return 2 + 3; }
    export function isAdult() { return 30 >= 18; }
    export function unused() { return 'x'; }
  `;
  const project = sourceProject(logic, [expecting('sum', 5), expecting('isAdult', true)], {
    app: { start: 'npm start' },
    files: { 'package.json': '{ "scripts": { "start": "node server.mjs" } }' },
  });
  const before = project.read('src/logic.mjs');
  const output = await project.mutate(['--min-score', '60'], 1);

  expect(project.verdicts()).toEqual({
    '1 {}': 'Killed',
    '1 2 - 3': 'Killed',
    '2 {}': 'Killed',
    '2 true': 'Survived',
    '2 false': 'Killed',
    '2 30 > 18': 'Survived',
    '2 30 < 18': 'Killed',
    '3 {}': 'NoCoverage',
    '3 ""': 'NoCoverage',
  });
  expect(project.starts()).toHaveLength(1);
  expect(project.mutants()[1]).toMatchObject({ coveredBy: ['0'], killedBy: ['0'], testsCompleted: 1 });
  expect(project.report().testFiles['suites/logic.yaml'].tests[0]).toMatchObject({
    name: 'Logic › sum',
    location: { start: { line: 3 } },
  });
  expect(output).toContain('src/logic.mjs:2:36  30 >= 18 → 30 > 18');
  expect(output).toContain('No test reaches code on line 3');
  expect(output).toContain('Mutation score: 55.5%, 5 of 9 mutants noticed');
  expect(output).toContain('The score is below the minimum of 60%');
  expect(project.read('src/logic.mjs')).toBe(before);
});

it('starts the app anew for static, memoised and lazily imported code', async () => {
  const logic = `
    const LIMIT = 4 * 5;
    let cache, pool;
    export function limit() { return LIMIT; }
    function compute() { return 6 * 7; }
    export function memo() { cache ??= compute(); return cache; }
    export async function lazy() { return (await import('./lazy.mjs')).word; }
    export function connect() { if (!pool) pool = Math.abs(1); return pool; }
    if (LIMIT < 1) throw new Error();
  `;
  const tests = [
    expecting('limit', 20),
    expecting('memo', 42),
    expecting('lazy', 'late'),
    expecting('connect', 1),
  ];
  const project = sourceProject(logic, tests, { files: { 'src/lazy.mjs': "export const word = 'late';" } });
  await project.mutate();
  expect(project.verdicts()).toMatchObject({
    '1 4 / 5': 'Killed',
    '1 ""': 'Killed',
    '4 6 / 7': 'Killed',
    '5 cache &&= compute()': 'Killed',
    '7 false': 'Killed',
    '7 true': 'Survived',
    '8 true': 'Killed',
    '8 false': 'Survived',
  });
});

it('tells endless loops, lost answers and crashes apart', async () => {
  const logic = `
    export function count() { let n = 0; while (n < 3) n++; return n; }
    export function answer(send) { send(1); }
    export function later(send) { setTimeout(function () { send([[7]][0].length); }); }
    export function exit() { if (Date.now() === 0) process.exit(3); return 1; }
    export function spin() { Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1e9 - 1e9); return 1; }
  `;
  const project = sourceProject(
    logic,
    ['count', 'answer', 'later', 'exit', 'spin'].map((name) => expecting(name, name === 'count' ? 3 : 1)),
  );
  await project.mutate();
  const fateOf = (line, replacement) => {
    const found = project
      .mutants()
      .find((mutant) => mutant.location.start.line === line && mutant.replacement === replacement);
    return `${found.status}: ${found.statusReason}`;
  };
  expect(fateOf(1, 'n--')).toMatch(/^Timeout: an endless loop/);
  expect(fateOf(2, '{}')).toBe('Timeout: GET /answer was never answered');
  expect(fateOf(3, '[]')).toMatch(/^Killed: the app crashed with TypeError/);
  expect(fateOf(4, 'true')).toMatch(/^Killed/);
  expect(fateOf(5, '1e9 + 1e9')).toMatch(/^Timeout: the test did not end within/);
  expect(fateOf(1, 'n <= 3')).toMatch(/^Killed/);
  expect(fateOf(4, 'false')).toMatch(/^Survived/);
});

it("does not credit a mutant with what an earlier one left in the app's memory", async () => {
  const logic = `
    const state = Object.create(null);
    export function read() {
      if (Date.now() === 0) state.broken = 1;
      Math.abs(1 + 1);
      return Object.keys(state).length;
    }
  `;
  const project = sourceProject(logic, [expecting('read', 0)]);
  await project.mutate();
  expect(project.verdicts()).toMatchObject({
    '3 true': 'Killed',
    '3 false': 'Survived',
    '4 1 - 1': 'Survived',
  });
});

it('runs no mutant that could lead the app off its stage', async () => {
  const logic = `
    export const file = process.env.PORT ?? 'development.sqlite';
    export const options = { hostname: '127.0.0.1' };
    export function sum() { return 2 + 3; }
    export const path = process.env.PORT?.trim() || '/srv/shop.sqlite';
  `;
  const project = sourceProject(logic, [expecting('sum', 5)]);
  await project.mutate();
  expect(project.verdicts()).toEqual({
    "1 process.env.PORT && 'development.sqlite'": 'Ignored',
    '1 ""': 'Ignored',
    '2 {}': 'Ignored',
    '2 ""': 'Ignored',
    '3 {}': 'Killed',
    '3 2 - 3': 'Killed',
    '4 true': 'Ignored',
    '4 false': 'Ignored',
    "4 process.env.PORT?.trim() && '/srv/shop.sqlite'": 'Ignored',
    '4 process.env.PORT': 'Ignored',
    '4 process.env.PORT.trim': 'Ignored',
    '4 ""': 'Ignored',
  });
});

it('judges tests that pass only in a new app', async () => {
  const logic = 'let n = 0; export function next() { Math.abs(1 + 1); return ++n; }';
  const project = sourceProject(logic, [expecting('next', 1)]);
  await project.mutate();
  expect(project.verdicts()).toEqual({ '1 {}': 'Killed', '1 1 - 1': 'Survived', '1 --n': 'Killed' });
});

it.each([
  ['a test has left', "export { upload as sum } from '../files.mjs';\nMath.abs(1 + 1);"],
  [
    'a mutant has left',
    "export const sum = keep(2 + 3);\nMath.abs(1 + 1, 2 + 2);\nimport { keep } from '../files.mjs';",
  ],
])('gives no score where a file that %s fails every new app', async (_, logic) => {
  const files = {
    'files.mjs': `
      import { existsSync, writeFileSync } from 'node:fs';
      export const upload = () => (writeFileSync('upload', '', { flag: 'wx' }), 5);
      export function keep(value) {
        if (value !== 5) writeFileSync('damage', '');
        return () => (existsSync('damage') ? 0 : 5);
      }
    `,
  };
  const project = sourceProject(logic, [expecting('sum', 5)], { files });
  expect(await project.mutate(['--workers', '1'], 2)).toContain('now fails without any mutant');
});

it('does not credit a static mutant with a test that needs another before it', async () => {
  const logic = "export * from '../cache.mjs';\nMath.abs(1 + 1);";
  const cache = `
    let value;
    export const warm = () => new Promise((resolve) => setTimeout(resolve, 300, (value = 1)));
    export const read = () => value;
  `;
  const project = sourceProject(logic, [expecting('warm', 1), expecting('read', 1)], {
    files: { 'cache.mjs': cache },
  });
  await project.mutate();
  expect(project.verdicts()).toEqual({ '2 1 - 1': 'Survived' });
});

it('lets a known bug kill nothing, does not wait out `eventually`, and logs in under the mutant', async () => {
  const logic = `
    export function wrong() { return 3 - 2; }
    export function slow() { return 1 + 1; }
    export function login() { return 'abc'; }
    export function me(send, request) { send(request.headers.authorization); }
  `;
  const tests = [
    expecting('wrong', 5, { bug: '7', eventually: '10m' }),
    expecting('slow', 2, { eventually: '10m' }),
    expecting('me', 'Bearer abc', { as: 'user' }),
  ];
  const project = sourceProject(logic, tests, {
    timeout: '20m',
    auth: { user: { request: 'POST /login', token: 'value' } },
  });
  await project.mutate();
  expect(project.verdicts()).toMatchObject({
    '1 3 + 2': 'NoCoverage',
    '2 1 - 1': 'Killed',
    '3 ""': 'Killed',
  });
});

it('is served by all four formats, and takes a collection for one test', async () => {
  const item = (name, value) => ({
    name,
    request: { method: 'GET', url: `{{baseUrl}}/${name}` },
    event: [
      {
        listen: 'test',
        script: { exec: [`pm.test('value', () => pm.expect(pm.response.json().value).to.equal(${value}));`] },
      },
    ],
  });
  const schema = 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json';
  const logic = [...'abcde']
    .map((name) => `export function ${name}() { Math.abs(1 + 1); return 2 * 3; }`)
    .join('\n');
  const project = sourceProject(logic, [expecting('a', 6)], {
    files: {
      'suites/b.feature': `
        Feature: B
          Scenario: b
            When I send a "GET" request to "/b"
            Then the JSON node "value" should be equal to the number 6
      `,
      'suites/c.ts': `
        import { test } from 'indenture';
        test('c', async ({ spec }) => { await spec().get('/c').expectJson({ value: 6 }); });
      `,
      'suites/d.postman_collection.json': JSON.stringify({
        info: { name: 'D', schema },
        item: [item('d', 6), item('e', 6)],
      }),
    },
  });
  await project.mutate();
  for (const line of [1, 2, 3, 4, 5])
    expect(project.verdicts()).toMatchObject({ [`${line} 2 / 3`]: 'Killed', [`${line} 1 - 1`]: 'Survived' });
  expect(project.report().testFiles['suites/d.postman_collection.json'].tests).toMatchObject([{ name: 'D' }]);
  expect(project.starts()).toHaveLength(1);
});
