import {
  declarations,
  type Describe,
  type Hook,
  type TestFunction,
} from './suites/typescript/declarations.js';

export type { StepContext, StepResponse, Steps } from './suites/gherkin/step-types.js';
export type { DescribeOptions, SuiteOptions, TestOptions } from './suites/typescript/declarations.js';
export type {
  CallPattern,
  Database,
  Fixture,
  Fixtures,
  Stub,
  StubCall,
  StubReply,
  Stubs,
  TestContext,
} from './suites/typescript/test-context.js';

function only(): never {
  throw new Error('`.only` would hide the other tests if it were committed: use --grep, or name FILE:LINE');
}

/**
 * Declares a test.
 * @example test('shows an event', async ({ spec }) => { await spec().get('/events/1').expectStatus(200); });
 */
export const test: TestFunction = Object.assign((...given: unknown[]) => declarations().test({}, given), {
  skip: (...given: unknown[]) => declarations().test({ skip: true }, given),
  bug: (id: unknown, ...given: unknown[]) => declarations().test({ bug: id ?? null }, given),
  only,
  configure: (options: unknown) => declarations().configure(options),
});

/**
 * Groups tests: they share its name, its options and its hooks.
 * @example describe('sales', { tags: ['slow'] }, () => { test('…', …); });
 */
export const describe: Describe = Object.assign((...given: unknown[]) => declarations().describe({}, given), {
  skip: (...given: unknown[]) => declarations().describe({ skip: true }, given),
  only,
});

/**
 * Runs before the first test of its file or group after each reset.
 * @example beforeAll(async ({ as }) => { await as('admin').post('/events').withJson(event); });
 */
export const beforeAll: Hook = (body) => declarations().hook('beforeAll', body);

/**
 * Runs after the last test of its file or group before each reset.
 * @example afterAll(() => rm(downloads, { recursive: true }));
 */
export const afterAll: Hook = (body) => declarations().hook('afterAll', body);

/**
 * Runs before each test of its file or group.
 * @example beforeEach(({ stubs }) => stubs.payments.reply({ status: 402 }));
 */
export const beforeEach: Hook = (body) => declarations().hook('beforeEach', body);

/**
 * Runs after each test of its file or group, also one that failed.
 * @example afterEach(({ stubs }) => stubs.mail.expectCalls([]));
 */
export const afterEach: Hook = (body) => declarations().hook('afterEach', body);
