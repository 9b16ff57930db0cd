import type { LiveStage } from '../stage/live-stage.js';
import type { TestLog } from '../test-log.js';
import type { Test } from '../test.js';

/** How long work that an API has accepted stays under suspicion. */
const TIME_TO_WORK_MS = 5000;

/** Names an earlier test's background work, which no reset can wait for, where it may have decided a verdict. */
export class LateWrites {
  #lastWriter: Test | undefined;
  #unawaited: { test: Test; until: number } | undefined;
  /** As with a view counter, or a login that stores its session. */
  #doReadsWrite = false;

  constructor(readonly stage: LiveStage) {}

  /** Call it after each test, and after `inspect`. */
  note(test: Test, log: TestLog): void {
    if (!onlyReads(log)) this.#lastWriter = test;
    if (log.exchanges.at(-1)?.response?.status === 202 && !log.checks.some(isWithoutRequest))
      this.#unawaited = { test, until: performance.now() + TIME_TO_WORK_MS };
  }

  /** Call it after a test that started from a reset. `runAgain` runs it from another, if that can be done. */
  async inspect(test: Test, log: TestLog, runAgain: () => Promise<TestLog | undefined>): Promise<void> {
    const writer = this.#lastWriter;
    if (!writer || log.isSetUpBroken) return;
    const blame = (sign: string, { name }: Test): void =>
      log.fail(
        `${sign}: work that "${name}" started may have ended late; let that test wait for it with \`eventually\``,
        { line: test.line },
      );
    const unawaited = performance.now() < (this.#unawaited?.until ?? 0) ? this.#unawaited?.test : undefined;
    if (!onlyReads(log)) {
      if (unawaited && log.hasFailed && this.stage.hasChanged)
        blame('an earlier test ended on a 202', unawaited);
    } else if (log.hasFailed) {
      if (this.stage.hasChanged)
        blame('the database changed, though this test only reads', unawaited ?? writer);
    } else if (!this.#doReadsWrite && this.stage.hasChanged) {
      if (this.#failsUndisturbed(await runAgain()))
        blame('this test passed while the database changed, but fails when run again', unawaited ?? writer);
    }
  }

  #failsUndisturbed(secondRun: TestLog | undefined): boolean {
    this.#doReadsWrite = this.stage.hasChanged;
    return !this.#doReadsWrite && secondRun?.hasFailed === true;
  }
}

const onlyReads = ({ exchanges }: TestLog): boolean =>
  exchanges.every(({ request }) => /^(GET|HEAD|OPTIONS)$/.test(request.method));

/** Such as a step that waits for a row, or for a call to a stub. */
const isWithoutRequest = ({ exchange }: { exchange?: number | undefined }): boolean => exchange === undefined;
