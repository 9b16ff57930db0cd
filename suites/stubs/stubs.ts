import type { Settings } from '../../core/config-shape.js';
import { UserError } from '../../core/errors.js';
import type { HeaderMap } from '../../core/exchange.js';
import type { Json } from '../../core/json.js';
import { suggestOrList } from '../../core/suggest.js';

/** A request that a stub received. */
export type Call = {
  method: string;
  path: string;
  query: Fields;
  /** The names are in lower case. */
  headers: HeaderMap;
  text: string;
  json?: Json;
  form?: Fields;
};

/** A name that is repeated has a list. */
export type Fields = Record<string, string | string[]>;

export interface Reply {
  /** How many calls may get it. */
  times: number;
  fits(call: Call): boolean;
  /** Throws a `UserError` for a placeholder that has no value. */
  answer(call: Call): Answer;
}

export interface Answer {
  status: number;
  headers: HeaderMap;
  text: string;
  delayMs: number;
  disconnects: boolean;
}

/** The stand-ins for the services that the app calls, as a test sees them. */
export interface Stubs {
  /** Puts the replies in front of those that the stub has, until the next reset. */
  reply(name: string, replies: readonly Reply[]): void;
  /** What the stub has received since the last reset. */
  calls(name: string): readonly Call[];
}

export function refuseUnknownStub(name: string, { stubs = {} }: Settings): void {
  if (Object.hasOwn(stubs, name)) return;
  const fix = suggestOrList(name, Object.keys(stubs), '`stubs` has') ?? `add \`stubs.${name}\` to the config`;
  throw new UserError(`the config's \`stubs\` has no \`${name}\``, { fix });
}
