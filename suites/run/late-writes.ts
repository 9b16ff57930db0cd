import type { TestLog } from '../test-log.js';
import type { Test } from '../test.js';

/** Explains a failure that comes from an earlier test's background work, which no reset can wait for. */
export class LateWrites {
  #lastWriter: Test | undefined;

  /** Call it after each test that started from a reset. `wasWritten` tells whether the database has changed since. */
  inspect(test: Test, log: TestLog, wasWritten: () => boolean): void {
    const writer = this.#lastWriter;
    if (log.exchanges.some(({ request }) => !/^(GET|HEAD|OPTIONS)$/.test(request.method)))
      this.#lastWriter = test;
    else if (writer && log.hasFailed && !log.isSetUpBroken && wasWritten()) {
      log.fail(
        `the database changed, though this test only reads: work that "${writer.name}" started may have ended late; let that test wait for it with \`eventually\``,
        { line: test.line },
      );
    }
  }
}
