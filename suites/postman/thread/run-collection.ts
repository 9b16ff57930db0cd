import { formatWithOptions } from 'node:util';
import { MAX_BODY_BYTES } from '../../http/decode-body.js';
import type { Answer, ChangedVariable, Order, Outcome, Report, Turn } from '../protocol.js';
import { changedHeaders, type ResponseChange } from '../script-record.js';
import { exchangesOf } from './exchanges.js';
import { newman, type Emitter, type Fault, type Run, type SdkResponse } from './newman.js';
import { ScriptRecorder } from './script-recorder.js';
import { uploadReader } from './uploads.js';

const MAX_OUTPUT_LENGTH = 20_000;
/** A secret that is cut, or split into lines, would not be masked. */
const WHOLE_VALUES = { breakLength: Infinity, maxStringLength: Infinity };
const PLACEHOLDER_IN_HOST = /^(?:\w+:\/\/)?[^/?]*?(\{\{[^{}]+\}\})/;

export interface Channel {
  ask(report: Report): Answer;
  /** The last report, which gets no answer. */
  finish(report: Report): void;
}

/** Has Newman run a collection, and reports each step. What Newman cannot start ends the thread. */
export function runCollection(order: Order, channel: Channel): void {
  if (order.isAppLocal) bypassProxyOnLoopback();
  let listener: RunListener | undefined;
  const options = {
    collection: order.collection,
    environment: { name: order.environmentName, values: order.environment },
    globals: { values: order.globals },
    iterationData: order.rows,
    iterationCount: order.iterations,
    timeoutRequest: order.requestTimeoutMs,
    delayRequest: order.delayMs,
    ...(order.insecure && { insecure: true }),
    // These two are the worker's to decide, whatever a .newmanrc says.
    bail: false,
    folder: '',
  };
  const emitter = newman.run(options, (fault) => {
    if (listener && !fault) listener.finish();
    else endThread(fault?.message ?? 'the run did not start');
  });
  emitter.on('start', (_fault, { run }) => {
    // Newman's own listeners build its summary, which would hold every response until the end.
    listener = new RunListener(emitter.removeAllListeners(), run, order, channel);
  });
}

/** Thrown at once, the error would be caught by Newman. */
function endThread(reason: string): void {
  setImmediate(() => {
    throw new Error(reason);
  });
}

function bypassProxyOnLoopback(): void {
  const { NO_PROXY, no_proxy } = process.env;
  const hosts = [NO_PROXY, no_proxy].find(Boolean);
  if (hosts !== '*') process.env.NO_PROXY = [hosts, '127.0.0.1,localhost,::1'].filter(Boolean).join(',');
}

/** Newman goes on with this very object. */
function applyChange(change: ResponseChange, response: SdkResponse): void {
  response.code = change.code;
  response.status = change.status;
  response.headers.repopulate(changedHeaders(response.headers.all(), change));
  if (change.base64 !== undefined) response.stream = Buffer.from(change.base64, 'base64');
}

/** Sorts Newman's events into turns. */
class RunListener {
  readonly #run: Run;
  readonly #channel: Channel;
  readonly #reportedValues = new Map<string, string>();
  #changed: ChangedVariable[] = [];
  #outcome: Outcome = { assertions: [], problems: [], output: '' };
  #wasSent = false;
  #isAbandoned = false;
  #exchangeCount = 0;
  #recorder: ScriptRecorder | undefined;

  constructor(emitter: Emitter, run: Run, order: Order, channel: Channel) {
    this.#run = run;
    this.#channel = channel;
    // Newman has no options for these two.
    run.requester.options.maxResponseSize = MAX_BODY_BYTES;
    Object.assign(
      run.options.fileResolver,
      uploadReader(order.uploads, (problem) => this.#addProblem(problem)),
    );

    // A promise that a script leaves rejected would end the thread.
    process.on('unhandledRejection', this.#addScriptFault);
    emitter
      .on('beforeItem', (_fault, { cursor, item }) => {
        const answer = channel.ask(this.#boundary({ item: cursor.position, iteration: cursor.iteration }));
        if (answer.type === 'abandon') this.#abandon();
        if (answer.keepsScripts) (this.#recorder ??= new ScriptRecorder(run.host)).begin(item);
      })
      .on('beforeRequest', (_fault, { request }) => {
        const [, unset] = PLACEHOLDER_IN_HOST.exec(request.url.toString()) ?? [];
        if (unset) this.#addProblem(`${unset} has no value: set it with --env-var or in an environment`);
      })
      .on('request', (fault, event) => {
        const isFromScript = event.cursor.scriptId !== undefined;
        this.#wasSent ||= !isFromScript;
        const { response } = event;
        let change: ResponseChange | undefined;
        for (const exchange of exchangesOf(event, fault, order.requestTimeoutMs)) {
          ({ change } = channel.ask({
            type: 'exchange',
            exchange,
            isFromScript,
            auth: event.request.auth?.toJSON(),
            variables: this.#changed.splice(0),
          }));
          this.#exchangeCount += 1;
        }
        if (response && change) applyChange(change, response);
        if (response) this.#recorder?.noteResponse(response, this.#exchangeCount - 1, isFromScript);
      })
      .on('assertion', (fault, { assertion, skipped = false }) => {
        const error = fault ? (fault.message ?? 'it failed') : undefined;
        const isSkipped = skipped && !fault;
        this.#outcome.assertions.push({
          name: String(assertion),
          isSkipped,
          error,
          isAfterRequest: this.#wasSent,
        });
      })
      // Newman drops an error that is thrown while it prepares a request, and goes on to the tests.
      .on('beforeTest', () => {
        if (!this.#wasSent) this.#addProblem('Newman did not send the request, and gave no reason');
      })
      .on('script', (fault, { cursor }) => {
        if (fault) this.#addScriptFault(fault);
        this.#noteChangedVariables();
        if (order.bail && !this.#wasSent && this.#hasFailed) {
          // The turn ends here, with its request still to come.
          channel.ask(this.#boundary({ item: cursor.position, iteration: cursor.iteration }));
          this.#abandon();
        }
      })
      // An error in a callback comes only here. Newman passes over it, and so over the assertions after it.
      .on('exception', (_fault, { error }) => this.#addScriptFault(error))
      .on('console', (_fault, { messages }) => {
        const line = `${formatWithOptions(WHOLE_VALUES, ...messages)}\n`;
        // A line is kept whole or not at all: half a secret would not be masked.
        if (this.#outcome.output.length + line.length <= MAX_OUTPUT_LENGTH) this.#outcome.output += line;
      });
  }

  get #hasFailed(): boolean {
    const { assertions, problems } = this.#outcome;
    return problems.length > 0 || assertions.some(({ error }) => error !== undefined);
  }

  finish(): void {
    if (this.#isAbandoned) return;
    this.#channel.finish(this.#boundary(undefined));
    this.#release();
  }

  /** Newman's own `abort` would still send the request that is next. A run that can add no step ends here. */
  #abandon(): void {
    this.#isAbandoned = true;
    this.#run.queue = () => ({ done: () => undefined });
    this.#release();
  }

  #release(): void {
    this.#run.host.dispose();
    process.off('unhandledRejection', this.#addScriptFault);
  }

  #boundary(next: Turn | undefined): Report {
    const ended = this.#outcome;
    this.#outcome = { assertions: [], problems: [], output: '' };
    this.#wasSent = false;
    this.#exchangeCount = 0;
    return {
      type: 'boundary',
      ended,
      next,
      variables: this.#changed.splice(0),
      scripts: this.#recorder?.endTurn(),
    };
  }

  readonly #addScriptFault = (fault: unknown): void => {
    const { name, message = 'no reason is given' } =
      typeof fault === 'object' && fault !== null ? (fault as Fault) : { message: String(fault) };
    const script = this.#wasSent ? 'test' : 'pre-request';
    this.#addProblem(`the ${script} script failed: ${name ?? 'Error'}: ${message}`);
  };

  /** Some are told by two events. */
  #addProblem(problem: string): void {
    if (!this.#outcome.problems.includes(problem)) this.#outcome.problems.push(problem);
  }

  #noteChangedVariables(): void {
    for (const scope of ['environment', 'globals', 'collectionVariables', '_variables'] as const) {
      for (const { key, value } of this.#run.state[scope].values.all()) {
        if (key === null || !['string', 'number'].includes(typeof value)) continue;
        const [place, text] = [`${scope}.${key}`, String(value)];
        if (this.#reportedValues.get(place) === text || text.includes('{{')) continue;
        this.#reportedValues.set(place, text);
        this.#changed.push([key, text]);
      }
    }
  }
}
