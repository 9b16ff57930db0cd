import type { Config } from '../../core/config.js';
import { Secrets } from '../../core/redaction/secrets.js';
import type { NewmanOptions } from '../postman/options.js';
import { RunStopper } from '../set-up-errors.js';
import { Stages } from '../stage/stages.js';
import type { Suite } from '../test.js';
import { filesOf, impactOf, setUpFiles, sharedFiles } from './impact.js';

export interface Round {
  config: Config;
  secrets: Secrets;
  /** All the chosen suites, and those of them that are to run. */
  all: Suite[];
  suites: Suite[];
  stages: Stages;
}

export interface Loaders {
  newman: NewmanOptions;
  config(): Config;
  suites(config: Config): Promise<Suite[]>;
}

/** A project between the runs of `--watch`: its stages stay up for as long as what they are made of is unchanged. */
export class WatchedProject {
  /** Every file that the last rounds were made from. */
  readonly files = new Set<string>();
  secrets = new Secrets();
  readonly #loaders: Loaders;
  #stages: Stages | undefined;
  #suites: Suite[] = [];
  /** Kept through rounds that end in a mistake, so that no change goes without its run. */
  #changed: string[] = [];

  constructor(loaders: Loaders) {
    this.#loaders = loaders;
  }

  /** Reads the project anew, and has what the changed files touch run. The first time, that is everything. */
  async rerun(changed: readonly string[], run: (round: Round) => Promise<void>): Promise<void> {
    this.#changed.push(...changed);
    const config = this.#loaders.config();
    const files = { setUp: setUpFiles(config), shared: sharedFiles(config, this.#loaders.newman) };
    for (const path of [...files.setUp, ...files.shared]) this.files.add(path);
    if (!this.#stages) this.secrets = new Secrets(config.settings.redact);
    const all = await this.#loaders.suites(config);
    for (const path of all.flatMap(filesOf)) this.files.add(path);

    const impact = impactOf(this.#changed, { before: this.#suites, now: all }, files);
    if (impact.restarts) await this.close();
    if (impact.reseeds) this.#stages?.data.close();
    const suites = this.#stages ? impact.suites : all;
    if (suites.length > 0) await this.#runOnStages({ config, all, suites }, run);
    [this.#suites, this.#changed] = [all, []];
  }

  async close(): Promise<void> {
    const stages = this.#stages;
    this.#stages = undefined;
    await stages?.close();
  }

  async #runOnStages(
    round: Omit<Round, 'stages' | 'secrets'>,
    run: (round: Round) => Promise<void>,
  ): Promise<void> {
    const isNew = !this.#stages;
    if (isNew) this.secrets = new Secrets(round.config.settings.redact);
    const stages = (this.#stages ??= new Stages(round.config, this.secrets));
    stages.data.allowRebuilding();
    // An app that died while nothing ran is no fault of the next test.
    for (const stage of stages.all) await stage.takeDeath(false);
    try {
      await run({ ...round, stages, secrets: this.secrets });
    } catch (error) {
      // Stages that broke, or were left half made, are not used again.
      if (isNew || error instanceof RunStopper) await this.close();
      throw error;
    }
  }
}
