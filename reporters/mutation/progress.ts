import { ProgressBar } from '../terminal/progress-bar.js';
import { isLive, oneLine } from '../terminal/style.js';
import { formatCount } from '../wording.js';

/** A log gets a sign of life this often, since CI services end a job that stays silent. */
const LOG_EVERY_MS = 15_000;

/** A line for each activity. How far it has come is a bar on a terminal, and now and then a line in a log. */
export class MutationProgressView {
  readonly #bar = new ProgressBar(' ', process.stdout);
  #printedAt = 0;

  activity(description: string): void {
    this.#print(`${oneLine(description)}…`);
  }

  advance(done: number, total: number): void {
    if (isLive(process.stdout)) this.#bar.update(Math.min(1, done / Math.max(1, total)));
    else if (performance.now() - this.#printedAt > LOG_EVERY_MS)
      this.#print(`  ${formatCount(done)} of ${formatCount(total)}`);
  }

  end(): void {
    this.#bar.clear();
  }

  #print(line: string): void {
    this.#bar.clear();
    console.log(line);
    this.#printedAt = performance.now();
  }
}
