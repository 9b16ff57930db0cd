import { setTimeout as sleep } from 'node:timers/promises';
import { formatDuration } from '../../core/duration.js';
import type { Exchange } from '../../core/exchange.js';
import type { Json } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { fill, type TemplateObject, type Variables } from '../../core/template.js';
import type { Answered } from '../../matchers/checks/check.js';
import type { Verdict } from '../../matchers/verdict.js';
import { isAnswered, type OutgoingRequest } from '../http/transport.js';
import { withLocals } from '../stage/variables.js';
import type { TestLog } from '../test-log.js';
import type { TestContext } from '../test.js';
import { captureFrom, nothingToCapture } from './capture.js';
import { acceptingEvents } from './events-check.js';
import type { Step } from './step.js';
import { judgeUnnamedStatus } from './unnamed-status.js';
import { RedirectRefused, Visit } from './visit.js';

const answeredSteps = new WeakMap<Exchange, Step>();

/** The step whose `expect` was judged on this exchange. */
export const stepAnsweredBy = (exchange: Exchange): Step | undefined => answeredSteps.get(exchange);

/** Runs steps in order, up to the first that fails. `given` are the test's own values, as from `examples`. */
export async function runSteps(
  steps: readonly Step[],
  context: TestContext,
  given: TemplateObject,
): Promise<void> {
  const { stage, log, signal, captures } = context;
  for (const [name, value] of Object.entries(given)) captures.set(name, fill(value, stage.variables));
  const variables = withLocals(captures, stage.variables);
  const visits = new Map<string | undefined, Visit>();
  for (const step of steps) {
    try {
      const visit = visits.get(step.as) ?? (await Visit.begin(stage, step.as, signal));
      visits.set(step.as, visit);
      for (const [name, replies] of step.replies) stage.stubs.reply(name, replies(variables));
      const attempt = await attemptUntilItHolds(
        () => new Attempt(step, visit, variables, log),
        Math.min(step.eventuallyMs, context.patienceMs ?? Infinity),
        signal,
      );
      for (const [name, value] of attempt.captured) captures.set(name, value);
    } catch (error) {
      log.failOn(error, step.lineOf([]));
    }
    if (log.hasFailed || signal.aborted) return;
  }
}

/** Only the last attempt stays in the log. */
async function attemptUntilItHolds(
  begin: () => Attempt,
  withinMs: number,
  signal: AbortSignal,
): Promise<Attempt> {
  const deadline = performance.now() + withinMs;
  for (let count = 1; ; count += 1) {
    const attempt = begin();
    const { log } = attempt;
    const undo = log.checkpoint();
    await attempt.run();
    const left = deadline - performance.now();
    if (!log.hasFailed) return attempt;
    if (left <= 0) {
      if (count > 1)
        log.fail(`still so after ${formatDuration(withinMs)} and ${count} attempts`, {
          line: attempt.step.lineOf(['eventually']),
        });
      return attempt;
    }
    await sleep(Math.min(10 * count, 250, left));
    if (signal.aborted) return attempt;
    undo();
  }
}

/** One go at a step. */
class Attempt {
  readonly captured = new Map<string, Json>();

  constructor(
    readonly step: Step,
    readonly visit: Visit,
    readonly variables: Variables,
    readonly log: TestLog,
  ) {}

  async run(): Promise<void> {
    const { request, events, database, calls } = this.step;
    // Opened first, so that it hears what the request causes.
    const stream =
      events?.from &&
      (await this.visit.open(acceptingEvents(this.visit.prepare(events.from, this.variables))));
    try {
      if (request) await this.#request(this.visit.prepare(request, this.variables));
      if (stream && !this.log.hasFailed) this.#judgeEvents(await events.read(stream, this.variables));
    } finally {
      await stream?.read(() => true, 0);
    }
    if (this.log.exchanges.at(-1)?.error !== undefined) return;
    for (const check of [...database, ...calls])
      this.#note([check.judge(this.visit.stage, this.variables)], ['expect']);
  }

  async #request(request: OutgoingRequest): Promise<void> {
    const { expectation, failsFromStatus, events } = this.step;
    const exchange = await this.#send(request);
    if (!exchange) return;
    const position = this.#record(exchange);
    if (!isAnswered(exchange)) return;
    answeredSteps.set(exchange, this.step);
    if (this.step.setUpStatuses.includes(exchange.response.status)) {
      const message = `the request was refused with ${exchange.response.status}: say who sends it with \`as\`, or remove \`needsLogin\` if that is the bug`;
      this.log.failSetUp(message, { exchange: position, line: this.step.lineOf(['needsLogin']) });
      return;
    }
    if (failsFromStatus)
      this.#note([judgeUnnamedStatus(exchange.response.status, failsFromStatus)], [], position);
    this.#note(expectation.judge(exchange, this.variables), ['expect'], position);
    if (events && !events.from)
      this.#note(events.judge(exchange.response, this.variables), ['expect'], position);
    if (!this.log.hasFailed) this.#capture(exchange, position);
    if (!this.log.hasFailed) await this.#walk(request, exchange, position);
  }

  async #send(request: OutgoingRequest): Promise<Exchange | undefined> {
    const { events, followRedirects } = this.step;
    if (events && !events.from)
      return events.read(await this.visit.open(acceptingEvents(request)), this.variables);
    if (!followRedirects) return this.visit.send(request);
    try {
      return await this.visit.follow(request, (hop) => this.#record(hop));
    } catch (error) {
      if (!(error instanceof RedirectRefused)) throw error;
      this.log.fail(error.message, {
        line: this.step.lineOf(['request']),
        exchange: this.log.exchanges.length - 1,
      });
      return undefined;
    }
  }

  async #walk({ headers }: OutgoingRequest, first: Answered, firstPosition: number): Promise<void> {
    const walk = this.step.expectation.walk?.(this.variables);
    if (!walk) return;
    let position = firstPosition;
    for (let url = walk.add(first); url !== undefined;) {
      const page = await this.visit.send({ method: 'GET', url, headers });
      position = this.#record(page);
      if (!isAnswered(page)) return;
      url = walk.add(page);
    }
    this.#note(walk.verdicts(), ['expect'], position);
  }

  #judgeEvents(stream: Exchange): void {
    const position = this.#record(stream);
    if (stream.response)
      this.#note(this.step.events?.judge(stream.response, this.variables) ?? [], ['expect'], position);
  }

  #capture({ response }: Answered, position: number): void {
    for (const capture of this.step.captures) {
      const value = captureFrom(response, capture);
      if (value === undefined) this.#note([nothingToCapture(capture)], ['capture'], position);
      else this.captured.set(capture.name, value);
    }
  }

  #record(exchange: Exchange): number {
    return this.log.record(exchange, this.step.lineOf(['request']));
  }

  #note(verdicts: Verdict[], under: Path, exchange?: number): void {
    for (const verdict of verdicts) {
      const line = verdict.failures.length > 0 ? this.step.lineOf([...under, ...verdict.origin]) : undefined;
      this.log.check(verdict, { exchange, line });
    }
  }
}
