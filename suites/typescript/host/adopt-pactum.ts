import Module, { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Attempt, NoResponse } from './attempt.js';
import { Misuse } from './channel.js';
import { checkEachApart, markNewParts, tossOfExpect } from './expectations.js';
import { followFuzzes, followSteps } from './flows.js';
import { hasKnownParts, type Internal, type Pactum, type Spec } from './pactum-internals.js';
import { createToss, identities, ownHeaderNames, send, tossOfRequest } from './sender.js';
import { guardSnapshots } from './snapshots.js';
import { here } from './stack.js';

type Load = (
  request: string,
  parent: { filename?: string | null } | undefined,
  ...rest: unknown[]
) => unknown;

const IN_PACTUM = /[\\/]pactum[\\/]src[\\/]/;

/** The `Spec` class of each copy. */
const adopted = new Set<unknown>();

const unknownPactum = (path: string): Misuse =>
  new Misuse(
    `the Pactum at ${path} is not built as Indenture expects, so its checks could go unseen: install pactum@3.9`,
  );

/** Takes over each copy of Pactum as it loads: ours, the project's, and that of any package between them. */
export function adoptEveryPactum(): void {
  const loader = Module as unknown as { _load: Load };
  const load = loader._load;
  const senders = new Set<string>();
  loader._load = (request, parent, ...rest) => {
    const from = parent?.filename ?? '';
    if (/^phinx?$/.test(request) && IN_PACTUM.test(from)) {
      senders.add(from);
      return send;
    }
    const loaded = load.call(Module, request, parent, ...rest);
    if (request === './models/Spec' && IN_PACTUM.test(from) && !adopted.has(loaded)) {
      adopted.add(loaded);
      const internal: Internal = createRequire(from);
      if (!senders.has(join(dirname(from), 'models/Tosser.js')) || !hasKnownParts(internal))
        throw unknownPactum(from);
      adopt(internal);
    }
    return loaded;
  };
}

/** The copy that the file itself would import, so that its handlers and stash reach the context's `spec`. */
export function pactumFor(file: string): Pactum {
  const ours = createRequire(import.meta.url);
  const path = ours.resolve('pactum', { paths: [file, fileURLToPath(import.meta.url)] });
  const pactum = ours(path) as Pactum;
  if (!adopted.has(pactum.spec().constructor)) throw unknownPactum(path);
  return pactum;
}

function adopt(internal: Internal): void {
  followSpecs(internal);
  followSteps(internal);
  followFuzzes(internal);
  guardSnapshots(internal);
  checkEachApart(internal('./models/expect'));
  aimAtStage(internal);
  limitWaiting(internal);
  // The report shows each exchange, with its secrets masked.
  internal('./helpers/utils').printReqAndRes = () => undefined;
  internal('./plugins/logger').error = () => undefined;
  const refuse = (what: string) => (): never => {
    throw new Misuse(
      `${what} needs Pactum's mock server, which has one port for all workers and listens on every interface: use the config's \`stubs\``,
    );
  };
  internal('./exports/mock').start = refuse('`mock.start`');
  internal('./models/Spec').prototype.useInteraction = refuse('`useInteraction`');
}

function aimAtStage(internal: Internal): void {
  const config = internal('./config');
  const processor = internal('./helpers/requestProcessor');
  const { process: prepare } = processor;
  // The test's own timeout takes the place of Pactum's three seconds.
  if (process.env.PACTUM_REQUEST_TIMEOUT === undefined) config.request.timeout = 0;
  processor.process = (request, ...rest) => {
    // A `setBaseUrl` from before would lead to the development server and its data.
    config.request.baseUrl = Attempt.running('a spec').baseUrl ?? '';
    // That address may have ended in a slash. The stage's does not.
    if (typeof request.url === 'string' && /^(?!http)\w/.test(request.url)) request.url = `/${request.url}`;
    if (!ownHeaderNames.has(request)) ownHeaderNames.set(request, Object.keys(request.headers ?? {}));
    return prepare.call(processor, request, ...rest);
  };
}

/** Where a failure is expected, or the responses are recorded ones, there is little or nothing to wait for. */
function limitWaiting(internal: Internal): void {
  const patience = (): number => Attempt.current?.patienceMs ?? Infinity;
  const helper = internal('./helpers/helper');
  const { sleep } = helper;
  helper.sleep = (ms) => (patience() === 0 ? Promise.resolve() : sleep(Math.min(ms, patience())));

  const tosser = internal('./models/Tosser').prototype;
  const { setResponse } = tosser;
  tosser.setResponse = function () {
    const { request } = this;
    const written = request.retryOptions;
    if (!written || patience() === Infinity) return setResponse.call(this);
    const [count, delay] = (['count', 'delay'] as const).map((name) =>
      typeof written[name] === 'number' ? written[name] : internal('./config').request.retry[name],
    ) as [number, number];
    // One is always left, which shows whether a write would be sent again.
    const affordable = 1 + Math.floor(patience() / Math.max(delay, 1));
    request.retryOptions = { ...written, count: Math.min(count, affordable) };
    return setResponse.call(this).finally(() => (request.retryOptions = written));
  };
}

function followSpecs(internal: Internal): void {
  const { prototype } = internal('./models/Spec');
  const origins = new WeakMap<Spec, Error>();
  const enlist = (spec: Spec, mark: Error): void => {
    // The clean-up of an `e2e` step is sent by a later test.
    if (!('spec' in spec)) Attempt.current?.unsent.set(spec, origins.get(spec) ?? mark);
  };

  // A spec counts from its request or its first expectation, so that a spare blank one is no fault.
  for (const name of Object.getOwnPropertyNames(prototype)) {
    const isExpectation = name.startsWith('expect');
    const method = prototype[name];
    if (
      !method ||
      (!isExpectation && !/^(get|head|patch|post|put|delete|options|trace|withPath)$/.test(name))
    )
      continue;
    prototype[name] = function (...given) {
      const [result, mark] = [method.apply(this, given), here()];
      if (!origins.has(this)) origins.set(this, mark);
      if (isExpectation) markNewParts(this._expect, mark);
      if (isExpectation || !Attempt.current?.isShared(this)) enlist(this, mark);
      return result;
    };
  }

  const runner = internal('./helpers/handler.runner');
  const { spec: runSpecHandler } = runner;
  runner.spec = (name, data, spec) => {
    Attempt.current?.adopt(spec);
    return runSpecHandler.call(runner, name, data, spec);
  };

  const tosser = internal('./models/Tosser').prototype;
  const { setResponse } = tosser;
  tosser.setResponse = async function () {
    const toss = tossOfExpect.get(this.spec._expect);
    if (toss) tossOfRequest.set(this.request, toss);
    const attempt = Attempt.running('a spec');
    if (this.request.retryOptions) attempt.retrying.add(this);
    await setResponse.call(this).finally(() => attempt.retrying.delete(this));
    if (toss?.refusal) throw toss.refusal;
    // The exchange has failed the test already, and Pactum would go on to read a body from the error.
    if (toss?.networkError && !toss.expectsError) throw new NoResponse(toss.networkError.message);
  };

  const { toss: original } = prototype;
  prototype.toss = function () {
    const mark = origins.get(this) ?? here();
    const run = async (): Promise<unknown> => {
      const attempt = Attempt.running('a spec');
      const toss = createToss(attempt.lineOf(mark), identities.get(this), this._expect.errors.length > 0);
      tossOfExpect.set(this._expect, toss);
      try {
        return await original.call(this);
      } catch (error) {
        attempt.hasFailed ||= error instanceof NoResponse;
        throw error;
      } finally {
        attempt.note(toss.number, toss.verdicts);
      }
    };
    Attempt.current?.unsent.delete(this);
    return Attempt.current?.track('this spec', mark, run) ?? run();
  };
}
