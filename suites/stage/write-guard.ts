import { setTimeout as sleep } from 'node:timers/promises';
import type { Exchange } from '../../core/exchange.js';
import type { YamlFile } from '../../core/yaml-file.js';
import { RunStopper } from '../set-up-errors.js';

/** Some frameworks commit only after the response has gone out. */
const TIME_TO_COMMIT_MS = 1500;

/**
 * An app that ignores our variables would take the tests' writes on its development data.
 * So the first response that claims a write must be backed by one. All stages of a run share a guard.
 */
export class WriteGuard {
  readonly #config: YamlFile;
  #isSatisfied: boolean;

  constructor(config: YamlFile, isOn: boolean) {
    this.#config = config;
    this.#isSatisfied = !isOn;
  }

  async inspect({ request, response }: Exchange, wasWritten: () => boolean): Promise<void> {
    if (this.#isSatisfied || !response) return;
    const { status } = response;
    const claimsWrite = status === 201 || (request.method === 'DELETE' && status >= 200 && status < 300);
    const deadline = performance.now() + TIME_TO_COMMIT_MS;
    while (!wasWritten()) {
      if (!claimsWrite) return;
      if (performance.now() > deadline)
        throw this.#refusal(`${request.method} ${new URL(request.url).pathname}`, status);
      await sleep(10);
    }
    this.#isSatisfied = true;
  }

  #refusal(request: string, status: number): RunStopper {
    const message = `${request} answered ${status}, but the stage's database did not change: the app may be writing to another one, so the run was stopped`;
    return new RunStopper(message, {
      position: this.#config.positionOf(['app', 'start']),
      fix: [
        'make the app open the file in $DATABASE_PATH or $DATABASE_URL;',
        '`app.env` can pass {{database.path}} under another name.',
        'If this request stores nothing there, set `database.verify: false`',
      ].join('\n'),
    });
  }
}
