import type { Failure } from '../../../core/results.js';

/** One expectation as Pactum keeps it. Which keys it has depends on its kind. */
export interface Item {
  key?: string;
  path?: string;
  handler?: unknown;
  data?: unknown;
}

export interface Kind {
  /** Of Pactum's `Expect`. */
  field: string;
  subject: Failure['subject'];
  /** It names no expected value, which could be a secret. */
  describe(item: Item): string;
  /** For a list that Pactum judges as one. */
  isWhole?: boolean;
}

const header = (field: string, phrase: string): Kind => ({
  field,
  subject: 'headers',
  describe: ({ key = '' }) => `The ${key} header ${phrase}`,
});

const body = (field: string, phrase: string): Kind => ({
  field,
  subject: 'body',
  describe: () => `The body ${phrase}`,
});

const json = (field: string, atPath: string, phrase: string): Kind[] => [
  body(field, phrase),
  { field: atPath, subject: 'body', describe: ({ path = '' }) => `\`${path}\` ${phrase}` },
];

export const HANDLERS: Kind = {
  field: 'customExpectHandlers',
  subject: undefined,
  describe: ({ handler }) => {
    const name = typeof handler === 'function' ? handler.name : String(handler);
    return name === '' ? "The test's own check holds" : `The check \`${name}\` holds`;
  },
};

export const KINDS: Kind[] = [
  {
    field: 'statusCode',
    subject: 'status',
    describe: (status) => `The status is ${JSON.stringify(status)}`,
    isWhole: true,
  },
  header('headers', 'is as expected'),
  header('headerContains', 'contains the expected text'),
  { field: 'cookies', subject: 'headers', describe: () => 'Exactly the expected cookies are set' },
  { field: 'cookiesLike', subject: 'headers', describe: () => 'The expected cookies are set' },
  { ...body('body', 'is exactly as expected'), isWhole: true },
  body('bodyContains', 'contains the expected text'),
  ...json('json', 'jsonQuery', 'has exactly the expected content'),
  ...json('jsonLike', 'jsonQueryLike', 'contains the expected values'),
  ...json('jsonSchema', 'jsonSchemaQuery', 'fits the schema'),
  ...json('jsonMatch', 'jsonMatchQuery', 'fits the matchers'),
  ...json('jsonMatchStrict', 'jsonMatchStrictQuery', 'fits the matchers, with no other keys'),
  ...json('jsonLength', 'jsonLengthQuery', 'has the expected length'),
  { ...body('jsonSnapshots', 'is as in its snapshot'), isWhole: true },
  {
    field: 'responseTime',
    subject: 'time',
    describe: (ms) => `The response comes within ${JSON.stringify(ms)} ms`,
    isWhole: true,
  },
  { field: 'errors', subject: 'request', describe: () => 'The request fails as expected' },
  HANDLERS,
];
