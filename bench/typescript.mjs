// How often a compiled test can run against a stage that answers from memory, in TypeScript and in YAML.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadConfig } from '../dist/core/config.js';
import { Companions } from '../dist/suites/companions.js';
import { formatOf } from '../dist/suites/formats.js';
import { openProject } from '../dist/suites/project.js';
import { Janitor } from '../dist/suites/stage/janitor.js';
import { TestLog } from '../dist/suites/test-log.js';

const RUNS = 2000;
const SUITES = {
  'a.yaml': "tests: [{ name: a, request: GET /a, expect: { status: 200, json: { id: '@integer@' } } }]",
  'a.ts':
    "test('a', ({ spec }) => spec().get('/a').expectStatus(200).expect('pattern', { id: '@integer@' }));",
};

const stageAnswering = (text) => ({
  baseUrl: 'http://127.0.0.1',
  variables: () => null,
  owns: () => true,
  send: async (request) => ({
    request,
    durationMs: 1,
    response: { status: 200, statusText: 'OK', headers: {}, body: { text, size: text.length } },
  }),
});

const folder = mkdtempSync(join(tmpdir(), 'indenture-bench-'));
for (const [name, text] of Object.entries({ ...SUITES, 'indenture.yaml': '' }))
  writeFileSync(join(folder, name), text);
const project = await openProject(loadConfig(join(folder, 'indenture.yaml')));
const companions = new Companions(new Janitor());
const { signal } = new AbortController();

async function runsPerSecond(test, text, shouldFail) {
  const stage = stageAnswering(text);
  const started = performance.now();
  for (let run = 0; run < RUNS; run += 1) {
    const log = new TestLog();
    await test.run({ stage, companions, log, signal, captures: new Map() });
    if (log.hasFailed !== shouldFail) throw new Error(`wrong verdict: ${JSON.stringify(log.failures)}`);
  }
  return Math.round((RUNS * 1000) / (performance.now() - started));
}

const tests = [];
for (const name of Object.keys(SUITES))
  tests.push((await formatOf(name)(join(folder, name), project)).tests[0]);
for (const [label, text] of Object.entries({ passing: '{"id":1}', failing: '{"id":null}' })) {
  const rates = [];
  for (const test of tests) rates.push(await runsPerSecond(test, text, label === 'failing'));
  const [yaml, typescript] = rates;
  console.log(
    `${label}: TypeScript ${typescript}/s, YAML ${yaml}/s, ratio ${(typescript / yaml).toFixed(3)}`,
  );
}
await companions.close();
rmSync(folder, { recursive: true });
