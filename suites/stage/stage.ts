import type { Exchange, HeaderMap } from '../../core/exchange.js';
import type { Json, JsonObject } from '../../core/json.js';
import type { Variables } from '../../core/template.js';
import type { Transport } from '../http/transport.js';
import type { Stubs } from '../stubs/stubs.js';

/** One API with its data, as a test sees it. */
export interface Stage extends Transport {
  /** Without a closing slash. */
  readonly baseUrl: string;
  /** `fixtures.*`, `env.*`, `baseUrl`, and the stage's ports and paths. */
  readonly variables: Variables;
  readonly stubs: Stubs;

  /** All the properties of a fixture, with references as `{ $ref }`. Throws a `UserError` for an unknown one. */
  fixture(name: string): JsonObject;

  /** Whether the URL is on the app or on one of its services. */
  owns(url: string): boolean;

  /** `send` calls it. A format with an HTTP client of its own must, before its next request. */
  guardAgainstWrongDatabase(exchange: Exchange): Promise<void>;

  /** Reads from the stage's database. The parameters are bound to `@p0`, `@p1` and so on. */
  query(sql: string, parameters: readonly Json[]): JsonObject[];

  /** Who `as: name` is on this stage. Throws a `LoginFailed`. */
  credentialsOf(name: string, signal: AbortSignal): Promise<Credentials>;
}

export interface Credentials {
  headers: HeaderMap;
  /** A login whose cookies the test starts with. */
  session?: Exchange;
}
