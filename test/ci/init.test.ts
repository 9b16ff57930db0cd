import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { startNotesApi } from '../support/notes-project.js';
import { describeWith } from '../support/programs.js';
import { createProject } from '../support/project.js';
import { NOTES_CONTRACT, starterProject, succeeds } from './support.js';

const SCHEMA = 'CREATE TABLE note (id INTEGER PRIMARY KEY AUTOINCREMENT, title TEXT NOT NULL);';
const ALICE = 'App\\Entity\\Note:\n  one:\n    title: First\n';
const configOf = (project) => parse(project.read('indenture.yaml'));

it('writes an API that passes, in a folder with only a package.json and with no package in reach', async () => {
  const project = createProject({ 'package.json': '{ "scripts": { "test": "x" } }', 'README.md': '' });
  rmSync(project.path('../node_modules'), { recursive: true });
  await succeeds(project, ['init']);
  await succeeds(project, ['run']);
  expect(project.results().summary).toMatchObject({ passed: 4, failed: 0 });
});

it('points editors at schemas that exist', async () => {
  const project = await starterProject();
  const titleFor = (name) => {
    const [, path] = /^# yaml-language-server: \$schema=(.+)/.exec(project.read(name));
    return JSON.parse(readFileSync(join(dirname(project.path(name)), path), 'utf8')).title;
  };
  expect(titleFor('indenture.yaml')).toBe('Indenture config');
  expect(titleFor('suites/notes.yaml')).toBe('Indenture suite');
});

it('overwrites nothing', async () => {
  const mine = { 'fixtures/notes.yaml': '# mine', '.github/workflows/indenture.yml': '# mine' };
  const project = createProject(mine);
  expect(await succeeds(project, ['init', '--ci', 'github'])).toContain('Kept  fixtures/notes.yaml');
  project.write({ 'indenture.yaml': '# mine' });
  expect(await succeeds(project, ['init', '--ci', 'github'])).not.toContain('Wrote');
  for (const name of [...Object.keys(mine), 'indenture.yaml']) expect(project.read(name)).toBe('# mine');
});

it('fits a Node project: its start script, schema, Alice files and contract', async () => {
  const project = createProject({
    'package.json': `\uFEFF${JSON.stringify({ scripts: { start: startNotesApi } })}`,
    'db/schema.sql': SCHEMA,
    'test data (new)/notes.yml': Buffer.from(`\uFEFF${ALICE.replaceAll('\n', '\r\n')}`, 'utf16le'),
    'docs/api.json': NOTES_CONTRACT,
    'compose.yaml': 'services:\n  db:\n    image: x\n',
    'node_modules/other/a.feature': 'Feature: not ours',
  });
  await succeeds(project, ['init']);
  expect(configOf(project)).toEqual({
    app: { start: 'npm start' },
    database: { schema: 'db/schema.sql' },
    fixtures: ['test data \\(new\\)/*.yml'],
    suites: ['suites/**/*'],
    openapi: 'docs/api.json',
  });
  await succeeds(project, ['run']);
  expect(project.results().tests[0].exchanges[0].response.body.text).toContain('First');
});

it('takes collections, and only an environment that is meant for this machine', async () => {
  const collection = JSON.stringify({ info: { _postman_id: '1', name: 'Shop' }, item: [] });
  const project = createProject({
    'postman/shop.json': collection,
    'postman/latest.postman_environment.json': '{}',
  });
  const output = await succeeds(project, ['init']);
  expect(configOf(project)).toEqual({ suites: ['postman/shop.json'] });
  expect(output).toContain('postman/latest.postman_environment.json');

  rmSync(project.path('indenture.yaml'));
  project.write({ 'postman/local.postman_environment.json': '{}' });
  await succeeds(project, ['init']);
  expect(configOf(project).postman).toEqual({ environment: 'postman/local.postman_environment.json' });
});

it('writes no API of its own beside one that it cannot start', async () => {
  const project = createProject({ 'main.go': 'package main' });
  expect(await succeeds(project, ['init'])).toContain('`app.start`');
  expect(readdirSync(project.folder).sort()).toEqual(['indenture.yaml', 'main.go', 'suites']);
  expect((await project.run()).stderr).toContain('there is no API to test');
});

it('writes beside the config that it is told', async () => {
  const project = createProject();
  await succeeds(project, ['init', '--config', 'api tests/config.yaml']);
  await succeeds(project, ['run', '--config', 'api tests/config.yaml']);
  expect(project.results().tests[0].file).toBe('api tests/suites/notes.yaml');
});

describeWith(['php'], 'a project laid out as Symfony does', () => {
  it("runs its feature on the stage's database, which it reads from $_ENV", async () => {
    const connect = `$db = new PDO('sqlite:' . substr($_ENV['DATABASE_URL'] ?? $_SERVER['DATABASE_URL'], 10));`;
    const require = { 'symfony/framework-bundle': '*', 'doctrine/orm': '*', 'api-platform/symfony': '*' };
    const project = createProject({
      'composer.json': JSON.stringify({ require }),
      'package.json': '{ "scripts": { "dev": "encore dev" } }',
      'bin/console': `<?php ${connect} if ($argv[1] === 'doctrine:schema:create') $db->exec('${SCHEMA}');`,
      'public/index.php': `<?php ${connect} echo $_ENV['APP_ENV'], ' ', $_SERVER['HTTP_ACCEPT'], ' ', $db->query('SELECT title FROM note')->fetchColumn();`,
      'config/validator/note.yaml': 'App\\Entity\\Note:\n  properties:\n    title: []\n',
      'fixtures/notes.yaml': ALICE,
      'features/notes.feature': `
        Feature: Notes
          Scenario: One
            When I send a "GET" request to "/api/notes.jsonld"
            Then the response should contain "test application/ld+json First"
      `,
    });
    await succeeds(project, ['init']);
    expect(configOf(project)).toMatchObject({
      fixtures: ['fixtures/*.yaml'],
      suites: ['features/*.feature'],
    });
    await succeeds(project, ['run']);
  });
});
