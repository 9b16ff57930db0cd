import { expect, it } from 'vitest';
import { notesProject } from '../support/notes-project.js';

const doc = (text) => `\n"""\n${text}\n"""`;
const BODY = `{"yes":true,"no":false,"nothing":null,"zero":0,"empty":"","n":12,"price":"10.50","zip":"01234","rootId":7,
"text":"Öne\\ntwo \\"2\\"","list":[{"a":1,"b":2},3],"none":[],"nested":{"a":1,"b":"{{ limit }}"}}`;

/** Runs each step as a scenario on the same response, and gives those whose verdict is not the one in the list. */
async function wrongVerdicts(request, passing, failing, files = {}) {
  const steps = [...passing, ...failing];
  const scenarios = steps.map((step, index) => `Scenario: ${index}\n${request}\nThen ${step}\n`);
  const project = notesProject({ ...files, 'suites/a.feature': `Feature: steps\n${scenarios.join('\n')}` });
  const { stderr } = await project.run();
  expect(stderr).toBe('');
  const verdicts = project.verdicts();
  return steps.filter((_step, index) => verdicts[index] !== (index < passing.length ? 'passed' : 'failed'));
}
const mirroring = (body, type = 'application/json') =>
  `When I add "Content-Type" header equal to "${type}"\nAnd I send a POST request to "mirror" with body:${doc(body)}`;
const node = (rest) => `the JSON node ${rest}`;

it('node steps keep their meanings, without the quirks that let a wrong value pass', async () => {
  const passing = [
    ...[
      '"yes" should be equal to "true"',
      'yes should be equal to 1',
      '"no" should be equal to "false"',
      '"n" should be equal to "12.0"',
    ],
    ...[
      '"price" should be equal to 10.5',
      `"text" should be equal to 'Öne\\ntwo "2"'`,
      '"text" should contain "TWO \\"2\\""',
    ],
    ...[
      '"root.rootId" should be equal to 7',
      '"rootId" should be equal to the number 7',
      '"nested->a" should exist',
      '"nothing" should exist',
    ],
    ...[
      '"gone.deeper" should not exist',
      '"nothing" should be null',
      '"no" should not be null',
      '"yes" should be true',
      '"no" should be false',
    ],
    ...[
      '"list" should have 2 elements',
      '"nested" should have 2 element',
      "'' should have 13 elements",
      '"text" should match "/^ö/iu"',
    ],
    ...[
      '"text" should not contain "three"',
      '"zip" should be equal to the string "01234"',
      '"price" should be a number',
    ],
    ...[
      '"none" should be an empty array',
      '"zip" should not be an empty string',
      '"nested" should be sorted',
    ],
    ...['"nested.b" should be equal to "{{ limit }}"', '"list[1]" should be equal to {{fixtures.note_3.id}}'],
    `"list" should contain:${doc('{"b":2,"a":1}')}`,
    `"list[0]" should be equal to:${doc('{"b":"2","a":{{fixtures.note_1.id}}}')}`,
  ].map(node);
  const failing = [
    ...[
      '"yes" should be equal to "false"',
      '"yes" should be equal to "anything"',
      '"nothing" should be equal to ""',
      '"nothing" should be equal to 0',
    ],
    ...[
      '"zero" should be equal to ""',
      '"zip" should be equal to 1234',
      '"n" should be equal to the string "12"',
      '"price" should be equal to the number 10.5',
    ],
    ...[
      '"gone" should not be null',
      '"gone" should not contain "x"',
      '"list" should not contain "x"',
      '"nothing" should not exist',
      '"gone" should be null',
    ],
    ...[
      '"zero" should be false',
      '"n" should have 1 element',
      '"list" should have 1 element',
      '"text" should match "/^two/"',
      '"text" should not contain "öne"',
    ],
    ...[
      '"text" should be a number',
      '"nested" should be an empty array',
      '"empty" should not be an empty string',
      '"root" should be sorted',
    ],
    `"list" should contain:${doc('{"a":1}')}`,
    `"price" should be equal to:${doc('10.5')}`,
  ].map(node);
  const tables = (value) =>
    ['be equal to', 'contain'].map(
      (wish) => `the JSON nodes should ${wish}:\n| n | 12 |\n| zip | ${value} |`,
    );
  passing.push(...tables('01234'), 'the JSON nodes should not contain:\n| zip | 9 |');
  failing.push(...tables('9'), 'the JSON nodes should not contain:\n| zip | 123 |');
  expect(await wrongVerdicts(mirroring(BODY), passing, failing)).toEqual([]);
});

it('document steps compare, match patterns and validate', async () => {
  const schema = (type) =>
    `{"$schema":"http://json-schema.org/draft-03/schema","required":true,"properties":{"${type}":{"type":"any","required":"true"}}}`;
  const files = {
    'suites/fits.json': '{"properties":{"tags":{"$ref":"parts/tags.json"}}}',
    'suites/parts/tags.json': '{"type":"array","items":{"type":["string",{"type":"null"}]}}',
    'swagger.json': '{"definitions":{"Note":{"required":["id"]},"Other":{"required":["name"]}}}',
  };
  const passing = [
    `the JSON should be equal to:${doc('{"tags":["a","b"],"id":"1"}')}`,
    `the JSON should be a superset of:${doc('{"tags":["a"]}')}`,
    `the JSON should match pattern:${doc('{"id": @integer@, "tags": ["a", @...@]}')}`,
    `only the following properties should exist:${doc('id\ntags')}`,
    'the following properties should exist:\n| tags[1] |',
    `the JSON should be valid according to this schema:${doc(schema('id'))}`,
    `the JSON should be invalid according to this schema:${doc(schema('name'))}`,
    'the JSON should be valid according to the schema "fits.json"',
    'the JSON should be valid according to swagger "swagger.json" dump schema "Note"',
    'the JSON should not be valid according to swagger "swagger.json" dump schema "Other"',
    'the JSON should be valid according to the JSON HAL schema',
    'the JSON should be sorted',
  ];
  const failing = [
    `the JSON should be equal to:${doc('{"id":1}')}`,
    `the JSON should be equal to:${doc('{"id":"@integer@","tags":["a","b"]}')}`,
    `the JSON should be a superset of:${doc('{"tags":["b"]}')}`,
    `the JSON should match pattern:${doc('{"id": @string@, "@*@": "@*@"}')}`,
    'only the following properties should exist:\n| id |',
    `the following properties should exist:${doc('name')}`,
    `the JSON should be valid according to this schema:${doc(schema('name'))}`,
    'the JSON should be invalid according to the schema "fits.json"',
    'the JSON should be valid according to swagger "swagger.json" dump schema "Other"',
    'the JSON should be valid according to the JSON API schema',
  ];
  expect(await wrongVerdicts(mirroring('{"id":1,"tags":["a","b"]}'), passing, failing, files)).toEqual([]);
});

it('the JSON:API and HAL schemas tell their documents from broken ones', async () => {
  const on = (body, format) =>
    `${mirroring(body).replace('When ', '')}\nAnd the JSON should be valid according to the JSON ${format} schema`;
  const passing = [
    on(
      '{"data":[{"type":"a","id":"1","relationships":{"b":{"data":null}}}],"links":{"self":"/a","next":null}}',
      'API',
    ),
    on('{"errors":[{"detail":"no"}]}', 'API'),
    on('{"_links":{"self":{"href":"/a"},"item":[{"href":"/b"}]},"_embedded":{"item":[{"n":1}]}}', 'HAL'),
  ];
  const failing = [
    on('{"data":{"type":"a","id":1}}', 'API'),
    on('{"data":null,"errors":[]}', 'API'),
    on('{"_embedded":{"a":{"_links":{"self":"/a"}}}}', 'HAL'),
  ];
  expect(await wrongVerdicts('', passing, failing)).toEqual([]);
});

it('header and text steps work, and no negated step passes on a broken body', async () => {
  const header = (rest) => `the header ${rest}`;
  const passing = [
    ...[
      '"content-type" should be equal to "TEXT/html; charset=utf-8"',
      '"Content-Type" should contain "html"',
      '"Content-Type" should not contain "json"',
    ].map(header),
    ...[
      '"Content-Type" should match "@^text/@"',
      '"Content-Type" should not match "/json/"',
      '"Content-Type" should not be equal to "x"',
      '"X-No" should not exist',
    ].map(header),
    ...[
      'status code should be 200',
      'status code should not be 404',
      'should be encoded in "UTF-8"',
      'should contain "<B>"',
      'should not contain "goodbye"',
    ].map((rest) => `the response ${rest}`),
    ...[
      'the response should be in XML',
      'the response should not be in JSON',
      'print last JSON response',
      'I should see "hello & welcome"',
    ],
    ...[
      'I should not see "<b>"',
      'I should see text matching "/^Hello/"',
      `the response should be equal to${doc('<p>Hello &amp;   <b>welcome</b></p>')}`,
    ],
  ];
  const failing = [
    ...[
      '"Content-Type" should be equal to "text/html"',
      '"Content-Type" should not exist',
      '"X-No" should not contain "x"',
      '"X-No" should not match "/x/"',
      '"X-No" should exist',
    ].map(header),
    ...[
      'status code should be 201',
      'status code should not be 200',
      'should be encoded in "latin1"',
      'should be empty',
      'should be in JSON',
      'should expire in the future',
    ].map((rest) => `the response ${rest}`),
    ...[
      node('"a" should not exist'),
      node('"a" should not be null'),
      `the JSON should be invalid according to this schema:${doc('{"type":"object"}')}`,
    ],
    ...['I should see "goodbye"', `the response should be equal to:${doc('Hello')}`],
    'I am on "/error"\nThen the response should not contain "password"',
    'I am on "/error"\nThen the response status code should not be 200',
    'I am on "/error"\nAnd I am on "/health"\nThen the response status code should be 200',
  ];
  passing.push('I am on "/error"\nThen the response status code should be 500');
  expect(
    await wrongVerdicts(
      mirroring('<p>Hello &amp;   <b>welcome</b></p>', 'text/html; charset=UTF-8'),
      passing,
      failing,
    ),
  ).toEqual([]);
});
