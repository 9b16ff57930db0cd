import { looseObject, openObject } from '../../core/json-document.js';
import { entryShape, headersShape, requestShape } from '../../core/postman-shapes.js';
import { shape, type ValueOf } from '../../core/shape.js';

const { anything, boolean, either, integer, list, number, text } = shape;

const amount = number({ minimum: 0, maximum: Number.MAX_SAFE_INTEGER });
const label = either(text(), number());
const error = either(
  looseObject({ name: anything, message: anything, code: anything, test: anything }),
  text(),
);
const cursor = looseObject({ ref: text(), iteration: amount, cycles: amount, scriptId: text() });
const item = looseObject({ id: label, name: label });
const scriptResults = list(looseObject({ error }));

const response = looseObject({
  code: integer({ minimum: 0, maximum: 999 }),
  status: text(),
  header: headersShape,
  // One number for each byte: too many to check one by one.
  stream: looseObject({ data: { type: 'array' } }),
  body: text(),
  responseTime: amount,
  responseSize: amount,
});

const execution = looseObject({
  cursor,
  item,
  request: requestShape,
  response,
  requestError: error,
  assertions: list(looseObject({ assertion: anything, skipped: boolean, error })),
  prerequestScript: scriptResults,
  testScript: scriptResults,
});

const failure = looseObject({ error, at: text(), source: item, cursor });
const tally = looseObject({ total: amount, pending: amount, failed: amount });
const variables = looseObject({ values: list(entryShape) });

export const newmanShape = openObject(
  {
    collection: anything,
    environment: either(variables, shape.nothing),
    globals: either(variables, shape.nothing),
    run: looseObject({
      stats: looseObject({ iterations: tally, items: tally, assertions: tally }),
      timings: looseObject({ started: amount, completed: amount }),
      executions: list(execution),
      failures: list(failure),
      error,
    }),
  },
  ['collection', 'run'],
);

export type NewmanRun = ValueOf<typeof newmanShape>['run'];
export type NewmanExecution = ValueOf<typeof execution>;
export type NewmanResponse = ValueOf<typeof response>;
export type NewmanFailure = ValueOf<typeof failure>;
export type NewmanError = ValueOf<typeof error>;
