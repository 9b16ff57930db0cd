import { formatDuration } from '../../core/duration.js';
import { NO_ASSERTIONS, type TestResult } from '../../core/results.js';
import { counted } from '../wording.js';
import { colorsFor, isLive, oneLine } from './style.js';

const CLEAR_LINE = '\r\x1b[2K';
const BAR_WIDTH = 20;

/** A line for each test as it ends. On a terminal, a status line stays below them. */
export class RunProgress {
  readonly #out = process.stdout;
  readonly #colors = colorsFor(this.#out);
  readonly #mask: (text: string) => string;
  #status = '';
  #total = 0;
  #ended = 0;
  #failed = 0;

  constructor(mask: (text: string) => string) {
    this.#mask = mask;
  }

  preparing(activity: string): void {
    this.#print('', `${activity}…`);
  }

  starting(tests: number, workers: number): void {
    this.#total = tests;
    this.#print(`Running ${counted(tests, 'test')} on ${counted(workers, 'worker')}\n\n`, this.#bar());
  }

  testEnded(test: TestResult): void {
    const { green, red, yellow, dim } = this.#colors;
    this.#ended += 1;
    if (test.status === 'failed') this.#failed += 1;
    const time = formatDuration(test.durationMs);
    const [mark, note] = {
      passed: [green('✓'), time + (test.tags?.includes(NO_ASSERTIONS) ? ', no assertions' : '')],
      failed: [red('✗'), time],
      skipped: [dim('-'), test.skipReason === undefined ? 'skipped' : `skipped: ${test.skipReason}`],
      'known-bug': [yellow('!'), `known bug ${test.bug ?? ''}`],
    }[test.status] as [string, string];
    const safe = (text: string): string => oneLine(this.#mask(text));
    this.#print(
      `  ${mark} ${dim(`${safe(test.suite)} ›`)} ${safe(test.name)} ${dim(`(${safe(note)})`)}\n`,
      this.#bar(),
    );
  }

  /** Takes the status line away. */
  end(): void {
    this.#print('', '');
  }

  #bar(): string {
    if (!isLive(this.#out)) return '';
    // A Postman collection can run a request more than once.
    const total = Math.max(this.#total, this.#ended);
    const done = Math.round((BAR_WIDTH * this.#ended) / total);
    const failed = this.#failed > 0 ? `, ${this.#failed} failed` : '';
    return `${'█'.repeat(done)}${'░'.repeat(BAR_WIDTH - done)} ${this.#ended}/${total}${failed}`;
  }

  #print(lines: string, status: string): void {
    const clear = this.#status === '' ? '' : CLEAR_LINE;
    // A status that wraps could not be cleared.
    this.#status = isLive(this.#out) ? status.slice(0, (this.#out.columns || 80) - 1) : '';
    const text = clear + lines + (this.#status && this.#colors.dim(this.#status));
    if (text !== '') this.#out.write(text);
  }
}
