import type { HeadersSetting } from '../../core/config-shape.js';
import type { Config } from '../../core/config.js';
import { UserError } from '../../core/errors.js';
import type { Variables } from '../../core/template.js';
import type { Answered } from '../../matchers/checks/check.js';
import type { Verdict } from '../../matchers/verdict.js';
import { isAnswered } from '../http/transport.js';
import { withLocals } from '../stage/variables.js';
import type { RequestPlan } from '../steps/build-request.js';
import { judgeUnnamedStatus } from '../steps/unnamed-status.js';
import { RedirectRefused, Visit } from '../steps/visit.js';
import type { TestContext } from '../test.js';

export interface Sending extends Omit<RequestPlan, 'defaultHeaders'> {
  /** The body's type, where neither the config nor a step names one. */
  contentType?: string | undefined;
  followRedirects?: boolean;
}

/** A scenario while it runs: who is asking, what the next request will carry, and what the last one got. */
export class Scenario {
  readonly variables: Variables;
  /** The step that is running, which names and places its checks. */
  step = { description: '', line: 0 };
  identity: string | undefined;
  headers: HeadersSetting[] = [];
  payload: string | undefined;
  readonly #config: Config;
  readonly #visits = new Map<string | undefined, Visit>();
  #last: { exchange: Answered; position: number; line: number; isStatusChecked: boolean } | undefined;

  constructor(
    readonly context: TestContext,
    config: Config,
  ) {
    this.variables = withLocals(context.captures, context.stage.variables);
    this.#config = config;
  }

  get last(): Answered {
    if (this.#last) return this.#last.exchange;
    throw new UserError('this step needs a response, but no request was sent before it');
  }

  async send({ contentType, followRedirects = false, headers = [], ...plan }: Sending): Promise<void> {
    const { stage, signal, log } = this.context;
    this.leaveResponse();
    if (log.hasFailed) return;
    const visit = this.#visits.get(this.identity) ?? (await Visit.begin(stage, this.identity, signal));
    this.#visits.set(this.identity, visit);
    const defaultHeaders = [
      contentType === undefined ? {} : { 'Content-Type': contentType },
      this.#config.settings.headers ?? {},
    ];
    const request = visit.prepare(
      { ...plan, defaultHeaders, headers: [...this.headers, ...headers] },
      this.variables,
    );
    const { line } = this.step;
    try {
      const exchange = await (followRedirects
        ? visit.follow(request, (hop) => log.record(hop, line))
        : visit.send(request));
      const position = log.record(exchange, line);
      if (isAnswered(exchange)) this.#last = { exchange, position, line, isStatusChecked: false };
    } catch (error) {
      if (!(error instanceof RedirectRefused)) throw error;
      log.fail(error.message, { line, exchange: log.exchanges.length - 1 });
    }
  }

  check(judge: (exchange: Answered) => Verdict['failures']): void {
    this.conclude(judge(this.last));
  }

  /** Notes the running step as a check, which holds when there are no failures. */
  conclude(failures: Verdict['failures']): void {
    const { description, line } = this.step;
    this.context.log.check({ description, failures }, { exchange: this.#last?.position, line });
  }

  markStatusChecked(): void {
    if (this.#last) this.#last.isStatusChecked = true;
  }

  /** Steps such as "should not contain" hold for an error page, so a server error must be asked for. */
  leaveResponse(): void {
    const last = this.#last;
    this.#last = undefined;
    if (!last || last.isStatusChecked) return;
    const verdict = judgeUnnamedStatus(last.exchange.response.status, 500);
    this.context.log.check(verdict, { exchange: last.position, line: last.line });
  }
}
