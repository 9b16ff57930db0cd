import type { Config } from '../../core/config.js';
import { codeOf, messageOf, throwIfAny, type UserError } from '../../core/errors.js';
import { textBody } from '../../core/exchange.js';
import { learnSecretsOf } from '../../core/redaction/redact-results.js';
import type { Secrets } from '../../core/redaction/secrets.js';
import type { Variables } from '../../core/template.js';
import { vocabularyOf } from '../project.js';
import { freePort } from '../stage/ports.js';
import { compileReplies, type Replies } from './replies.js';
import { StubServer, type StubFault } from './stub-server.js';
import { refuseUnknownStub, type Call, type Reply, type Stubs } from './stubs.js';

/** The config's replies, by the name of the stub. Throws their mistakes. */
export async function defaultRepliesOf(config: Config): Promise<Map<string, Replies>> {
  const stubs = Object.entries(config.settings.stubs ?? {});
  const vocabulary = stubs.length > 0 ? await vocabularyOf(config) : undefined;
  const mistakes: UserError[] = [];
  const compiled = stubs.map(([name, stub]): [string, Replies] => {
    if (!/^[\p{L}\d_-]+$/u.test(name))
      mistakes.push(
        config.file.error(['stubs', name], 'a name has only letters, digits, _ and -', { inKey: true }),
      );
    const replies = compileReplies(stub?.replies ?? [], {
      vocabulary,
      report: (mistake) =>
        mistakes.push(
          config.file.error(['stubs', name, 'replies', ...mistake.path], mistake.message, mistake),
        ),
      readFile: () => undefined,
    });
    return [name, replies];
  });
  throwIfAny(mistakes);
  return new Map(compiled);
}

/** The stubs of one stage, with real servers behind them. */
export class LiveStubs implements Stubs {
  readonly ports = new Map<string, number>();
  readonly #servers = new Map<string, StubServer>();
  readonly #config: Config;
  readonly #defaults: Map<string, Replies>;

  constructor(config: Config, defaults: Map<string, Replies>, secrets: Secrets) {
    this.#config = config;
    this.#defaults = defaults;
    // The app's key for the service may turn up in its log, or in a test's output.
    const learn = ({ method, path, query, headers, text }: Call): void => {
      const request = { method, url: path, headers, body: textBody(text) };
      learnSecretsOf({ request, durationMs: 0 }, secrets);
      secrets.maskFields(JSON.stringify(query));
    };
    for (const name of defaults.keys()) this.#servers.set(name, new StubServer(name, learn));
  }

  async listen(): Promise<void> {
    const { settings, file } = this.#config;
    for (const [name, server] of this.#servers) {
      const port = settings.stubs?.[name]?.port ?? (await freePort());
      try {
        this.ports.set(name, await server.listen(port));
      } catch (error) {
        const reason = codeOf(error) === 'EADDRINUSE' ? 'it is taken' : messageOf(error);
        throw file.error(['stubs', name, 'port'], `the stub cannot listen on port ${port}: ${reason}`, {
          fix: 'a fixed port must be free, and serves only one worker: pass --workers 1',
        });
      }
    }
  }

  reply(name: string, replies: readonly Reply[]): void {
    refuseUnknownStub(name, this.#config.settings);
    this.#servers.get(name)?.prepend(replies);
  }

  calls(name: string): readonly Call[] {
    refuseUnknownStub(name, this.#config.settings);
    return [...(this.#servers.get(name)?.calls ?? [])];
  }

  reset(variables: Variables): void {
    for (const [name, server] of this.#servers) server.reset(this.#defaults.get(name)?.(variables) ?? []);
  }

  /** The calls that got no proper reply since this was last asked, each kind once. */
  takeFaults(): StubFault[] {
    const faults = [...this.#servers.values()].flatMap((server) => server.faults.splice(0));
    return [...new Map(faults.map((fault) => [fault.message, fault])).values()];
  }

  close(): void {
    for (const server of this.#servers.values()) server.close();
  }
}
