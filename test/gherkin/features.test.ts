import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { BUILT_IN_PHRASES } from '../../suites/gherkin/step-library.js';
import { notesProject } from '../support/notes-project.js';

const withFeature = (feature, config, files) =>
  notesProject({ 'suites/a.feature': feature, ...files }, config);

it('runs backgrounds, rules, outlines and tags, each scenario on fresh data', async () => {
  const project = withFeature(`
    @api
    Feature: Notes
      Background:
        Given I have the payload:
          """
          { "title": "first" }
          """
        And I request "POST /notes"

      Rule: Notes can be read
        Background:
          Given I remember the JSON node "@id" as "note"

        Scenario Outline: shows <what>
          When I request "GET <path>"
          Then the "title" property should equal "<title>"
          Examples:
            | what      | path     | title  |
            | a new one | {{note}} | first  |
            | a fixture | /notes/1 | Note 2 |

        @bug:412
        Scenario: counts
          When I am on "/notes"
          Then the JSON node "hydra:totalItems" should be equal to 5

        @skip
        Scenario: later
          When I do what no step does yet
  `);
  expect((await project.run(['run', '--tag', '@api'])).code).toBe(1);
  expect(project.results().tests).toMatchObject([
    { suite: 'Notes', name: 'shows a new one', status: 'passed', line: 19, tags: ['api'] },
    {
      name: 'shows a fixture',
      status: 'failed',
      line: 20,
      failures: [{ path: 'title', line: 16, expected: '"Note 2"', actual: '"Note 1"' }],
    },
    { name: 'counts', status: 'known-bug', bug: '412', failures: [{ actual: '4' }] },
    { name: 'later', status: 'skipped' },
  ]);
});

it('reads keywords in other languages, and keeps state under @isolation:suite', async () => {
  const feature = `
    # language: fr
    @isolation:suite
    Fonctionnalité: Notes
      Scénario: efface
        Quand I send a "DELETE" request to "/notes/1"
        Alors the response should be empty
      Scénario:
        Quand I send a GET request to "/notes/1"
        Alors the response status code should be 404
  `;
  const project = withFeature(feature);
  await project.passes(2, ['--workers', '2']);
  expect(Object.keys(project.verdicts())).toEqual(['efface', 'Scenario on line 7']);
});

it('sends what the request steps say, and added headers only once', async () => {
  const feature = `
    Feature: Requests
      Scenario: headers and identity
        Given I am authenticated as "robot"
        And I add "X-Once" header equal to "92233720368547758070"
        When I send a "PUT" request to "echo" with body:
          """
          { "said": "he said {{env.QUOTE}}", "id": {{fixtures.note_2.id}} }
          """
        Then the JSON nodes should be equal to:
          | headers.x-once       | 92233720368547758070 |
          | headers.x-robot      | beep-boop            |
          | headers.content-type | application/json     |
        And the JSON node "text" should be equal to '{ "said": "he said \\"hi\\"", "id": 2 }'
        When I am not authenticated
        And I send a GET request to "/echo" with parameters:
          | key | value |
          | q   | a&b   |
        Then the JSON node "url" should be equal to "/echo?q=a%26b"
        And the JSON node "headers.x-once" should not exist
        And the JSON node "headers.x-robot" should not exist

      Scenario: forms and uploads
        When I send a POST request to "/echo" with parameters:
          | key     | value |
          | item.id | 1     |
        Then the JSON node "text" should be equal to "item.id=1"
        When I send a POST request to "/echo" with parameters:
          | key  | value      |
          | scan | @lorem.txt |
        Then the JSON node "text" should match '/filename="lorem.txt".*ipsum/s'

      Scenario: redirects
        When I send a GET request to "/redirect?to=/echo"
        Then the response status code should be 302
        When I am on "/redirect?to=/echo"
        Then the JSON node "headers.cookie" should be equal to "seen=yes"
  `;
  const auth = { robot: { headers: { 'X-Robot': 'beep-boop' } } };
  await withFeature(feature, { auth }, { 'suites/lorem.txt': 'ipsum' }).passes(3, [], {
    env: { QUOTE: '"hi"' },
  });
});

it("runs a team's own steps, which fail by throwing and cannot hide a failure", async () => {
  const steps = `
    import assert from 'node:assert';
    export default {
      'there are :count more note(s)': async ({ send, remember }, count: string) => {
        for (let n = 0; n < Number(count); n += 1) remember('last', (await send('POST', '/notes', { json: { title: 'own' } })).json);
      },
      '/^the titles are$/': ({ response }, table: string[][]) => assert.deepEqual(response.json['hydra:member'].map((note) => note.title), table.flat()),
      'la réponse devrait être du JSON': ({ step }) => step('the response should be in JSON'),
      'I forget to wait': ({ step }) => void step('the response status code should be 201'),
      'I swallow the failure': ({ step }) => step('the response status code should be 201').catch(() => {}),
      'I never end': () => new Promise(() => {}),
    };
  `;
  const scenario = (name, ...lines) =>
    `Scenario: ${name}\nGiven I am on "/notes"\n${lines.map((line) => `Then ${line}\n`).join('')}`;
  const feature = [
    'Feature: Own',
    scenario(
      'works',
      'the titles are\n| Note 1 |\n| {{fixtures.note_2.title}} |',
      'there are 2 more notes',
      'I am on "/notes/{{last.id}}"',
      'la réponse devrait être du JSON',
      'the JSON node "id" should be equal to 5',
    ),
    scenario('throws', 'the titles are\n| Other |'),
    scenario('forgets', 'I forget to wait'),
    scenario('swallows', 'I swallow the failure'),
    `@timeout:300ms\n${scenario('hangs', 'I never end')}`,
  ].join('\n');
  const project = withFeature(feature, { steps: 'steps.ts' }, { 'steps.ts': steps });
  const { output } = await project.run();
  expect(project.verdicts(), output).toEqual({
    works: 'passed',
    throws: 'failed',
    forgets: 'failed',
    swallows: 'failed',
    hangs: 'failed',
  });
  expect(project.failuresOf('throws')[0]).toMatchObject({
    line: 14,
    message: expect.stringContaining('Other'),
  });
});

describe('a mistake in a feature', () => {
  const scenario = (lines) => `Feature: a\n  Scenario: b\n    ${lines.replaceAll('\n', '\n    ')}\n`;
  it.each([
    [
      scenario('Then the JSON node "a" shuold be equal to "b"'),
      '3:10',
      'the nearest known one is `the JSON node :node should be equal to :value`',
    ],
    [scenario('Then the JSON should be equal to:'), '3:10', 'this step needs a doc string'],
    [scenario('When I send a POST request to "/a"\n"""\n{}\n"""'), '3:10', 'does not take a doc string'],
    [scenario('Then the JSON should match pattern:\n"""\n{\n  "a": "@integr@"\n}\n"""'), '6:1', 'integer'],
    [
      scenario('Then the JSON should be equal to:\n"""\n{"a": @integer@}\n"""'),
      '3:10',
      'should match pattern',
    ],
    [scenario('Then the header "a" should match "/(/"'), '3:10', 'regular expression'],
    [scenario('Given I am authenticated as "admin"'), '3:11', '`auth` has no `admin`'],
    [scenario('When I am on "/{{fixtures.note_9.id}}"'), '3:10', 'there is no fixture `note_9`'],
    [scenario('when I am on "/"'), '2:3', 'a step starts with a keyword'],
    [scenario('When I am on "/"\nthen it breaks'), '4:5', 'not valid Gherkin'],
    ['Feature: a\n  @isolation:suite\n  Scenario: b\n    When I am on "/"', '2:3', 'belongs on the feature'],
    ['# nothing', '1:1', 'no feature'],
  ])('is found before anything runs: %j', async (feature, place, hint) => {
    const project = withFeature(feature);
    const { code, stderr } = await project.run();
    expect(stderr).toContain(`suites/a.feature:${place}`);
    expect(stderr).toContain(hint);
    expect(code).toBe(2);
    expect(project.traced('started')).toEqual([]);
  });
});

it('the manual lists every built-in step', () => {
  const manual = readFileSync(new URL('../../docs/gherkin.md', import.meta.url), 'utf8');
  const listed = Array.from(manual.matchAll(/`([^`\n]+)`/g), ([, phrase]) => [
    phrase.replace('(not) ', ''),
    phrase.replace('(not)', 'not'),
  ]).flat();
  const known = new Set(
    listed.flatMap((phrase) => [
      phrase,
      `the JSON node :node should ${phrase}`,
      `the header :name should ${phrase}`,
    ]),
  );
  expect(BUILT_IN_PHRASES.filter((phrase) => !known.has(phrase))).toEqual([]);
});
