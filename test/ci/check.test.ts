import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { notesProject } from '../support/notes-project.js';
import { createProject, repository } from '../support/project.js';
import { succeeds } from './support.js';

const suiteGetting = (path) => `tests:\n  - name: a\n    request: GET ${path}`;

/** Each mistake as `file:line message`. */
async function mistakesOf(project, args = []) {
  const { code, stderr } = await project.run(['check', ...args]);
  expect(code, stderr).toBe(2);
  return [...stderr.matchAll(/^(?:(.+:\d+):\d+: )?error: (.*)/gm)].map(([, place = '', text]) =>
    `${place} ${text}`.trim(),
  );
}

it('accepts the example, with its four formats, and writes nothing', async () => {
  const project = createProject();
  const output = await succeeds(project, [
    'check',
    '--config',
    join(repository, 'examples/ticketing/indenture.yaml'),
  ]);
  expect(output).toMatch(/^No mistakes found: \d+ tests in \d+ suites, 3 fixture files\n$/);
  expect(readdirSync(project.folder)).toEqual([]);
});

it('finds mistakes of every kind in one go', async () => {
  const project = notesProject({
    'indenture.yaml': `
      app:
        start: node server.js {{app.prot}}
        env: { PAY: '{{stubs.pay.url}}' }
      database: { shema: schema.sql }
      fixtures: [fixtures.yaml]
      suites: [suites, gone]
      openapi: openapi.yaml
      report: { logo: logo.svg }
      timeout: 5
      auth:
        unused: { request: POTS /login, json: { b: '{{env.NOT_SET}}' } }
    `,
    'openapi.yaml': 'swagger: "2.0"',
    'logo.svg': 'text',
    'own.yaml': 'App\\Entity\\Note:\n  one:\n    titel: x',
    'suites/a.yaml': 'tests: [{ name: a, requst: GET / }]',
    'suites/b.yaml': `${suiteGetting('/{{fixtures.note_9.id}}/{{fixtures.note_1.nope}}/{{nope}}')}\n    as: admin`,
    'suites/c.yaml': `fixtures: own.yaml\n${suiteGetting('/{{fixtures.one.id}}')}`,
    'suites/d.feature': 'Feature: d\n  Scenario: d\n    When I dance',
    'suites/e.postman_collection.json': '{',
    'suites/f.ts': "import { test } from 'indenture';\ntest('f', { tagz: 1 }, () => {});",
  });
  const found = await mistakesOf(project);
  const expected = [
    /^indenture.yaml:2 .*app.prot/,
    /^indenture.yaml:3 .*stubs.pay.url/,
    /^indenture.yaml:4 unknown key `shema`/,
    /^indenture.yaml:6 .*no file at gone/,
    /^indenture.yaml:8 logo.svg is not/,
    /^indenture.yaml:9 `timeout` must be/,
    /^indenture.yaml:11 unknown method POTS/,
    /^openapi.yaml:1 this is Swagger 2/,
    /^own.yaml:3 .*titel/,
    /^suites\/a.yaml:1 unknown key `requst`/,
    /^suites\/b.yaml:3 there is no fixture `note_9`/,
    /^suites\/b.yaml:3 .*has no `nope`/,
    /^suites\/b.yaml:3 unknown placeholder \{\{nope/,
    /^suites\/b.yaml:4 .*has no `admin`/,
    /^suites\/d.feature:3 /,
    /^suites\/e.postman_collection.json is not valid JSON/,
    /^suites\/f.ts:2 unknown key `tagz`/,
  ];
  for (const pattern of expected) expect(found).toContainEqual(expect.stringMatching(pattern));
  expect(found).toHaveLength(expected.length);
});

it("runs none of the team's commands, and still checks the fixtures' language and names", async () => {
  const mark = 'echo ran > ran.txt';
  const project = notesProject(
    { 'suites/a.yaml': suiteGetting('/{{fixtures.note_1.setByHook}}/{{fixtures.note_4.id}}') },
    { app: { start: mark }, database: { migrate: mark, seed: mark } },
  );
  expect(await mistakesOf(project)).toEqual(['suites/a.yaml:3 there is no fixture `note_4`']);
  project.write({ 'fixtures.yaml': 'Note:\n  note_1:\n    title: <nope()>' });
  expect(await mistakesOf(project)).toEqual([expect.stringMatching(/^fixtures.yaml:3 .*nope/)]);
  expect(project.exists('ran.txt')).toBe(false);
});

it.each([
  ['a missing fixture file', {}, { fixtures: ['gone.yaml'] }, 'no fixture file at gone.yaml'],
  ['a broken schema', { 'schema.sql': 'CREATE TABEL note' }, {}, 'schema.sql:1'],
  ['a broken setting', {}, { database: 5 }, '`database` must be'],
  ['missing providers', {}, { providers: 'gone.ts' }, 'cannot read gone.ts'],
  ['a config that is no YAML', { 'indenture.yaml': 'a: [' }, {}, 'indenture.yaml:1'],
])('reports %s once, and not what follows from it', async (_name, files, config, text) => {
  const project = notesProject(
    { 'suites/a.yaml': suiteGetting('/{{fixtures.note_1.id}}'), ...files },
    config,
  );
  expect(await mistakesOf(project)).toEqual([expect.stringContaining(text)]);
});

it('checks identities that no test uses, and those of scenarios', async () => {
  const project = notesProject(
    { 'suites/a.feature': 'Feature: a\n  Scenario: a\n    Given I am authenticated as "bob"' },
    { auth: { ann: { headers: { Key: '{{fixtures.ann.key}}' } } } },
  );
  expect((await mistakesOf(project)).sort()).toEqual([
    expect.stringContaining('there is no fixture `ann`'),
    expect.stringContaining('has no `bob`'),
  ]);
});

it('lists more than a screenful, of the suites that it is given', async () => {
  const path = Array.from({ length: 40 }, (_, index) => `/{{name${index}}}`).join('');
  const project = notesProject({ 'suites/a.yaml': suiteGetting(path), 'suites/b.yaml': 'nope: 1' });
  expect(await mistakesOf(project, ['suites/a.yaml'])).toHaveLength(40);
});

it('masks a secret in the line that it shows', async () => {
  const project = createProject({
    'indenture.yaml': 'auth: { a: { basic: { usr: a, password: swordfish-1234 } } }',
  });
  const { stderr } = await project.run(['check']);
  expect(stderr).toContain('usr');
  expect(stderr).not.toContain('swordfish');
});
