import { durationShape } from './duration.js';
import { oneOrMany, shape, type ValueOf } from './shape.js';
import { stubShape } from './stub-shape.js';

const { about, anything, boolean, choice, either, list, map, nothing, number, object, template, text } =
  shape;

const command = text({ title: 'a shell command', pattern: '\\S' });
const scalar = either(template, number(), boolean);

export const isolationShape = about(
  'reset the database before each test, or once a suite',
  choice('test', 'suite'),
);

export const requestLineShape = about('a method and a path, such as GET /events', template);

/** A value, `null` to leave the header out, or a value for each method. */
export const headersShape = map(either(scalar, nothing, map(either(scalar, nothing))));
export type HeadersSetting = ValueOf<typeof headersShape>;

const appShape = object(
  {
    start: about('the shell command that starts the API on $PORT', command),
    ready: about(
      'a path that answers 2xx or 3xx once the app is up',
      text({ title: 'a path such as /health', pattern: '^/' }),
    ),
    timeout: about('how long the app may take to start', durationShape),
    env: about('more environment variables', map(scalar)),
    services: about('more processes of the same stage, each with a port of its own', map(command)),
  },
  ['start'],
);

const entityShape = object({
  table: text(),
  embedded: about('it has no table: its properties go where a fixture refers to it', boolean),
  columns: about('property: column, or table.column for a relation that another table holds', map(text())),
  types: about('property: Doctrine type', map(text())),
  defaults: about("what the entity's own code would have filled in", map(anything)),
  arguments: about('the property that each positional `__construct` argument sets', list(text())),
  ignore: about('properties that are not stored', list(text())),
});
export type EntitySetting = ValueOf<typeof entityShape>;

const databaseShape = object({
  schema: about('an SQL file that creates the tables', text()),
  migrate: about('a shell command that creates the tables', command),
  seed: about('a shell command that loads data, run once before the snapshot', command),
  reset: about('a shell command, run before each test, for a database that is not SQLite', command),
  verify: about("stop the run when the app writes somewhere else than the stage's database", boolean),
  entities: about('how entities map to tables, where the conventions guess wrong', map(entityShape)),
});

const identityShape = object(
  {
    request: requestLineShape,
    json: anything,
    form: map(anything),
    token: about('where the token is in the response; without it, the cookies are sent', text()),
    headers: headersShape,
    basic: object({ user: scalar, password: scalar }, ['user', 'password']),
    reuse: about('false logs in anew for each test, for tests that end their session', boolean),
  },
  [],
  { minProperties: 1 },
);
export type IdentitySetting = ValueOf<typeof identityShape>;

const ignoredMutantShape = object(
  {
    operation: about('a method and a path template, such as GET /events/{id}', text()),
    path: about('a place in the response, such as hydra:member[*].title', text()),
    operator: about('the kind of change', text()),
    reason: about('why no test needs to notice', text({ title: 'a reason', pattern: '\\S' })),
  },
  ['reason'],
);
export type IgnoredMutantSetting = ValueOf<typeof ignoredMutantShape>;

export const configShape = object({
  name: about('the name of the run in reports', text()),
  app: about('how to start the API', appShape),
  baseUrl: about('instead of `app`: the URL of an API that already runs', text()),
  database: databaseShape,
  fixtures: about('Alice files, by name or glob', oneOrMany(text())),
  providers: about('a module with your own formatters, constants and row hooks', text()),
  patterns: about('a module with your own pattern types and expanders', text()),
  steps: about('a module with your own Gherkin steps', text()),
  suites: about('suite files, by name or glob', oneOrMany(text())),
  isolation: isolationShape,
  timeout: about('how long a test may take', durationShape),
  headers: about('sent with every request', headersShape),
  stubs: about('stand-ins for the services that the app calls', map(stubShape)),
  openapi: about('the contract: a file, or a path on the app', text()),
  auth: about('who a test can be, with `as`', map(identityShape)),
  postman: object({
    environment: about('an exported Postman environment', text()),
    globals: about('exported Postman globals', text()),
    variables: about('more environment variables, which may hold placeholders', map(scalar)),
  }),
  mutate: object({
    source: about('the files that `mutate --source` changes; !glob leaves some out', oneOrMany(text())),
    build: about('a shell command that compiles the source, for an app that runs compiled files', command),
    ignore: about('response mutants that no test needs to notice', list(ignoredMutantShape)),
  }),
  insecure: about('accept any TLS certificate', boolean),
  report: object({
    title: text(),
    client: text(),
    logo: about('an SVG, PNG, JPEG, GIF or WebP file', text()),
    bodies: about('which tests keep their request and response bodies', choice('all', 'failed', 'none')),
  }),
  redact: about('more keys, headers and parameters whose values are secret', list(text())),
});
export type Settings = ValueOf<typeof configShape>;
