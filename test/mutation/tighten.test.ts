import { describe, expect, it } from 'vitest';
import { SourceFile } from '../../core/source-file.js';
import { LiteralText } from '../../core/template.js';
import { YamlFile } from '../../core/yaml-file.js';
import { YamlEdit } from '../../mutation/tighten/yaml-edit.js';
import { scoreOf } from '../support/mutation-report.js';
import { notesProject } from '../support/notes-project.js';
import { createProject, dedent } from '../support/project.js';
import { copyStatusOnlyExample } from '../support/status-only-example.mjs';

const TIGHTEN = ['mutate', '--tighten', '--write'];

it('takes the example from under 20% to over 90%, for good', { timeout: 600_000 }, async () => {
  const project = createProject();
  copyStatusOnlyExample(project.folder);
  await project.run(['mutate']);
  expect(scoreOf(project)).toBeLessThan(20);

  const { code, output } = await project.run(TIGHTEN);
  expect(code, output).toBe(0);
  expect(scoreOf(project)).toBeGreaterThanOrEqual(90);
  for (const seed of ['41', '42']) expect((await project.run(['run', '--seed', seed])).code).toBe(0);
  expect((await project.run(TIGHTEN)).stdout).toContain('Nothing to tighten');
});

it('writes literals, placeholders and patterns, and keeps comments, quoting and line ends', async () => {
  const before = dedent(`
    # Notes
    tests:
      - name: "shows"   # the first
        request: GET /notes/{{fixtures.fake.id}}
        expect: { status: 2xx } # any success

      # Then a list.
      - name: 'lists'
        request: GET /notes
        expect:
          hydra:
            each: { title: '@string@' }
  `);
  const fixtures = 'Note:\n  fake: { title: <sentence()> }\n  note_{1..2}: { title: <sentence()> }';
  const project = notesProject({
    'suites/a.yaml': `\uFEFF${before.replaceAll('\n', '\r\n')}`,
    'fixtures.yaml': fixtures,
  });
  const preview = await project.run(['mutate', '--tighten']);
  expect(preview.stdout).toMatch(/^\+ +count: 2$[^]*add --write to apply/m);
  expect(project.read('suites/a.yaml')).toContain('2xx');

  await project.run(TIGHTEN);
  const after = dedent(`
    # Notes
    tests:
      - name: "shows"   # the first
        request: GET /notes/{{fixtures.fake.id}}
        expect:
          status: 200
          headers: { content-type: application/json }
          json:
            '@id': /notes/{{fixtures.fake.id}}
            id: '{{fixtures.fake.id}}'
            title: '{{fixtures.fake.title}}' # any success

      # Then a list.
      - name: 'lists'
        request: GET /notes
        expect:
          hydra:
            each: { title: '@string@', id: '@integer@' }
            totalItems: 3
            count: 2
          status: 200
          headers: { content-type: application/json }
          at:
            hydra:member[0]:
              '@id': /notes/{{fixtures.fake.id}}
              id: '{{fixtures.fake.id}}'
              title: '{{fixtures.fake.title}}'
            hydra:view: { 'hydra:next': '/notes?page=2' }
          keys: ['@type', 'hydra:totalItems', 'hydra:member', 'hydra:view']
  `);
  expect(project.read('suites/a.yaml')).toBe(`\uFEFF${after.replaceAll('\n', '\r\n')}`);
  expect(scoreOf(project)).toBe(100);
});

it('never pins a secret, a time, or text as a pattern', async () => {
  const project = notesProject(
    {
      'suites/a.yaml': `
      tests:
        - name: a
          request: GET /env?name=API_TOKEN&name=COPY&name=BUILT&name=ODD&name=SELF
    `,
    },
    {
      app: {
        env: {
          API_TOKEN: 'tok-123456789',
          COPY: 'is tok-123456789',
          BUILT: '2020-01-02T03:04:05Z',
          ODD: 'a||@string@',
          SELF: '{{baseUrl}}/docs',
        },
      },
    },
  );
  const { output } = await project.run(TIGHTEN);
  const suite = project.read('suites/a.yaml');
  expect(output + suite).not.toContain('tok-123');
  for (const line of [
    "API_TOKEN: '@string@'",
    "COPY: '@string@'",
    "BUILT: '@datetime@'",
    "ODD: !literal 'a||@string@'",
    "SELF: '{{baseUrl}}/docs'",
  ]) {
    expect(suite).toContain(line);
  }
});

it('prints the lines to paste for a shared expectation and for a feature, and they kill', async () => {
  const shared =
    'tests:\n  - { name: a, request: GET /notes, expect: &ok { status: 200 } }\n  - { name: b, request: GET /health, expect: *ok }\n';
  const feature = 'Feature: a\n  Scenario: b\n    When I request "GET /notes/1"\n';
  const project = notesProject({ 'suites/a.yaml': shared, 'suites/b.feature': feature });
  const { stdout } = await project.run(TIGHTEN);
  expect(project.read('suites/a.yaml')).toBe(shared);
  expect(stdout).toMatch(/Add to the request at suites\/a.yaml:2:\n {2}expect:/);

  const [, lines] = /Add to the request at suites\/b.feature:3:\n([^]*?)\n\n/.exec(stdout);
  project.write({ 'suites/b.feature': feature + lines });
  await project.run(['mutate', 'suites/b.feature']);
  expect(scoreOf(project)).toBe(100);
});

describe('editing YAML', () => {
  const edited = (text, additions) => {
    const edit = new YamlEdit(new YamlFile(new SourceFile('a.yaml', text)));
    edit.add([0], additions);
    return edit.text;
  };

  it.each([
    ['- a: 1 # one\n\n# next\n- b: 2\n', '- a: 1 # one\n  x: { z: 1 }\n\n# next\n- b: 2\n'],
    ['- a: |\n    text\n\n- b: 2', '- a: |\n    text\n  x: { z: 1 }\n\n- b: 2'],
    ['-   x:\n        a: [1,\n          2]', '-   x:\n        a: [1,\n          2]\n        z: 1'],
    ['- { a: 1 }', '- { a: 1, x: { z: 1 } }'],
    ['- x: {}', '- x: { z: 1 }'],
    ['- x: {\n    a: 1, # one\n  }', '- x: {\n    a: 1, z: 1, # one\n  }'],
  ])('adds to %j', (before, after) => {
    expect(edited(before, { x: { z: 1 } })).toBe(after);
  });

  it('writes any text so that it reads back the same', () => {
    const texts = [
      '',
      ' a',
      '01234',
      'null',
      'true',
      'a: b',
      'a #b',
      "it's",
      '"',
      'a\nb',
      '[x]',
      '*a',
      'a, b',
      '1e3',
      'שלום',
      '\u0000',
      'a\\',
      '~',
    ];
    const value = {
      list: texts,
      long: { ...Object.fromEntries(texts.map((text) => [text, [{ text }]])) },
      plain: new LiteralText('{{x}}'),
    };
    for (const before of ['- a: 1', '- { a: 1 }']) {
      expect(new YamlFile(new SourceFile('a.yaml', edited(before, { value }))).value).toEqual([
        { a: 1, value },
      ]);
    }
  });
});
