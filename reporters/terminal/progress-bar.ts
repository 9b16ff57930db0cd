import { colorsFor, isLive } from './style.js';

const QUIET_MS = 400;
const REDRAW_MS = 80;
const MAX_WIDTH = 30;
const ERASE_LINE = '\r\x1b[K';

/** A bar that appears only on a terminal, and only once the work has proved long. */
export class ProgressBar {
  readonly #label: string;
  readonly #stream: NodeJS.WriteStream;
  #nextDrawAt = performance.now() + QUIET_MS;
  #isShown = false;

  constructor(label: string, stream: NodeJS.WriteStream = process.stderr) {
    this.#label = label;
    this.#stream = stream;
  }

  /** `share` goes from 0 to 1. It draws at once, as the work may leave no turn to a timer. */
  update(share: number): void {
    const stream = this.#stream;
    if (!isLive(stream) || performance.now() < this.#nextDrawAt) return;
    const percent = `${Math.floor(share * 100)}%`.padStart(4);
    const width = Math.max(
      1,
      Math.min(MAX_WIDTH, (stream.columns || Infinity) - `${this.#label}  ${percent} `.length),
    );
    const filled = Math.round(share * width);
    const colors = colorsFor(stream);
    stream.write(
      `${ERASE_LINE}${this.#label} ${colors.cyan('█'.repeat(filled))}${colors.dim('░'.repeat(width - filled))} ${percent}`,
    );
    this.#isShown = true;
    this.#nextDrawAt = performance.now() + REDRAW_MS;
  }

  clear(): void {
    if (this.#isShown) this.#stream.write(ERASE_LINE);
    this.#isShown = false;
  }
}
