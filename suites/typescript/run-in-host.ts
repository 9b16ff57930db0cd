import { UserError } from '../../core/errors.js';
import type { Project } from '../project.js';
import { LoginFailed, RunStopper } from '../set-up-errors.js';
import type { TestContext } from '../test.js';
import type { Ending, HostProcess, Request } from './host-process.js';
import { Hosts } from './hosts.js';
import { Journal } from './journal.js';
import type { Problem } from './protocol.js';
import { StageServices } from './stage-services.js';
import type { WrittenValues } from './written-values.js';

export interface HostedTest {
  project: Project;
  values: WrittenValues;
  file: string;
  /** Among the tests that the file declares. */
  index: number;
  line: number;
  /** Whether a reset follows it. */
  isLast: boolean;
}

/** Each reset brings new captures, so they tell whether a process has run a test since. */
const lastCaptures = new WeakMap<HostProcess, object>();

/** Runs a test in the worker's process for test files, and serves what it asks of the stage. */
export async function runInHost(test: HostedTest, outer: TestContext): Promise<void> {
  const { project, file, index, isLast } = test;
  const { stage, log, captures, patienceMs } = outer;
  const worker = outer.companions.of(Hosts.of(project).companion);
  const host = await worker.process(outer.signal);
  const isFresh = lastCaptures.get(host) !== captures;
  lastCaptures.set(host, captures);

  const conversation = new Conversation(test, outer, host);
  for (const stray of worker.takeStrays())
    conversation.note({ ...stray, message: `left over from an earlier test: ${stray.message}` }, true);
  const order = { type: 'run', file, index, isFresh, isLast, baseUrl: stage.baseUrl, patienceMs } as const;
  const ending = await host.follow(order, conversation.signal, (request) => conversation.serve(request));
  const { printed } = host;
  if (ending.status !== 'done' || ending.outcome.isSpoiled === true) await worker.discard();
  await conversation.conclude(ending);

  const [first] = log.failures;
  if (first && printed !== '')
    first.output = [first.output, 'The test printed:', printed].filter(Boolean).join('\n');
}

/** What passes between one test's code and the stage. */
class Conversation {
  readonly #journal = new Journal();
  readonly #controller = new AbortController();
  readonly #tasks = new Set<Promise<void>>();
  readonly #services: StageServices;
  /** These are in the journal already, with their exchanges. */
  readonly #failedLogins: string[] = [];
  #hasProblem = false;
  #wasWaitingForStage = false;
  /** What must end the run, or is a fault of ours. */
  #fatal: { error: unknown } | undefined;

  constructor(
    readonly test: HostedTest,
    readonly context: TestContext,
    readonly host: HostProcess,
  ) {
    const { signal } = this;
    this.#services = new StageServices({ ...context, signal }, test.project, test.values, this.#journal);
    if (context.signal.aborted) this.#abort();
    context.signal.addEventListener('abort', this.#abort);
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  serve(request: Request): void {
    if (request.type === 'checks') this.#journal.check(request.spec, request.verdicts);
    else if (request.type === 'problem') this.note(request.problem, request.isSetUp);
    else if (!this.signal.aborted) {
      const task = this.#answer(request).finally(() => this.#tasks.delete(task));
      this.#tasks.add(task);
    } else if (request.type === 'question') this.host.answer(request, { refusal: 'the test has ended' });
  }

  note({ message, line = this.test.line, output }: Problem, isSetUp: boolean): void {
    this.#hasProblem = true;
    if (this.#failedLogins.some((refusal) => message.endsWith(refusal))) return;
    this.#journal.fail((log) => log[isSetUp ? 'failSetUp' : 'fail'](message, { line, output }));
  }

  async conclude(ending: Ending): Promise<void> {
    const { log, signal } = this.context;
    signal.removeEventListener('abort', this.#abort);
    if (this.#tasks.size > 0) {
      // An aborted signal is costly to make, and most tests leave nothing to stop.
      if (ending.status !== 'done' || ending.outcome.isSpoiled === true) this.#controller.abort();
      await Promise.all(this.#tasks);
    }
    this.#journal.writeTo(log);
    if (this.#fatal) throw this.#fatal.error;
    const cause = this.#causeOf(ending);
    if (cause !== undefined) log.failSetUp(cause, { line: this.test.line });
  }

  #causeOf(ending: Ending): string | undefined {
    if (ending.status === 'died')
      return this.#hasProblem && ending.how.startsWith('exited')
        ? undefined
        : `the test's process ${ending.how}`;
    if (ending.status === 'done') return undefined;
    if (ending.isLooping)
      return "the test's code never paused, as in an endless loop, so its process was stopped";
    return this.#wasWaitingForStage
      ? undefined
      : "the test's code was still waiting for a timer or a promise of its own";
  }

  async #answer(request: Extract<Request, { type: 'task' | 'question' }>): Promise<void> {
    try {
      const value = await this.#services[request.name](request.argument);
      if (!this.signal.aborted || request.type === 'question') this.host.answer(request, { value });
    } catch (error) {
      if (!(error instanceof UserError) || error instanceof RunStopper) {
        if (!this.signal.aborted) this.#fatal = { error };
        this.#abort();
        return;
      }
      if (error instanceof LoginFailed) {
        this.#failedLogins.push(error.message);
        this.#journal.fail((log) => log.failOn(error, this.test.line));
      }
      const refusal = error.fix === undefined ? error.message : `${error.message}; ${error.fix}`;
      this.host.answer(request, { refusal });
    }
  }

  readonly #abort = (): void => {
    this.#wasWaitingForStage = this.#tasks.size > 0;
    this.#controller.abort();
  };
}
