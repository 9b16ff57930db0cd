import type { Config } from '../../core/config.js';
import { UserError } from '../../core/errors.js';
import type { Exchange } from '../../core/exchange.js';
import { stringifyJson, type Json, type JsonObject } from '../../core/json.js';
import type { Secrets } from '../../core/redaction/secrets.js';
import type { Variables } from '../../core/template.js';
import { DatabaseLocked, LiveDatabase } from '../../fixtures/snapshot.js';
import { HttpClient } from '../http/client.js';
import type { OpenStream, OutgoingRequest } from '../http/transport.js';
import type { LiveStubs } from '../stubs/live-stubs.js';
import { valuesOf, whyNoDatabase, type Addresses } from './addresses.js';
import { App, type Death } from './app.js';
import { Commands } from './commands.js';
import type { DataSet } from './data-sets.js';
import type { Janitor } from './janitor.js';
import { Logins } from './logins.js';
import { StageDatabase } from './stage-database.js';
import type { Credentials, Stage } from './stage.js';
import { stageVariables, unknownFixture } from './variables.js';
import type { WriteGuard } from './write-guard.js';

/** What the stages of one run have in common. */
export interface Surroundings {
  config: Config;
  secrets: Secrets;
  janitor: Janitor;
  guard: WriteGuard;
}

/** A stage with a real API behind it. Tests get the `Stage`; the rest is for the worker that owns it. */
export class LiveStage implements Stage {
  readonly commands: Commands;
  readonly stubs: LiveStubs;
  readonly #surroundings: Surroundings;
  readonly #addresses: Addresses;
  readonly #values: Map<string, Json>;
  readonly #client: HttpClient;
  readonly #app: App | undefined;
  readonly #logins: Logins;
  #database: StageDatabase | undefined;
  #data: DataSet | undefined;

  constructor(addresses: Addresses, stubs: LiveStubs, surroundings: Surroundings) {
    const { config, secrets, janitor } = surroundings;
    const { app, database } = config.settings;
    this.#surroundings = surroundings;
    this.#addresses = addresses;
    this.#client = new HttpClient({ insecure: config.settings.insecure });
    this.stubs = stubs;
    this.#values = valuesOf(addresses, stubs.ports);
    this.commands = new Commands(config, addresses, this.variablesWith(undefined), janitor);
    this.#app = app && addresses.port !== undefined ? new App(app, this.commands, addresses.port) : undefined;
    this.#logins = new Logins(
      config,
      secrets,
      () => this.#database?.wasWritten ?? database?.reset !== undefined,
    );
  }

  get baseUrl(): string {
    return this.#app?.origin ?? this.#addresses.baseUrl;
  }

  get variables(): Variables {
    return this.variablesWith(this.#data);
  }

  /** Whether Indenture runs a part of it, and so could still hear from it after a response. */
  get isWatched(): boolean {
    return this.#app !== undefined || this.stubs.ports.size > 0;
  }

  /** What the API printed during the test that is running. */
  get output(): string {
    return this.#app?.output ?? '';
  }

  /** Whether its SQLite file has changed since the reset. What stands in the way of knowing is left for the next reset to report. */
  get hasChanged(): boolean {
    try {
      return this.#database?.hasChanged ?? false;
    } catch (error) {
      if (error instanceof UserError) return false;
      throw error;
    }
  }

  variablesWith(data: DataSet | undefined): Variables {
    return stageVariables(this.#values, data?.fixtures, this.#surroundings.secrets);
  }

  fixture(name: string): JsonObject {
    const fixture = this.#data?.fixtures?.get(name);
    if (!fixture) throw unknownFixture(name, this.#data?.fixtures);
    // A test may print its password without ever sending it.
    this.#surroundings.secrets.maskFields(stringifyJson(fixture));
    return fixture;
  }

  owns(url: string): boolean {
    if (this.baseUrl !== '' && url.startsWith(`${this.baseUrl}/`)) return true;
    const { origin, hostname, port } = new URL(url);
    if (this.baseUrl !== '' && origin === new URL(this.baseUrl).origin) return true;
    const ports = [this.#addresses.port, ...this.#addresses.servicePorts.values()];
    return ['127.0.0.1', 'localhost', '[::1]'].includes(hostname) && ports.includes(Number(port));
  }

  async send(request: OutgoingRequest, signal: AbortSignal): Promise<Exchange> {
    await this.#app?.untilServing(request.url, signal);
    const exchange = await this.#client.send(request, signal);
    await this.guardAgainstWrongDatabase(exchange);
    return exchange;
  }

  async open(request: OutgoingRequest, signal: AbortSignal): Promise<OpenStream> {
    await this.#app?.untilServing(request.url, signal);
    return this.#client.open(request, signal);
  }

  /** `send` calls it. A format with an HTTP client of its own must, before its next request. */
  async guardAgainstWrongDatabase(exchange: Exchange): Promise<void> {
    const database = this.#database;
    if (!database || !exchange.request.url.startsWith(`${this.baseUrl}/`)) return;
    await this.#surroundings.guard.inspect(exchange, () => database.wasWritten);
  }

  query(sql: string, parameters: readonly Json[]): JsonObject[] {
    if (this.#database) return this.#database.query(sql, parameters);
    throw new UserError(
      `the stage has no SQLite file: ${whyNoDatabase(this.#surroundings.config.settings) ?? ''}`,
    );
  }

  credentialsOf(name: string, signal: AbortSignal): Promise<Credentials> {
    return this.#logins.credentialsOf(name, this, signal);
  }

  /** Makes each identity log in again. */
  forgetLogins(): void {
    this.#logins.forgetAll();
  }

  /** Starts the app on the data, where it is not running yet. */
  async start(data: DataSet | undefined, signal: AbortSignal): Promise<void> {
    const { databasePath } = this.#addresses;
    if (databasePath !== undefined)
      this.#database ??= new StageDatabase(await LiveDatabase.open(databasePath));
    if (data && this.#database?.needsStartFor(data)) await this.stopApp();
    if (this.#app?.isStarted !== false) return;
    // The app may call a service as it starts.
    this.stubs.reset(this.variablesWith(data));
    if (data && this.#database) await this.#database.startOn(data, () => this.resume(signal));
    else await this.resume(signal);
  }

  /** Brings the stage to where every test starts. */
  async reset(data: DataSet | undefined, signal: AbortSignal): Promise<void> {
    if (data !== this.#data) this.#logins.forgetAll();
    this.#data = data;
    this.#logins.afterReset();
    await this.start(data, signal);
    if (this.#surroundings.config.settings.database?.reset !== undefined)
      await this.commands.complete('reset', signal);
    try {
      if (data) await this.#database?.reset(data);
    } catch (error) {
      // Its end frees the lock for the next test.
      if (error instanceof DatabaseLocked) await this.stopApp();
      throw error;
    } finally {
      this.stubs.reset(this.variables);
    }
  }

  /** Readies the stage for a test without touching the data: an app that is down is started again. */
  async resume(signal: AbortSignal): Promise<void> {
    if (this.#app?.isStarted === false) {
      await this.#app.start(signal);
      this.#values.set('baseUrl', this.baseUrl);
    }
    // An app that is on its way out has its last words to show.
    if (!(await this.#app?.death(false))) this.#app?.forgetOutput();
  }

  /** Whether a process of the stage has died. If so, the rest is stopped, to be started anew for the next test. */
  async takeDeath(hasLostConnection: boolean): Promise<Death | undefined> {
    const death = this.#app?.isStarted ? await this.#app.death(hasLostConnection) : undefined;
    if (death) await this.stopApp();
    return death;
  }

  async stopApp(): Promise<void> {
    this.#client.close();
    // Its sessions may have lived in its memory.
    this.#logins.forgetAll();
    await this.#app?.stop();
  }

  async close(): Promise<void> {
    await this.stopApp();
    this.#database?.close();
  }
}
