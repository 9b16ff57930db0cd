import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { codeOf, messageOf } from '../../core/errors.js';
import { readCall } from './read-call.js';
import type { Answer, Call, Reply } from './stubs.js';

/** A call that got no proper reply. */
export interface StubFault {
  message: string;
  output?: string | undefined;
}

/** One stub of one stage: a server on loopback, its replies, and what it has received. */
export class StubServer {
  calls: Call[] = [];
  readonly faults: StubFault[] = [];
  readonly #name: string;
  readonly #onCall: (call: Call) => void;
  // An idle connection stays open: closing it could cross the app's next call.
  readonly #server = createServer({ keepAliveTimeout: 0 }, (request, response) => {
    void this.#serve(request, response);
  });
  readonly #delayed = new Set<ServerResponse>();
  #replies: { reply: Reply; left: number }[] = [];

  constructor(name: string, onCall: (call: Call) => void) {
    this.#name = name;
    this.#onCall = onCall;
  }

  /** Gives the port that it took. */
  async listen(port: number): Promise<number> {
    await once(this.#server.listen(port, '127.0.0.1'), 'listening');
    return (this.#server.address() as AddressInfo).port;
  }

  prepend(replies: readonly Reply[]): void {
    this.#replies.unshift(...replies.map((reply) => ({ reply, left: reply.times })));
  }

  /** Faults stay, so that one between two tests is not lost. */
  reset(defaults: readonly Reply[]): void {
    for (const response of this.#delayed) response.destroy();
    this.calls = [];
    this.#replies = [];
    this.prepend(defaults);
  }

  close(): void {
    this.#server.close().closeAllConnections();
  }

  async #serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const line = `${request.method ?? ''} ${request.url ?? ''}`;
    const refuse = (message: string, output?: string): void => {
      this.faults.push({ message, output });
      response.writeHead(501, 'Not Implemented', { 'Content-Type': 'text/plain' }).end('no reply fits');
    };
    try {
      const call = await readCall(request);
      this.#onCall(call);
      this.calls.push(call);
      const entry = this.#replies.find(({ reply, left }) => left > 0 && reply.fits(call));
      if (entry) {
        entry.left -= 1;
        this.#send(entry.reply.answer(call), response);
      } else {
        const body = call.text !== '' && call.text.length <= 2000 ? call.text : undefined;
        refuse(`the stub \`${this.#name}\` has no reply that fits ${line}; add one under \`stubs\``, body);
      }
    } catch (error) {
      // An app that is stopped may leave a call half sent.
      if (codeOf(error) === 'ECONNRESET') return;
      refuse(`the stub \`${this.#name}\` could not reply to ${line}: ${messageOf(error)}`);
    }
  }

  #send({ status, headers, text, delayMs, disconnects }: Answer, response: ServerResponse): void {
    response.statusCode = status;
    // Node writes header values as Latin-1.
    for (const [name, value] of Object.entries(headers))
      response.setHeader(name, Buffer.from(value).toString('latin1'));
    const finish = (): void => {
      if (disconnects) response.destroy();
      else response.end(Buffer.from(text));
    };
    if (delayMs === 0) {
      finish();
      return;
    }
    const timer = setTimeout(finish, delayMs);
    this.#delayed.add(response);
    response.on('close', () => {
      clearTimeout(timer);
      this.#delayed.delete(response);
    });
  }
}
