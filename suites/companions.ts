import type { Janitor } from './stage/janitor.js';

export interface Companion {
  close(): Promise<void>;
}

type Create<Made> = (janitor: Janitor) => Made;

/** What formats keep from test to test, such as a process that runs their scripts. Each worker has its own. */
export class Companions {
  readonly #janitor: Janitor;
  readonly #made = new Map<Create<Companion>, Companion>();

  constructor(janitor: Janitor) {
    this.#janitor = janitor;
  }

  /** The one that `create` makes, made on first use. */
  of<Made extends Companion>(create: Create<Made>): Made {
    const companion = (this.#made.get(create) as Made | undefined) ?? create(this.#janitor);
    this.#made.set(create, companion);
    return companion;
  }

  async close(): Promise<void> {
    const made = [...this.#made.values()];
    this.#made.clear();
    await Promise.all(made.map((companion) => companion.close()));
  }
}
