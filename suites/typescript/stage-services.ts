import { setTimeout as sleep } from 'node:timers/promises';
import { durationShape, formatDuration, millisecondsOf } from '../../core/duration.js';
import { throwIfAny, UserError } from '../../core/errors.js';
import type { Exchange } from '../../core/exchange.js';
import { parseJson, stringifyJson, type Json } from '../../core/json.js';
import { formatPath } from '../../core/path.js';
import { shape } from '../../core/shape.js';
import { expectedCallsShape, repliesShape } from '../../core/stub-shape.js';
import { compileExpectation, responseFields, type Expectation } from '../../matchers/expectation.js';
import { bytesOf } from '../http/decode-body.js';
import { isAnswered } from '../http/transport.js';
import type { Project } from '../project.js';
import { RedirectRefused, Visit } from '../steps/visit.js';
import { CallsCheck } from '../stubs/calls-check.js';
import { compileReplies } from '../stubs/replies.js';
import type { TestContext } from '../test.js';
import type { Journal, Sending } from './journal.js';
import type { JsonText, LineVerdict, Services, SpecRequest, SpecResponse } from './protocol.js';
import { outgoingRequest } from './spec-request.js';
import { checked, type WrittenValues } from './written-values.js';

/** A string, a quoted name, a comment, or a parameter. */
const SQL_PIECE = /'[^']*'|"[^"]*"|`[^`]*`|--[^\n]*|\/\*[^]*?\*\/|\?/g;

const waitingShape = shape.object({ eventually: durationShape });

/** Does for one test what its code asks for, all of it through the `Stage`. */
export class StageServices implements Services {
  readonly #context: TestContext;
  readonly #project: Project;
  readonly #values: WrittenValues;
  readonly #journal: Journal;
  readonly #visits = new Map<string, Promise<Visit>>();

  constructor(context: TestContext, project: Project, values: WrittenValues, journal: Journal) {
    this.#context = context;
    this.#project = project;
    this.#values = values;
    this.#journal = journal;
  }

  async send(written: SpecRequest): Promise<SpecResponse> {
    const { spec, line, expectsError } = written;
    const sending: Sending = { line, expectsError, exchanges: [] };
    this.#journal.sendings.set(spec, sending);
    const exchange = await this.#exchange(written, sending);
    sending.exchanges.push((sending.main = exchange));
    const { response, error } = exchange;
    const durationMs = Math.round(sending.exchanges.reduce((sum, hop) => sum + hop.durationMs, 0));
    return { response, error, durationMs, base64: response && bytesOf(response.body)?.toString('base64') };
  }

  async judge({ spec, name, expected }: Parameters<Services['judge']>[0]): Promise<LineVerdict[]> {
    const { stage, signal } = this.#context;
    const sending = this.#journal.sendings.get(spec);
    if (!sending?.main || !isAnswered(sending.main))
      throw new UserError(`\`${name}\` needs a response that came in this test`);
    const expectation = await this.#expectation(name, expected);
    const verdicts = expectation.judge(sending.main, stage.variables);
    const walk =
      verdicts.every(({ failures }) => failures.length === 0) && expectation.walk?.(stage.variables);
    if (!walk) return verdicts;
    for (let url = walk.add(sending.main); url !== undefined;) {
      const page = await stage.send({ method: 'GET', url, headers: sending.main.request.headers }, signal);
      sending.exchanges.push(page);
      if (!isAnswered(page)) return verdicts;
      url = walk.add(page);
    }
    return [...verdicts, ...walk.verdicts()];
  }

  async expectCalls({
    name,
    expected,
    options,
  }: Parameters<Services['expectCalls']>[0]): Promise<LineVerdict[]> {
    const { stage, signal, patienceMs = Infinity } = this.#context;
    const check = this.#values.compile(
      `stubs.${name}.expectCalls`,
      expected,
      expectedCallsShape,
      (calls, context) => new CallsCheck(name, calls, context),
    );
    const { eventually } = checked('options', options, waitingShape);
    const deadline =
      performance.now() + (eventually === undefined ? 0 : Math.min(millisecondsOf(eventually), patienceMs));
    for (;;) {
      const verdict = check.judge(stage, stage.variables);
      if (verdict.failures.length === 0 || performance.now() >= deadline || signal.aborted) return [verdict];
      await sleep(10);
    }
  }

  fixture({ name }: { name: string }): JsonText {
    return stringifyJson(this.#context.stage.fixture(name));
  }

  query({ sql, parameters }: Parameters<Services['query']>[0]): JsonText {
    const values = parseJson(parameters) as Json[];
    let count = 0;
    const bound = sql.replace(SQL_PIECE, (piece) => (piece === '?' ? `@p${count++} ` : piece));
    if (count !== values.length)
      throw new UserError(`the query has ${count} \`?\`, and was given ${values.length} parameters`);
    return stringifyJson(this.#context.stage.query(bound, values));
  }

  reply({ name, replies }: Parameters<Services['reply']>[0]): null {
    const { stubs, variables } = this.#context.stage;
    stubs.reply(
      name,
      this.#values.compile(`stubs.${name}.reply`, replies, repliesShape, compileReplies)(variables),
    );
    return null;
  }

  calls({ name }: { name: string }): JsonText {
    return stringifyJson([...this.#context.stage.stubs.calls(name)]);
  }

  async #exchange(written: SpecRequest, sending: Sending): Promise<Exchange> {
    const { stage, signal } = this.#context;
    const { timeoutMs, redirects } = written;
    const known = written.as === undefined ? undefined : await this.#visitOf(written.as);
    const timeout = timeoutMs === undefined ? undefined : AbortSignal.timeout(timeoutMs);
    const until = timeout ? AbortSignal.any([signal, timeout]) : signal;
    // Pactum keeps no cookies, so only an identity does.
    const visit = known?.until(until) ?? (await Visit.begin(stage, undefined, until));
    const request = outgoingRequest(
      written,
      stage,
      this.#project.config.settings.headers ?? {},
      visit.identity,
    );
    const onHop = (hop: Exchange): void => {
      if (sending.exchanges.push(hop) > (redirects === true ? Infinity : Number(redirects)))
        throw new RedirectRefused('it was redirected more often than `withFollowRedirects` allows');
    };
    try {
      const exchange = await (Number(redirects) > 0 ? visit.follow(request, onHop) : visit.send(request));
      if (!timeout?.aborted || exchange.response) return exchange;
      return {
        ...exchange,
        error: `no response came within the request timeout of ${formatDuration(timeoutMs ?? 0)}`,
      };
    } catch (error) {
      const last = sending.exchanges.at(-1);
      if (!(error instanceof RedirectRefused) || !last) throw error;
      return { request: last.request, error: error.message, durationMs: 0 };
    }
  }

  #visitOf(identity: string): Promise<Visit> {
    const { stage, signal } = this.#context;
    const visit = this.#visits.get(identity) ?? Visit.begin(stage, identity, signal);
    this.#visits.set(identity, visit);
    return visit;
  }

  #expectation(name: string, expected: JsonText): Promise<Expectation> {
    const key = name === 'hydra' || name === 'violations' || name === 'contains' ? name : 'json';
    return this.#values.compile<unknown, Promise<Expectation>>(
      name,
      expected,
      responseFields[key],
      async (value, context) => {
        const mistakes: UserError[] = [];
        const report: typeof context.report = ({ path, message, fix }) =>
          void mistakes.push(new UserError(`${formatPath([name, ...path.slice(1)])}: ${message}`, { fix }));
        const expectation = await compileExpectation({ [key]: value }, { ...context, report });
        throwIfAny(mistakes);
        return expectation;
      },
    );
  }
}
