import { createRequire } from 'node:module';
import { constants, createContext, runInContext, type Context } from 'node:vm';
import {
  changedHeaders,
  effectsOf,
  type Effects,
  type ResponseChange,
  type Scopes,
  type ScriptResponse,
  type ScriptRun,
} from '../script-record.js';
import type { Fault } from '../thread/newman.js';
import type { Sandbox } from '../thread/sandbox.js';
import { ScriptGlobals } from './script-globals.js';

/** A script that pauses for the app has nothing to wait for here. */
const TIME_LAPSE = 1000;

/** Without `effects` where the script failed, or asked for what was not recorded. */
export interface Ending {
  failure: string | undefined;
  effects?: Effects | undefined;
}

interface SandboxModule {
  createContext(options: object, done: (fault: Error | null, sandbox: Sandbox) => void): void;
}

/** Runs recorded scripts in one sandbox, which takes a hundred times as long to start as a script to run. */
export class ScriptRunner {
  readonly globals: ScriptGlobals;
  readonly #sandbox: Sandbox;
  #count = 0;
  #failure: string | undefined;

  private constructor(sandbox: Sandbox, context: Context) {
    this.#sandbox = sandbox;
    this.globals = new ScriptGlobals(context);
    const fail = (fault: unknown): void => {
      this.#failure ??= (fault as Fault | null)?.message ?? 'the script failed';
    };
    // Not by the execution's id: a helper that an earlier script made reports under that script's.
    sandbox.on('execution.assertion', (_cursor, assertions) => {
      for (const { error } of assertions as { error?: Fault | null }[]) if (error) fail(error);
    });
    sandbox.on('execution.error', (_cursor, fault) => fail(fault));
    sandbox.on('error', fail);
    process.on('unhandledRejection', fail);
  }

  static start(): Promise<ScriptRunner> {
    // The very copy that Newman runs scripts in.
    const runtime = createRequire(createRequire(import.meta.url).resolve('newman')).resolve(
      'postman-runtime',
    );
    const module = createRequire(runtime)('postman-sandbox') as SandboxModule;
    const context = contextWithTimers();
    return new Promise((resolve, reject) =>
      module.createContext({ _sandbox: context, serializeLogs: true }, (fault, sandbox) =>
        fault ? reject(fault) : resolve(new ScriptRunner(sandbox, context)),
      ),
    );
  }

  async run(
    script: ScriptRun,
    variables: Scopes,
    changeOf: (exchange: number | undefined) => ResponseChange | undefined,
  ): Promise<Ending> {
    const { listen, source, options, exchange } = script;
    const sandbox = this.#sandbox;
    const id = String((this.#count += 1));
    const listened: string[] = [];
    const on = (event: string, listener: (...values: unknown[]) => void): void => {
      listened.push(`execution.${event}.${id}`);
      sandbox.on(`execution.${event}.${id}`, listener);
    };
    const unsent = [...script.sent];
    let hasSkipped = false;
    this.#failure = undefined;

    const effects = await new Promise<Effects | undefined>((resolve) => {
      const giveUp = (): void =>
        void setImmediate(() => {
          sandbox.dispatch(`execution.abort.${id}`);
          resolve(undefined);
        });
      on('cookies', giveUp);
      on('skipRequest', () => (hasSkipped = true));
      on('request', (_cursor, _id, number, request) => {
        const at = unsent.findIndex((sent) => sent.request === JSON.stringify(request));
        const [sent] = at === -1 ? [] : unsent.splice(at, 1);
        if (!sent) {
          giveUp();
          return;
        }
        const response = changed(sent.response, changeOf(sent.exchange));
        setImmediate(() =>
          sandbox.dispatch(`execution.response.${id}`, number, null, response, sent.history),
        );
      });
      const { response } = options.context;
      const context = {
        ...options.context,
        ...variables,
        ...(response && { response: changed(response, changeOf(exchange)) }),
      };
      sandbox.execute({ listen, script: { exec: source } }, { ...options, id, context }, (fault, result) => {
        if (fault) this.#failure ??= fault.message ?? 'the script failed';
        resolve(result && unsent.length === 0 ? effectsOf(result, hasSkipped) : undefined);
      });
    });
    for (const name of listened) sandbox.removeAllListeners(name);
    // Node tells of a rejection only once the turn is over.
    await new Promise(setImmediate);
    return { failure: this.#failure, effects };
  }
}

function changed(response: ScriptResponse, change: ResponseChange | undefined): object {
  if (!change) return response;
  const { code, status, base64: data } = change;
  const body = data !== undefined && { stream: { type: 'Base64', data } };
  return { ...response, code, status, header: changedHeaders(response.header ?? [], change), ...body };
}

/** A context of our own lets us see the scripts' globals. */
function contextWithTimers(): Context {
  const context = createContext(constants.DONT_CONTEXTIFY);
  const install = runInContext(
    '(timers) => { for (const [name, timer] of Object.entries(timers)) globalThis[name] = (a, b) => timer(a, b); }',
    context,
  ) as (timers: object) => void;
  install({
    setTimeout: (work: () => void, ms = 0) => setTimeout(work, ms / TIME_LAPSE),
    setInterval: (work: () => void, ms = 0) => setInterval(work, ms / TIME_LAPSE),
    ...{ setImmediate, clearTimeout, clearInterval, clearImmediate },
  });
  return context;
}
