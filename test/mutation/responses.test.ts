import { describe, expect, it } from 'vitest';
import { mutantsOf, statusesOf } from '../support/mutation-report.js';
import { notesProject } from '../support/notes-project.js';

const mutate = async (suite, config = {}, files = {}, args = []) => {
  const project = notesProject({ 'suites/a.yaml': suite, ...files }, config);
  const run = await project.run(['mutate', ...args]);
  return { project, ...run };
};
const mirror = (body, expectation = '{ status: 200 }', type = 'application/json') => `
  tests:
    - name: mirror
      request: POST /mirror
      headers: { Content-Type: ${type} }
      body: !literal ${JSON.stringify(body)}
      expect: ${expectation}
`;
const effects = (project) => mutantsOf(project).map(({ description }) => description.replace(/^.*?: /, ''));

it('tells a suite that checks statuses from one that checks everything', async () => {
  const weak = await mutate(
    'tests:\n  - { name: a, request: GET /notes/1, expect: { status: 200 } }',
    {},
    {},
    ['--min-score', '50'],
  );
  expect(weak.stdout).toContain(
    'GET /notes/{id}: `id` can be missing, null, of another type or another number and no test notices  suites/a.yaml:2',
  );
  expect(weak.stdout).toContain('Mutation score: 11.1%, 2 of 18 mutants noticed');
  expect(weak.code).toBe(1);

  const expectation =
    "{ status: 200, headers: { content-type: application/json }, json: { '@id': /notes/1, id: 1, title: Note 1 } }";
  const strong = await mutate(
    `tests:\n  - { name: a, request: GET /notes/1, expect: ${expectation} }`,
    {},
    {},
    ['--min-score', '100'],
  );
  expect(strong.stdout).toContain('Mutation score: 100%, 18 of 18');
  expect(strong.code).toBe(0);
});

it('refuses a red suite, and leaves no old report', async () => {
  const { code, stderr, project } = await mutate(
    'tests: [{ name: a, request: GET /gone }]',
    {},
    { 'reports/mutation.json': '{}' },
  );
  expect(stderr).toMatch(/mutation needs a green suite, but a test fails\n.*suites\/a.yaml:1 a › a/);
  expect(code).toBe(2);
  expect(project.exists('reports/mutation.json')).toBe(false);
});

describe('operators', () => {
  it('change each kind of value, and make no mutant that equals the original', async () => {
    const { project } = await mutate(
      mirror('{"on":true,"at":"2020-02-29","none":null,"same":[1,1],"one":["a"],"empty":[]}'),
    );
    const of = (place) =>
      effects(project)
        .filter((effect) => effect.startsWith(`\`${place}\``))
        .map((effect) => effect.replace(/.* can be /, ''));
    const shape = ['missing', 'null', 'of another type'];
    expect(of('on')).toEqual([...shape, 'the opposite']);
    expect(of('at')).toEqual([...shape, 'another date']);
    expect(of('none')).toEqual(['missing', 'of another type']);
    expect(of('same')).toEqual([...shape, 'empty', 'an item short', 'sent with an item twice']);
    expect(of('one')).toEqual([...shape, 'empty', 'sent with an item twice']);
    expect(of('empty')).toEqual(shape);
    expect(mutantsOf(project).find(({ mutatorName }) => mutatorName === 'date').replacement).toBe(
      '"2020-03-01"',
    );
  });

  it('know paging and violations', async () => {
    const { project } = await mutate(`
      tests:
        - { name: page, request: GET /notes, expect: { hydra: { totalItems: 3 } } }
        - { name: invalid, request: POST /notes, json: {}, expect: { violations: { title: '@string@' } } }
    `);
    expect(statusesOf(project)).toMatchObject({
      'GET /notes: `hydra:totalItems` can be a wrong total': 'Killed',
      'GET /notes: `hydra:view.hydra:next` can be a link to the wrong page': 'Survived',
      'GET /notes: `hydra:member` can be in another order': 'Survived',
      'POST /notes: `violations` can be a violation short': 'Killed',
      'POST /notes: `violations[*].propertyPath` can be another property': 'Killed',
      'POST /notes: `violations[*].message` can be another message': 'Survived',
      'POST /notes: the status can be 200': 'Survived',
    });
  });

  it.each([
    [
      'text/csv',
      'name;seats\nAnn;2\nBo;3\n',
      '{ csv: { each: { name: "@string@" }, rows: [{ name: "@string@", seats: 2 }, "@...@"] } }',
      '[*].seats',
      '[*].name',
    ],
    [
      'application/xml',
      '<a id="7"><b>x</b><!-- c --><b>y</b></a>',
      "{ xml: { a: { '@id': '7', b: '@array@' } } }",
      'a.@id',
      'a.b',
    ],
  ])('change the values of %s', async (type, body, expectation, checked, unchecked) => {
    const { project } = await mutate(mirror(body, expectation, type));
    expect(statusesOf(project)).toMatchObject({
      [`POST /mirror: \`${checked}\` can be another value`]: 'Killed',
      [`POST /mirror: \`${unchecked}\` can be another value`]: 'Survived',
    });
  });
});

describe('an honest score', () => {
  it('gives a volatile value only shape mutants, and shows no secret', async () => {
    const { project, output } = await mutate(`
      tests:
        - { name: a, request: POST /login, json: { user: ann, password: correct-horse } }
        - { name: b, request: POST /mirror, json: { token: 0a1b2c3d-0000-4000-8000-123456789abc, link: /reset/0a1b2c3d-0000-4000-8000-123456789abc } }
    `);
    expect(effects(project).filter((effect) => effect.startsWith('`data.ticket`'))).toHaveLength(3);
    for (const text of [output, project.read('reports/mutation.json'), project.read('reports/mutation.html')])
      expect(text).not.toMatch(/0a1b2c3d|correct-horse/);
  });

  it('asks the app where a mutant changes a later request', async () => {
    const suite = (last) => `
      tests:
        - name: a
          steps:
            - { request: GET /notes/1, capture: { id: id } }
            - { request: 'GET /echo/{{id}}' }
            - ${last}
    `;
    const mutant = 'GET /notes/{id}: `id` can be another number';
    const loose = await mutate(
      suite(
        "{ expect: { db: { sql: 'SELECT count(*) AS n FROM note WHERE id = {{id}}', rows: [{ n: 1 }] } } }",
      ),
    );
    expect(statusesOf(loose.project)[mutant]).toBe('Survived');
    const tight = await mutate(
      suite(
        "{ expect: { db: { sql: 'SELECT title FROM note WHERE id = {{id}}', rows: [{ title: Note 1 }] } } }",
      ),
    );
    expect(statusesOf(tight.project)[mutant]).toBe('Killed');
  });

  it('is neither raised nor stalled by `eventually`, `db` and known bugs', async () => {
    const { project } = await mutate(`
      isolation: suite
      tests:
        - name: later
          steps:
            - { request: POST /later, expect: { status: 202 } }
            - request: GET /notes/4
              eventually: 10m
              expect: { contains: { title: late }, db: { sql: SELECT count(*) AS n FROM note, rows: [{ n: 4 }] } }
              capture: { note: '@id' }
            - { request: 'GET {{note}}', eventually: 10m, expect: { contains: { title: late } } }
        - { name: bug, bug: 1, request: GET /notes/1, expect: { json: {} } }
    `);
    expect(statusesOf(project)).toMatchObject({
      'GET /notes/{id}: `title` can be other text': 'Killed',
      'GET /notes/{id}: `@id` can be a link to something else': 'Killed',
      'GET /notes/{id}: `id` can be null': 'Survived',
    });
    expect(
      mutantsOf(project).filter(({ description }) => description.includes('the status can be 400')),
    ).toEqual([]);
  });

  it('names a kill by the contract, and lists what the team accepts as ignored', async () => {
    const schema = { type: 'object', required: ['id'] };
    const openapi = JSON.stringify({
      openapi: '3.1.0',
      paths: {
        '/notes/{note}': { get: { responses: { 200: { content: { 'application/json': { schema } } } } } },
      },
    });
    const ignore = [{ operation: 'get /notes/{id}', path: 'title', reason: 'free text' }];
    const { project } = await mutate(
      'tests: [{ name: a, request: GET /notes/1 }]',
      { openapi: 'api.json', mutate: { ignore } },
      { 'api.json': openapi },
    );
    const find = (effect) =>
      mutantsOf(project).find(({ description }) => description === `GET /notes/{note}: ${effect}`);
    expect(find('`id` can be missing')).toMatchObject({
      status: 'Killed',
      statusReason: 'noticed by the OpenAPI contract',
    });
    expect(find('the status can be 500')).toMatchObject({
      status: 'Killed',
      statusReason: 'noticed by the check at suites/a.yaml:1',
    });
    expect(find('`title` can be null')).toMatchObject({ status: 'Ignored', statusReason: 'free text' });
    expect(find('`id` can be null').status).toBe('Survived');
  });

  it.each([
    [{ reason: 'all' }, 'this would ignore every mutant'],
    [{ operator: 'nul', reason: 'x' }, 'did you mean `null`?'],
  ])('refuses to ignore %j', async (entry, message) => {
    const { code, stderr } = await mutate('tests: [{ name: a, request: GET /notes/1 }]', {
      mutate: { ignore: [entry] },
    });
    expect(stderr).toContain(message);
    expect(code).toBe(2);
  });
});

it('points each mutant at its value in the recorded response', async () => {
  const { project } = await mutate('tests: [{ name: a, request: GET /notes }]');
  const { source, mutants } = JSON.parse(project.read('reports/mutation.json')).files['notes/GET 200'];
  const textAt = (effect) => {
    const { start, end } = mutants.find(({ description }) => description.endsWith(effect)).location;
    return source.split('\n')[start.line - 1].slice(start.column - 1, end.column - 1);
  };
  expect([textAt('[*].title` can be null'), textAt('a wrong total'), textAt('status can be 500')]).toEqual([
    '"Note 1"',
    '3',
    '200',
  ]);
});
