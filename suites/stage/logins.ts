import type { IdentitySetting } from '../../core/config-shape.js';
import type { Config } from '../../core/config.js';
import { UserError } from '../../core/errors.js';
import { own, textOf } from '../../core/json.js';
import { parsePath, valueAt } from '../../core/path.js';
import { learnSecretsOf } from '../../core/redaction/redact-results.js';
import type { Secrets } from '../../core/redaction/secrets.js';
import { suggestOrList } from '../../core/suggest.js';
import { fill } from '../../core/template.js';
import { jsonOf } from '../../matchers/response-body.js';
import { LoginFailed } from '../set-up-errors.js';
import { buildRequest } from '../steps/build-request.js';
import { resolveHeaders } from '../steps/headers.js';
import { parseRequestLine } from '../steps/request-line.js';
import type { Credentials, Stage } from './stage.js';

/** Logs in once for each identity on a stage, and again only when a reset may have undone the login. */
export class Logins {
  readonly #cache = new Map<string, { credentials: Credentials; survivesReset: boolean }>();

  constructor(
    readonly config: Config,
    readonly secrets: Secrets,
    /** Whether the data may differ from what the next test will start with. */
    readonly mayHaveChangedData: () => boolean,
  ) {}

  async credentialsOf(name: string, stage: Stage, signal: AbortSignal): Promise<Credentials> {
    const cached = this.#cache.get(name);
    if (cached) return cached.credentials;
    const identity = identityNamed(name, this.config);
    const credentials = await this.#logIn(name, identity, stage, signal);
    this.#cache.set(name, {
      credentials,
      survivesReset: identity.reuse !== false && !this.mayHaveChangedData(),
    });
    return credentials;
  }

  afterReset(): void {
    for (const [name, { survivesReset }] of this.#cache) if (!survivesReset) this.#cache.delete(name);
  }

  forgetAll(): void {
    this.#cache.clear();
  }

  async #logIn(
    name: string,
    identity: IdentitySetting,
    stage: Stage,
    signal: AbortSignal,
  ): Promise<Credentials> {
    const { request, json, form, token, basic, headers: fixed = {} } = identity;
    const headers = resolveHeaders([fixed], '', stage.variables);
    // Whatever its name, a header that says who someone is holds a secret.
    for (const value of Object.values(headers))
      if (!/^(application|text)\//.test(value)) this.secrets.add(value);
    if (basic) {
      const pair = [basic.user, basic.password].map((part) => textOf(fill(part, stage.variables))).join(':');
      headers.Authorization = `Basic ${Buffer.from(pair).toString('base64')}`;
    }
    if (request === undefined) return { headers };

    const login = {
      ...parseRequestLine(request),
      json,
      form,
      defaultHeaders: [this.config.settings.headers ?? {}],
    };
    const exchange = await stage.send(buildRequest(login, stage, stage.variables, headers), signal);
    learnSecretsOf(exchange, this.secrets);
    const { response } = exchange;
    const failure = (reason: string): LoginFailed => new LoginFailed(name, reason, exchange);
    if (!response) throw failure(exchange.error ?? 'no response came');
    if (response.status >= 400) throw failure(`the login answered ${response.status}`);
    if (token === undefined) {
      if (response.headers['set-cookie'] !== undefined) return { headers, session: exchange };
      throw failure('the login set no cookie; if it answers with a token, say where with `token`');
    }
    const value = valueAt(jsonOf(response), parsePath(token) ?? [token]);
    if (typeof value !== 'string' || value === '') throw failure(`the response has no token at \`${token}\``);
    this.secrets.add(value);
    return { headers: { ...headers, Authorization: `Bearer ${value}` } };
  }
}

export function identityNamed(name: string, { settings: { auth = {} } }: Config): IdentitySetting {
  const identity = own(auth, name);
  if (identity) return identity;
  const fix = suggestOrList(name, Object.keys(auth), '`auth` has') ?? `add \`auth.${name}\` to the config`;
  throw new UserError(`the config's \`auth\` has no \`${name}\``, { fix });
}
