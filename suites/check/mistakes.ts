import { UserError } from '../../core/errors.js';

/** Gathers the mistakes of checks that go on after each other's failures. */
export class Mistakes {
  readonly found: UserError[] = [];

  add(errors: Iterable<UserError>): void {
    for (const error of errors) this.found.push(error);
  }

  /** Gives the task's result, or nothing where it met a mistake. */
  async attempt<Result>(task: () => Result | Promise<Result>): Promise<Result | undefined> {
    try {
      return await task();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.found.push(error);
      return undefined;
    }
  }

  async passes(task: () => unknown): Promise<boolean> {
    const before = this.found.length;
    await this.attempt(task);
    return this.found.length === before;
  }
}
