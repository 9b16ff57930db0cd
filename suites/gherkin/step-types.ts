/** What an own step can do. Each call must be awaited. */
export interface StepContext {
  /** The last response. Reading it without one fails the scenario. */
  readonly response: StepResponse;
  /** Runs another step, built in or your own, with its doc string or table. */
  readonly step: (text: string, argument?: string | string[][]) => Promise<void>;
  /** Sends a request as the scenario's user. It becomes the last response. */
  readonly send: (
    method: string,
    path: string,
    content?: { json?: unknown; headers?: Record<string, string> },
  ) => Promise<StepResponse>;
  /** The value of a placeholder, such as `fixtures.admin.id`. */
  readonly value: (name: string) => unknown;
  /** Gives `{{name}}` a value for the steps that follow. */
  readonly remember: (name: string, value: unknown) => void;
}

export interface StepResponse {
  status: number;
  /** By their names in lower case. */
  headers: Record<string, string>;
  text: string;
  /** `undefined` when the body is not JSON. */
  json: unknown;
}

/**
 * The default export of the `steps` module: a function for each phrase. It gets the step's arguments as
 * text, then its doc string or table, and fails by throwing.
 * @example
 * export default {
 *   'I buy :seats seat(s)': ({ send }, seats: string) => send('POST', '/tickets', { json: { seats: Number(seats) } }),
 * } satisfies Steps;
 */
export type Steps = Record<string, (context: StepContext, ...values: never[]) => unknown>;
