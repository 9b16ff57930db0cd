import { availableParallelism } from 'node:os';
import type { Settings } from '../../core/config-shape.js';
import type { Config } from '../../core/config.js';
import { throwIfAny, UserError } from '../../core/errors.js';
import type { Secrets } from '../../core/redaction/secrets.js';
import type { Variables } from '../../core/template.js';
import { defaultRepliesOf, LiveStubs } from '../stubs/live-stubs.js';
import { withAnyCall } from '../stubs/replies.js';
import type { Suite } from '../test.js';
import { allocateAddresses, whyNoDatabase } from './addresses.js';
import { DataSets, type DataOptions } from './data-sets.js';
import { Janitor } from './janitor.js';
import { LiveStage, type Surroundings } from './live-stage.js';
import { unknownPlaceholders } from './variables.js';
import { WriteGuard } from './write-guard.js';

/** Stages that would share a database or a port cannot. */
export function canRunSideBySide(settings: Settings): boolean {
  const hasFixedPort = Object.values(settings.stubs ?? {}).some((stub) => stub?.port !== undefined);
  return whyNoDatabase(settings) === undefined && !hasFixedPort;
}

/** Each app needs a core as much as we do. */
export function defaultWorkerCount(settings: Settings): number {
  return canRunSideBySide(settings) ? Math.min(Math.ceil(availableParallelism() / 2), 4) : 1;
}

/** The stages of a run, and all that they need. `close` must be called, however far `prepare` came. */
export class Stages {
  readonly all: LiveStage[] = [];
  readonly data: DataSets;
  readonly janitor = new Janitor();
  readonly #databaseFolder = this.janitor.makeDatabaseFolder();
  readonly #surroundings: Surroundings;
  readonly #stubs: LiveStubs[] = [];

  constructor(config: Config, secrets: Secrets) {
    const { janitor } = this;
    // The app may print one in its log.
    for (const [name, value] of Object.entries(config.settings.app?.env ?? {}))
      if (typeof value === 'string' && !value.includes('{{')) secrets.maskEntry(name, value);
    const guard = new WriteGuard(config.file, config.settings.database?.verify ?? true);
    this.#surroundings = { config, secrets, janitor, guard };
    this.data = new DataSets(config, this.#databaseFolder);
  }

  /** Builds the suites' data and checks them against it. No app is started yet. */
  async prepare(
    suites: readonly Suite[],
    count: number,
    options: DataOptions,
    signal: AbortSignal,
  ): Promise<void> {
    const { config, secrets } = this.#surroundings;
    refuseHomelessFixtures(suites, config.settings);
    const defaultReplies = await defaultRepliesOf(config);
    while (this.all.length < count) {
      const stubs = new LiveStubs(config, defaultReplies, secrets);
      this.#stubs.push(stubs);
      await stubs.listen();
      const addresses = await allocateAddresses(config.settings, this.#databaseFolder);
      this.all.push(new LiveStage(addresses, stubs, this.#surroundings));
    }
    const [first] = this.all;
    if (!first) return;
    const { databasePath } = first.commands.addresses;
    if (databasePath !== undefined) {
      const lists = suites.map(({ fixtures }) => fixtures);
      await this.data.build(lists, first.commands, databasePath, options, signal);
    }
    throwIfAny(
      suites.flatMap((suite) =>
        mistakesOnStage(suite, config, first.variablesWith(this.data.of(suite.fixtures))),
      ),
    );
  }

  async close(): Promise<void> {
    try {
      await Promise.all(this.all.map((stage) => stage.close()));
      this.data.close();
    } finally {
      for (const stubs of this.#stubs) stubs.close();
      this.janitor.cleanUp();
    }
  }
}

/** Throws where a suite has fixtures, and the stages no SQLite file to hold them. */
export function refuseHomelessFixtures(suites: readonly Suite[], settings: Settings): void {
  const noDatabase = whyNoDatabase(settings);
  const withFixtures = suites.find(({ fixtures }) => fixtures.paths.length > 0);
  if (noDatabase === undefined || !withFixtures) return;
  const position = withFixtures.fixtures.namedAt;
  throw new UserError(`fixtures need a stage's SQLite file, but ${noDatabase}`, { position });
}

/** What would stop the suite's tests on any stage that has these variables. */
export function mistakesOnStage(suite: Suite, { settings, file }: Config, variables: Variables): UserError[] {
  const noDatabase = whyNoDatabase(settings);
  return [
    ...unknownPlaceholders(settings.headers, file, ['headers'], variables),
    ...unknownPlaceholders(settings.stubs, file, ['stubs'], withAnyCall(variables)),
    ...suite.tests.flatMap((test) =>
      test.skip === undefined ? (test.verify?.({ variables, noDatabase }) ?? []) : [],
    ),
  ];
}
