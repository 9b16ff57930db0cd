import { dirname } from 'node:path';
import type { Exchange } from '../../core/exchange.js';
import { fieldsOf } from '../../core/postman-parts.js';
import type { PostmanEntry, PostmanItem } from '../../core/postman-shapes.js';
import { learnCollectionSecrets, learnSecret } from '../../core/redaction/postman-secrets.js';
import type { Secrets } from '../../core/redaction/secrets.js';
import type { Project } from '../project.js';
import type { PreparationContext, Test, TestContext } from '../test.js';
import { logOutcome } from './log-outcome.js';
import { startNewman } from './newman-thread.js';
import type { Answer, Order, Report, Turn } from './protocol.js';
import type { CollectionRequest } from './requests.js';
import type { TurnScripts } from './script-record.js';
import type { CollectionVariables } from './variables.js';

/** A longer delay overflows Node's timers, which then fire at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface Plan {
  file: string;
  /** Holds exactly the `requests`. */
  collection: PostmanItem;
  requests: readonly CollectionRequest[];
  iterations: number;
  variables: CollectionVariables;
  project: Project;
}

/** The test for one time that a request runs. */
export interface TurnTest extends Test {
  turn: Turn;
}

/** Newman sends its requests itself, so who wants to watch or change them cannot do that through the stage. */
export interface TurnContext extends TestContext {
  /** Gives the exchange as the scripts and the log are to see it. */
  alter?: ((exchange: Exchange) => Exchange) | undefined;
  keepScripts?: (scripts: TurnScripts) => void;
}

/** One run of a collection. Newman takes a step only while the worker runs the test that stands for it. */
export class CollectionRun {
  readonly #plan: Plan;
  readonly #requestTimeoutMs: number;
  /** What Newman will run next. It is `lost` until a turn has come to its end. */
  #next: Turn | 'lost' | undefined;
  /** Set once the run has begun. */
  #learnSecrets: ((report: Report) => void) | undefined;

  constructor(plan: Plan) {
    const { newman, timeoutMs } = plan.project;
    this.#plan = plan;
    // Newman's 0 is no limit.
    this.#requestTimeoutMs =
      newman.timeoutRequest === 0 ? LONGEST_TIMER_MS : (newman.timeoutRequest ?? timeoutMs);
  }

  *turns(): Generator<TurnTest, void> {
    for (let turn: Turn | undefined = { item: 0, iteration: 0 }; turn;) {
      const test = this.#testFor(turn);
      this.#next = 'lost';
      yield test;
      const next = this.#next as Turn | 'lost' | undefined;
      if (next === 'lost') return yield* this.#skippedAfter(test);
      turn = next;
    }
  }

  /** The variables and cookies that the other requests build on went with the thread. */
  *#skippedAfter({ name, turn }: TurnTest): Generator<TurnTest, void> {
    const { requests, iterations } = this.#plan;
    for (let { item, iteration } = turn; iteration < iterations; iteration += 1, item = -1) {
      while (++item < requests.length)
        yield { ...this.#testFor({ item, iteration }), skip: `the collection was stopped at ${name}` };
    }
  }

  #testFor(turn: Turn): TurnTest {
    const { requests, iterations, project } = this.#plan;
    const { name, folders, line } = requests[turn.item] as CollectionRequest;
    // Newman ends a request that gets no answer, and goes on. This limit is for what it cannot end.
    const timeoutMs = (project.newman.delayRequest ?? 0) + this.#requestTimeoutMs + project.timeoutMs;
    return {
      turn,
      name: iterations > 1 ? `${name} (iteration ${turn.iteration + 1})` : name,
      folders,
      line,
      tags: [],
      timeoutMs: Math.min(timeoutMs, LONGEST_TIMER_MS),
      followsContract: true,
      prepare: this.#learnSecrets ? undefined : (context) => this.#begin(context),
      run: (context) => this.#runTurn(context, line),
    };
  }

  async #begin({ stage, companions, secrets, signal }: PreparationContext): Promise<void> {
    const { file, collection, iterations, variables, project } = this.#plan;
    const { settings, folder } = project.config;
    const order: Order = {
      type: 'run',
      ...variables.on(stage, collection),
      iterations,
      requestTimeoutMs: this.#requestTimeoutMs,
      delayMs: project.newman.delayRequest ?? 0,
      insecure: settings.insecure ?? false,
      bail: project.newman.bail ?? false,
      isAppLocal: settings.app !== undefined,
      uploads: { root: folder, folders: [folder, dirname(file)] },
    };
    this.#learnSecrets = watchForSecrets(order, secrets);
    await companions.of(startNewman).order(order, signal);
  }

  async #runTurn(context: TurnContext, line: number): Promise<void> {
    const { stage, companions, log, signal, alter, keepScripts } = context;
    const newman = companions.of(startNewman);
    let ownExchange: number | undefined;
    let answer: Answer = { type: 'go-on', keepsScripts: keepScripts !== undefined };
    for (let report; (report = await newman.answer(answer, signal));) {
      this.#learnSecrets?.(report);
      if (report.type === 'boundary') {
        logOutcome(report.ended, log, { exchange: ownExchange, line });
        if (report.scripts) keepScripts?.(report.scripts);
        this.#next = report.next;
        return;
      }
      const seen = alter?.(report.exchange) ?? report.exchange;
      answer = { type: 'go-on', change: await changeOf(report.exchange, seen) };
      const position = log.record(seen, line);
      if (!report.isFromScript) ownExchange = position;
      await stage.guardAgainstWrongDatabase(report.exchange);
    }
  }
}

async function changeOf({ response }: Exchange, seen: Exchange): Promise<Answer['change']> {
  if (!response || !seen.response || response === seen.response) return undefined;
  return (await import('./response-change.js')).changeBetween(response, seen.response);
}

/** Learns the secrets that a run starts with, and gives a function that learns those which its scripts set. */
function watchForSecrets(order: Order, secrets: Secrets): (report: Report) => void {
  const { collection, environment, globals, rows } = order;
  const cells = rows.flatMap((row) =>
    Object.entries(row).map(([key, value]) => ({ key, value }) as PostmanEntry),
  );
  const fields = fieldsOf([...environment, ...globals, ...cells]);
  const names = learnCollectionSecrets(collection, fields, secrets);
  const learn = (name: string, value: string): void => {
    if (names.has(name) || secrets.isSecretKey(name)) learnSecret(value, secrets);
  };
  // A column may stand in for a variable that only the environment calls secret.
  for (const { name, value } of fields) if (!value.includes('{{')) learn(name, value);
  return (report) => {
    for (const [name, value] of report.variables) learn(name, value);
    if (report.type === 'exchange') learnCollectionSecrets({ auth: report.auth }, [], secrets);
  };
}
