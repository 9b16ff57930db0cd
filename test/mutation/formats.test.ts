import { describe, expect, it } from 'vitest';
import { collection, equals, hasStatus, request, startServer } from '../postman/support.js';
import { statusesOf } from '../support/mutation-report.js';
import { createProject } from '../support/project.js';

// The same checks in each format. `id` and `shelf` are only passed on, and only a wrong `id` has consequences.
const SUITES = {
  'a.yaml': `
    tests:
      - name: a
        steps:
          - { request: GET /book, expect: { status: 200, contains: { title: Emma } }, capture: { id: id, shelf: shelf } }
          - { request: 'GET /loans?book={{id}}&shelf={{shelf}}', expect: { status: 200 } }
  `,
  'a.feature': `
    Feature: a
      Scenario: a
        When I request "GET /book"
        Then the response status code should be 200
        And the JSON node "title" should be equal to "Emma"
        And I remember the JSON node "id" as "id"
        And I remember the JSON node "shelf" as "shelf"
        When I request "GET /loans?book={{id}}&shelf={{shelf}}"
        Then the response status code should be 200
  `,
  'a.ts': `
    import { test } from 'indenture';
    test('a', async ({ spec }) => {
      const { json } = await spec().get('/book').expectStatus(200).expectJson('title', 'Emma');
      await spec().get('/loans').withQueryParams({ book: json.id, shelf: json.shelf }).expectStatus(200);
    });
  `,
  'a.postman_collection.json': collection([
    request('book', 'GET /book', {
      test: `${hasStatus(200)} ${equals('pm.response.json().title', 'Emma')}
        pm.environment.set('id', pm.response.json().id); pm.globals.set('shelf', pm.response.json().shelf);`,
    }),
    request('loans', 'GET /loans?book={{id}}&shelf={{shelf}}', { test: hasStatus(200) }),
  ]),
};

const BOOK = { id: 7, shelf: 3, title: 'Emma', price: 9 };
const SAMPLE = [
  ['the status can be 201', { status: 201 }, 'Killed'],
  ['`title` can be other text', { title: 'changed' }, 'Killed'],
  ['`id` can be another number', { id: 8 }, 'Killed'],
  ['`shelf` can be another number', { shelf: 4 }, 'Survived'],
  ['`price` can be null', { price: null }, 'Survived'],
];

describe('a mutant that is served for real', () => {
  it.each(Object.keys(SUITES))('gets the verdict of the replay in %s', async (file) => {
    let served = {};
    const { url } = await startServer(({ url: path }, response) => {
      const { status = 200, ...changed } = served;
      const [code, body] =
        path === '/book' ? [status, { ...BOOK, ...changed }] : [path.includes('book=7') ? 200 : 404, []];
      return response.writeHead(code, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    });
    const project = createProject({ [file]: SUITES[file] });
    const { code, output } = await project.run(['mutate', file, '--base-url', url]);
    expect(code, output).toBe(0);
    const statuses = statusesOf(project);
    for (const [mutant, change, verdict] of SAMPLE) {
      served = change;
      const real = await project.run(['run', file, '--base-url', url]);
      expect([statuses[`GET /book: ${mutant}`], ['Survived', 'Killed'][real.code]], mutant).toEqual([
        verdict,
        verdict,
      ]);
    }
  });
});
