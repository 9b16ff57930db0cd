import type { HookKind } from '../declarations.js';
import type { Order } from '../protocol.js';
import type { TestContext } from '../test-context.js';
import type { Attempt } from './attempt.js';
import type { RegisteredTest, Scope } from './registry.js';

type RunOrder = Extract<Order, { type: 'run' }>;

/** The scopes whose `beforeAll` has run since the last reset, from the outside in. */
let entered: Scope[] = [];

/** Runs a test between its hooks. A reset undoes what `beforeAll` did, so it runs again after each one. */
export async function runTest(
  { scopes, body }: RegisteredTest,
  { isFresh, isLast }: RunOrder,
  attempt: Attempt,
  context: TestContext,
): Promise<void> {
  const runHooks = async (scope: Scope, wanted: HookKind): Promise<boolean> => {
    let isFine = true;
    for (const hook of scope.hooks.filter(({ kind }) => kind === wanted)) {
      try {
        await hook.body.call(undefined, context);
      } catch (error) {
        attempt.fail(error, true, `in ${wanted}: `);
        isFine = false;
        if (wanted.startsWith('before')) break;
      }
    }
    return isFine;
  };
  const leaveAllBut = async (kept: readonly Scope[]): Promise<void> => {
    for (const scope of entered.toReversed()) if (!kept.includes(scope)) await runHooks(scope, 'afterAll');
    entered = entered.filter((scope) => kept.includes(scope));
  };

  if (isFresh) entered = [];
  await leaveAllBut(scopes);
  let isReady = true;
  for (const scope of scopes) {
    if (!isReady || entered.includes(scope)) continue;
    isReady = await runHooks(scope, 'beforeAll');
    if (isReady) entered.push(scope);
    else await runHooks(scope, 'afterAll');
  }
  if (isReady) {
    for (const scope of scopes) isReady &&= await runHooks(scope, 'beforeEach');
    try {
      // A spec that is returned is thereby awaited.
      if (isReady) await body(context);
    } catch (error) {
      attempt.fail(error, false);
    }
    for (const scope of scopes.toReversed()) await runHooks(scope, 'afterEach');
  }
  if (isLast) await leaveAllBut([]);
}
