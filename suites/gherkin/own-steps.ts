import { once } from 'node:events';
import type { Config } from '../../core/config.js';
import { messageOf, UserError } from '../../core/errors.js';
import { stringifyJson, type Json } from '../../core/json.js';
import { LiteralText } from '../../core/template.js';
import { loadUserModule } from '../../core/user-module.js';
import { toJson, toPlain } from '../../matchers/plain-values.js';
import { jsonOf } from '../../matchers/response-body.js';
import type { Mistake } from '../../matchers/verdict.js';
import { literalHeaders } from '../steps/headers.js';
import { parseRequestLine } from '../steps/request-line.js';
import type { Action, Definition, WrittenStep } from './definition.js';
import { Phrase } from './phrase.js';
import type { Scenario } from './scenario.js';
import { fillJsonText, fillStepText, looksLikeJson } from './step-text.js';
import type { StepContext, StepResponse } from './step-types.js';

type StepFunction = (context: StepContext, ...values: unknown[]) => unknown;

/** Compiles a step that an own step asks for. */
export type CompileNested = (step: Omit<WrittenStep, 'arguments'>) => Promise<Action>;

/** The steps of the module that the config names under `steps`. */
export async function loadOwnSteps(config: Config, compileNested: CompileNested): Promise<Definition[]> {
  const module = await loadUserModule(config, 'steps');
  if (!module) return [];
  const { exported, mistake } = module;
  return Object.entries(exported).map(([phrase, run]): Definition => {
    if (typeof run !== 'function') throw mistake(`the step \`${phrase}\` must be a function`);
    try {
      new Phrase(phrase).match('');
    } catch (error) {
      throw mistake(messageOf(error));
    }
    return {
      phrases: [phrase],
      takes: 'anything',
      compile: (step) => (scenario) => runOwnStep(run as StepFunction, step, scenario, compileNested),
    };
  });
}

/** Unwinds an own step whose inner step or request has failed. The log already says why. */
class AlreadyFailed extends Error {}

async function runOwnStep(
  run: StepFunction,
  step: WrittenStep,
  scenario: Scenario,
  compileNested: CompileNested,
): Promise<void> {
  const { log, signal } = scenario.context;
  const calls: Promise<unknown>[] = [];
  const context = contextOf(step, scenario, compileNested, calls);
  const fill = (text: string): string => fillStepText(text, scenario.variables);
  const docString =
    step.docString &&
    (looksLikeJson(step.docString) ? fillJsonText(step.docString, scenario.variables) : fill(step.docString));
  const attached = docString ?? step.table?.map((row) => row.map(fill));
  const values = [
    ...step.arguments.map(({ text }) => fill(text)),
    ...(attached === undefined ? [] : [attached]),
  ];
  const finish = async (): Promise<void> => {
    await run(context, ...values);
    // A call that was not awaited must still count.
    for (const call of calls) await call;
  };
  const ended = new AbortController();
  try {
    await Promise.race([finish(), once(signal, 'abort', ended)]);
    if (!signal.aborted) scenario.conclude([]);
  } catch (error) {
    if (error instanceof UserError) throw error;
    if (error instanceof AlreadyFailed || log.hasFailed) return;
    scenario.conclude([{ path: '', message: messageOf(error) }]);
  } finally {
    ended.abort();
  }
}

function contextOf(
  outer: WrittenStep,
  scenario: Scenario,
  compileNested: CompileNested,
  calls: Promise<unknown>[],
): StepContext {
  const { log, captures } = scenario.context;
  const response = (): StepResponse => {
    const last = scenario.last.response;
    return {
      get status() {
        scenario.markStatusChecked();
        return last.status;
      },
      headers: { ...last.headers },
      text: last.body.text,
      json: structuredClone(toPlain(jsonOf(last))),
    };
  };
  const track = <Result>(work: () => Promise<void>, result: () => Result): Promise<Result> => {
    const call = work().then(() => {
      if (log.hasFailed) throw new AlreadyFailed();
      return result();
    });
    calls.push(call);
    call.catch(() => undefined);
    return call;
  };
  return {
    get response() {
      return response();
    },
    step: (text, argument) =>
      track(
        async () => {
          const [docString, table] = Array.isArray(argument) ? [undefined, argument] : [argument, undefined];
          await (
            await compileNested({ ...outer, text, docString, table })
          )(scenario);
        },
        () => undefined,
      ),
    send: (method, path, { json, headers = {} } = {}) =>
      track(async () => {
        const body = json === undefined ? undefined : new LiteralText(stringifyJson(asJson(json)));
        const line = parseRequestLine(new LiteralText(`${method} ${path}`));
        await scenario.send({
          ...line,
          body,
          contentType: 'application/json',
          headers: [literalHeaders(headers)],
        });
      }, response),
    value: (name) => structuredClone(toPlain(scenario.variables(name))),
    remember: (name, value) => void captures.set(name, asJson(value)),
  };
}

function asJson(value: unknown): Json {
  const mistakes: Mistake[] = [];
  const json = toJson(value, 'value', mistakes);
  if (json === undefined || mistakes[0])
    throw new UserError(`an own step gave a value that is not JSON: ${mistakes[0]?.message ?? 'undefined'}`);
  return json;
}
