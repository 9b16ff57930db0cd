import { headersShape, isolationShape, requestLineShape } from '../../core/config-shape.js';
import { durationShape } from '../../core/duration.js';
import { oneOrMany, shape, type ValueOf } from '../../core/shape.js';
import { expectedCallsShape, repliesShape } from '../../core/stub-shape.js';
import { responseFields } from '../../matchers/expectation-shape.js';

const { about, anything, boolean, either, integer, list, map, nothing, number, object, template, text } =
  shape;

const scalar = either(template, number(), boolean);
const label = either(text({ title: 'text that is not empty', pattern: '\\S' }), number());
const identity = about("an identity of the config's `auth`, or null for nobody", either(text(), nothing));

const eventsShape = list(
  object({ event: anything, id: anything, data: anything, contains: anything }, [], { minProperties: 1 }),
  { minItems: 1 },
);

const expectShape = object({
  ...responseFields,
  db: about(
    "queries on the stage's database, and their rows",
    oneOrMany(
      object({ sql: about('a query', template), rows: about('a pattern for the list of rows', anything) }, [
        'sql',
        'rows',
      ]),
    ),
  ),
  stubs: about('the calls that each stub has received', map(expectedCallsShape, { minProperties: 1 })),
  events: about(
    'server-sent events that must come, in order',
    either(
      eventsShape,
      object(
        {
          from: about("a stream to open before the step's request", template),
          headers: headersShape,
          within: durationShape,
          receive: about('the events, in order', eventsShape),
        },
        ['receive'],
      ),
    ),
  ),
});
export type ExpectSetting = ValueOf<typeof expectShape>;

const uploadShape = object(
  {
    file: about('a file beside the suite', text()),
    type: text(),
    content: about('text to send under that name, instead of reading the file', text()),
  },
  ['file'],
);

const stepFields = {
  request: requestLineShape,
  as: identity,
  headers: headersShape,
  query: map(anything),
  json: anything,
  form: map(anything),
  multipart: map(either(scalar, uploadShape, list(either(scalar, uploadShape)))),
  body: about('raw text', template),
  graphql: object(
    { query: about('the query or mutation', template), variables: map(anything), operationName: template },
    ['query'],
  ),
  stubs: about('what each stub replies from now on', map(repliesShape)),
  followRedirects: boolean,
  needsLogin: about('a 401 or 403 that `status` does not name is a broken set-up', boolean),
  eventually: about('how long to repeat the step until its expectations hold', durationShape),
  expect: expectShape,
  capture: about(
    'name: a path into the body, or a header',
    map(either(text(), object({ header: text() }, ['header']))),
  ),
};
export const STEP_KEYS = Object.keys(stepFields) as (keyof typeof stepFields)[];

const stepShape = object(stepFields);
export type StepSetting = ValueOf<typeof stepShape>;

/** What a suite can say for all of its tests. */
export const sharedFields = {
  tags: oneOrMany(label),
  skip: about('true, or the reason', either(boolean, text())),
  timeout: durationShape,
  contract: about('false for requests that break the OpenAPI contract on purpose', boolean),
};

export const bugShape = about(
  'the id of a known bug: the test is expected to fail',
  either(text({ pattern: '\\S', title: 'an id' }), integer()),
);

const testShape = object(
  {
    name: about('what the test shows', label),
    ...sharedFields,
    bug: bugShape,
    examples: about('maps of values: one test for each', list(map(anything), { minItems: 1 })),
    steps: list(stepShape, { minItems: 1 }),
    ...stepFields,
  },
  ['name'],
);
export type TestSetting = ValueOf<typeof testShape>;

export const suiteShape = object(
  {
    suite: about("the suite's name", label),
    fixtures: about("Alice files that replace the config's", oneOrMany(text())),
    isolation: isolationShape,
    as: identity,
    headers: headersShape,
    ...sharedFields,
    tests: about('the list of tests', list(testShape)),
  },
  ['tests'],
);
export type SuiteSetting = ValueOf<typeof suiteShape>;
