import { effectsOf, type ScriptRun, type SentRequest, type TurnScripts } from '../script-record.js';
import type { SdkItem, SdkResponse } from './newman.js';
import type { Sandbox } from './sandbox.js';

const asData = (value: unknown): unknown => JSON.parse(JSON.stringify(value ?? null));

/** Listens in on what passes between Newman and its sandbox. */
export class ScriptRecorder {
  readonly #exchanges = new Map<string | undefined, number>();
  #turn = emptyTurn();
  #onAnswer: ((name: string, values: unknown[]) => void) | undefined;

  constructor(host: Sandbox) {
    const [execute, dispatch] = [host.execute.bind(host), host.dispatch.bind(host)];
    host.dispatch = (name, ...values) => {
      this.#onAnswer?.(name, values);
      dispatch(name, ...values);
    };
    host.execute = (event, options, done) => {
      const { id, cursor, legacy, context } = options;
      const given = asData({ cursor, legacy, context }) as ScriptRun['options'];
      const sent = this.#followRequests(host, id);
      let hasSkipped = false;
      host.on(`execution.skipRequest.${id}`, () => (hasSkipped = true));
      execute(event, options, (fault, result) => {
        if (result) {
          this.#turn[event.listen === 'test' ? 'after' : 'before'].push({
            listen: event.listen,
            source: [event.script.exec ?? []].flat().join('\n'),
            options: given,
            exchange: this.#exchanges.get(given.context.response?.id),
            sent,
            effects: effectsOf(result, hasSkipped),
          });
        }
        done(fault, result);
      });
    };
  }

  begin(item: SdkItem): void {
    this.#turn.request = JSON.stringify([item.request, item.getAuth()]);
  }

  noteResponse({ id }: SdkResponse, position: number, isFromScript: boolean): void {
    this.#exchanges.set(id, position);
    if (!isFromScript) this.#turn.own = position;
  }

  endTurn(): TurnScripts {
    const ended = this.#turn;
    this.#turn = emptyTurn();
    this.#exchanges.clear();
    return ended;
  }

  /** The list fills as the script runs. */
  #followRequests(host: Sandbox, id: string): SentRequest[] {
    const sent: SentRequest[] = [];
    const requests = new Map<unknown, string>();
    host.on(`execution.request.${id}`, (_cursor, _id, number, request) =>
      requests.set(number, JSON.stringify(request)),
    );
    this.#onAnswer = (name, [number, , answer, history]) => {
      if (name !== `execution.response.${id}` || !answer) return;
      const response = asData(answer) as SentRequest['response'];
      const exchange = this.#exchanges.get(response.id);
      sent.push({ request: requests.get(number) ?? '', response, history: asData(history), exchange });
    };
    return sent;
  }
}

const emptyTurn = (): TurnScripts => ({ before: [], request: '', after: [] });
