import type { Pair } from './thread/newman.js';

// What a collection's scripts were given and what they did, as plain data: enough to run them again without Newman.

export const SCOPES = ['_variables', 'environment', 'collectionVariables', 'globals'] as const;

export type Scopes = Record<(typeof SCOPES)[number], { values: Pair[] }>;

export interface TurnScripts {
  before: ScriptRun[];
  /** The request and its auth as they were written, with their placeholders. */
  request: string;
  after: ScriptRun[];
  /** The exchange that is `pm.response`. Those before it may be redirects and challenges, which no script sees. */
  own?: number;
}

/** One script of a collection, a folder or a request, run once. Exchanges are named by their positions in the turn. */
export interface ScriptRun {
  listen: string;
  source: string;
  options: {
    cursor: object;
    legacy: unknown;
    context: Scopes & { response?: ScriptResponse; data?: unknown };
  };
  exchange: number | undefined;
  /** With `pm.sendRequest`, in the order in which they were answered. */
  sent: SentRequest[];
  effects: Effects;
}

export interface SentRequest {
  request: string;
  response: ScriptResponse;
  history: unknown;
  exchange: number | undefined;
}

export interface ScriptResponse {
  id?: string;
  header?: Pair[];
}

export interface Effects {
  variables: Scopes;
  /** What the script decided about requests: the one that it prepared, skipped, or jumped to. */
  course: string;
}

/** What the sandbox gives back. */
export interface ScriptResult extends Scopes {
  target: string;
  request?: unknown;
  return?: { nextRequest?: unknown };
}

export interface ResponseChange {
  code: number;
  status: string;
  /** By their names in lower case. One without a value is dropped. */
  headers: Map<string, string | undefined>;
  base64?: string;
}

export function reachesScripts({ own, before, after }: TurnScripts, position: number): boolean {
  return (
    position === own ||
    [...before, ...after].some(({ sent }) => sent.some(({ exchange }) => exchange === position))
  );
}

export function effectsOf(result: ScriptResult, hasSkipped: boolean): Effects {
  const variables = Object.fromEntries(SCOPES.map((scope) => [scope, { values: result[scope].values }]));
  const request = result.target === 'prerequest' ? result.request : undefined;
  return {
    variables: structuredClone(variables) as Scopes,
    course: JSON.stringify({ request, hasSkipped, next: result.return?.nextRequest }),
  };
}

export function changedHeaders(pairs: readonly Pair[], { headers }: ResponseChange): Pair[] {
  return pairs.flatMap(({ key, value }) => {
    const name = key?.toLowerCase() ?? '';
    const changed = headers.has(name) ? headers.get(name) : value;
    return changed === undefined ? [] : { key, value: changed };
  });
}
