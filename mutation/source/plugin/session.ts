import { join, relative } from 'node:path';
import type { StrykerOptions } from '@stryker-mutator/api/core';
import type { DryRunResult, MutantRunOptions, MutantRunResult } from '@stryker-mutator/api/test-runner';
import { mistakesIn, UserError } from '../../../core/errors.js';
import { redactError } from '../../../core/redaction/redact-results.js';
import { Secrets } from '../../../core/redaction/secrets.js';
import { displayPath } from '../../../core/source-file.js';
import { refuseFailedTests } from '../../red-suite.js';
import { currentHosting, leaveNote } from '../hosting.js';
import { measureBaseline, type Baseline } from './baseline.js';
import { Judge } from './judge.js';
import { mayGuardMemory } from './memory-guard.js';
import { instantOf, openTestbed } from './open-testbed.js';
import type { PluginOptions } from './options.js';
import { dryRunResultOf, mutantRunResultOf } from './stryker-results.js';
import type { Testbed } from './testbed.js';

/** Stryker allows 100 times the usual count, which a polled or retried request could reach. */
const LEAST_HIT_LIMIT = 1000;

interface Ready {
  testbed: Testbed;
  baseline: Baseline;
  judge: Judge;
}

/** What one of Stryker's workers does, from its start to its end. */
export class Session {
  readonly #options: StrykerOptions;
  readonly #hosting = currentHosting();
  readonly #closing = new AbortController();
  /** Those of the run without a mutant, for the command to mask in the source. */
  readonly #secrets = new Set<string>();
  #testbed: Testbed | undefined;
  #ready: Ready | undefined;

  constructor(options: StrykerOptions) {
    this.#options = options;
  }

  /** Stryker asks only one worker for a dry run, but each needs the coverage and the times. */
  start(): Promise<void> {
    return this.#explaining(async () => {
      const options = (this.#options.indenture ?? {}) as PluginOptions;
      const testbed = (this.#testbed = await openTestbed(options, {
        hosting: this.#hosting,
        hasConcurrency: this.#options.concurrency !== undefined,
        onSecret: (value) => this.#hosting && !this.#ready && this.#secrets.add(value),
      }));
      await testbed.prepare({ seed: options.seed ?? 1, now: instantOf(options) }, this.#closing.signal);
      await this.#measure(testbed);
    });
  }

  dryRun(): Promise<DryRunResult> {
    return this.#explaining(async () => {
      // Stryker's time limit leaves room for a start of the app only if its dry run had one. The command sets no limit.
      if (!this.#hosting) await this.#measure(this.#whenReady().testbed);
      return dryRunResultOf(this.#whenReady().baseline, this.#options.incremental);
    });
  }

  mutantRun({ activeMutant, hitLimit = 0 }: MutantRunOptions): Promise<MutantRunResult> {
    return this.#explaining(async () => {
      const { testbed, baseline, judge } = this.#whenReady();
      const { root = '', copy } = this.#hosting ?? {};
      const { id, fileName } = activeMutant;
      const original = copy === undefined ? fileName : join(root, relative(copy, fileName));
      const result = await judge.judge({
        id,
        hitLimit: Math.max(hitLimit, LEAST_HIT_LIMIT),
        mayBeRemembered: () => mayGuardMemory(activeMutant, original),
      });
      return mutantRunResultOf(result, baseline, testbed.secrets);
    });
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#testbed?.close();
  }

  async #measure(testbed: Testbed): Promise<void> {
    const baseline = await measureBaseline(testbed, this.#closing.signal);
    refuseFailedTests(baseline.jobs.flatMap(({ failed }) => failed ?? []));
    this.#ready = { testbed, baseline, judge: new Judge(testbed, baseline) };
    if (this.#hosting) leaveNote(this.#hosting, this.#secrets);
  }

  #whenReady(): Ready {
    if (this.#ready) return this.#ready;
    throw new Error('Stryker did not start the test runner');
  }

  /** Hands a user's mistake to the command whole, and to Stryker as masked text. */
  async #explaining<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (this.#hosting) leaveNote(this.#hosting, this.#secrets, error);
      const secrets = this.#testbed?.secrets ?? new Secrets();
      throw new Refusal(mistakesIn(redactError(error, secrets)).map(asText).join('\n'));
    }
  }
}

/** Stryker prints an error's stack, which would bury the message. */
class Refusal extends Error {
  override readonly stack = this.message;
}

function asText({ position, message, output, fix }: UserError): string {
  const place = position ? `${displayPath(position.file)}:${position.line}:${position.column}: ` : '';
  return [place + message, output, fix && `fix: ${fix}`].filter(Boolean).join('\n');
}
