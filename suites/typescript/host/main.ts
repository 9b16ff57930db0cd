// The process in which users' test files run. Each worker has its own, so Pactum's global state is never shared.
import { realpathSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { register as registerCommonJs } from 'tsx/cjs/api';
import { register as registerModules } from 'tsx/esm/api';
import { afterAll, afterEach, beforeAll, beforeEach, describe, test } from '../../../index.js';
import { DECLARATIONS } from '../declarations.js';
import type { Order, Outcome, ToHost } from '../protocol.js';
import { adoptEveryPactum, pactumFor } from './adopt-pactum.js';
import { Attempt } from './attempt.js';
import { deliver, leave, tell } from './channel.js';
import { createContext } from './context.js';
import type { Pactum } from './pactum-internals.js';
import { Registry } from './registry.js';
import { runTest } from './run-test.js';
import { here, problemOf } from './stack.js';

const registry = new Registry();
/** By the name that the worker has for a file. Stacks give its real path. */
const loaded = new Map<string, { path: string; pactum: Pactum }>();

async function load(file: string): Promise<Outcome> {
  const path = realpathSync(file);
  const attempt = (Attempt.current = new Attempt(path));
  try {
    loaded.set(file, { path, pactum: pactumFor(path) });
    const listing = await registry.collect(path, () => import(pathToFileURL(path).href));
    const [mark] = attempt.unsent.values();
    if (!mark) return { listing };
    const message = 'this spec is outside a test, so it would never be sent: put it in a test, and await it';
    return { problem: { ...problemOf(mark, path), message } };
  } catch (error) {
    return { problem: problemOf(error, path) };
  } finally {
    // So that a promise that the file left rejected is laid at its door.
    await new Promise(setImmediate);
  }
}

async function run(order: Extract<Order, { type: 'run' }>): Promise<Outcome> {
  const file = loaded.get(order.file);
  const registered = file && registry.testsByFile.get(file.path)?.[order.index];
  if (!registered) throw new Error(`test ${order.index} of ${order.file} is not loaded`);
  const attempt = (Attempt.current = new Attempt(file.path, order.baseUrl, order.patienceMs, registered));
  await runTest(registered, order, attempt, createContext(file.pactum));
  return { isSpoiled: !(await attempt.settle()) };
}

async function obey(order: Order): Promise<void> {
  const outcome = await (order.type === 'load' ? load(order.file) : run(order));
  Attempt.current = undefined;
  tell({ type: 'outcome', outcome });
}

function report(thrown: unknown, prefix: string): void {
  if (Attempt.current) Attempt.current.fail(thrown, true, prefix);
  else tell({ type: 'problem', problem: problemOf(thrown, undefined, prefix), isSetUp: true });
}

function watchOverUsersCode(): void {
  process.on('unhandledRejection', (reason) => report(reason, 'a promise was rejected and never awaited: '));
  process.on('uncaughtException', (error) => {
    report(error, 'an error was thrown outside the flow of the test: ');
    // The test may now wait for ever.
    tell({ type: 'outcome', outcome: { isSpoiled: true } });
  });
  process.on('exit', (code) => {
    const problem = {
      ...problemOf(here(), Attempt.current?.file),
      message: `process.exit(${code}) was called`,
    };
    tell({ type: 'problem', problem, isSetUp: true });
  });
  for (const stream of [process.stdout, process.stderr]) {
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      tell({ type: 'printed', text: Buffer.from(chunk).toString() });
      const done = rest.at(-1);
      if (typeof done === 'function') process.nextTick(done);
      return true;
    };
  }
}

/** Tests that were written for Mocha or Jest import none of these. */
function offerGlobals(): void {
  Object.assign(globalThis, {
    [DECLARATIONS]: registry,
    ...{
      test,
      it: test,
      describe,
      beforeAll,
      afterAll,
      beforeEach,
      afterEach,
      before: beforeAll,
      after: afterAll,
    },
  });
}

Error.stackTraceLimit = 40;
process.setSourceMapsEnabled(true);
registerCommonJs();
registerModules();
adoptEveryPactum();
offerGlobals();
watchOverUsersCode();
process.on('disconnect', leave).on('message', (message: ToHost) => {
  if (message.type === 'ping') tell({ type: 'pong' });
  else if (message.type === 'answer') deliver(message.id, message);
  else void obey(message);
});
tell({ type: 'ready' });
