/** A place in a user's file. Lines and columns count from 1. */
export interface Position {
  file: string;
  line: number;
  column: number;
  /** The text of that line, to show above a caret. */
  lineText: string;
}

export interface UserErrorDetails {
  position?: Position | undefined;
  /** What to do about it, such as "did you mean `expect`?". May span lines. */
  fix?: string | undefined;
  /** What another program printed, where that explains the error. */
  output?: string | undefined;
}

/** Something the user can mend. It is shown without a stack trace, and the command exits with 2. */
export class UserError extends Error {
  override readonly name: string = 'UserError';
  readonly position: Position | undefined;
  readonly fix: string | undefined;
  readonly output: string | undefined;

  constructor(message: string, details: UserErrorDetails = {}) {
    super(message);
    this.position = details.position;
    this.fix = details.fix;
    this.output = details.output;
  }
}

/** Several mistakes found in one pass. As a `UserError` it stands for the first. */
export class UserErrors extends UserError {
  constructor(readonly errors: readonly [UserError, ...UserError[]]) {
    super(errors[0].message, errors[0]);
  }
}

export function mistakesIn(error: UserError): readonly UserError[] {
  return error instanceof UserErrors ? error.errors : [error];
}

/** Each only once: a mistake in a background or in the config is met by many tests. */
export function distinctMistakes(errors: readonly UserError[]): UserError[] {
  const keyOf = ({ position, message }: UserError): string =>
    [position?.file, position?.line, position?.column, message].join();
  return [...new Map(errors.flatMap(mistakesIn).map((error) => [keyOf(error), error])).values()];
}

/** Throws them as one. */
export function throwIfAny(errors: readonly UserError[]): void {
  const [first, ...rest] = distinctMistakes(errors);
  if (first) throw rest.length === 0 ? first : new UserErrors([first, ...rest]);
}

/** Runs `task` for every item, so that one mistake does not hide the next. */
export async function mapReportingAll<Item, Result>(
  items: Iterable<Item>,
  task: (item: Item) => Result | Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const errors: UserError[] = [];
  for (const item of items) {
    try {
      results.push(await task(item));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      errors.push(error);
    }
  }
  throwIfAny(errors);
  return results;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or SQLite error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
