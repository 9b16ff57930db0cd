import type { Exchange, HttpRequest } from '../../core/exchange.js';
import type { Answered } from '../../matchers/checks/check.js';

export interface OutgoingRequest extends HttpRequest {
  /** The bytes to send, where they are not the text of `body`. */
  payload?: Buffer;
}

export function isAnswered(exchange: Exchange): exchange is Answered {
  return exchange.response !== undefined;
}

/** A response whose head has come, and whose body may never end. */
export interface OpenStream {
  /** Reads until `isEnough` holds for the text so far, the stream ends or the time is up. Then closes it. */
  read(isEnough: (text: string) => boolean, withinMs: number): Promise<Exchange>;
}

/** Carries requests. A request that fails is an exchange with an `error`, never a rejection. */
export interface Transport {
  send(request: OutgoingRequest, signal: AbortSignal): Promise<Exchange>;
  open(request: OutgoingRequest, signal: AbortSignal): Promise<OpenStream>;
}
