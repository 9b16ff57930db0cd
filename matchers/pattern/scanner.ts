import { placeholdersOf, type Span, type Syntax } from './placeholders.js';
import { MAX_DEPTH, PatternError } from './scope.js';

/** A position in a pattern's text, shared by the readers of its parts. */
export class Scanner {
  offset = 0;
  readonly #placeholders: Map<number, Span>;
  #depth = 0;

  constructor(
    readonly text: string,
    syntax: Syntax,
  ) {
    this.#placeholders = new Map(placeholdersOf(text, syntax).map((span) => [span.offset, span]));
  }

  get isAtEnd(): boolean {
    return this.offset >= this.text.length;
  }

  /** Moves past a match of a sticky expression. */
  take(expression: RegExp): RegExpExecArray | undefined {
    expression.lastIndex = this.offset;
    const found = expression.exec(this.text) ?? undefined;
    if (found) this.offset = expression.lastIndex;
    return found;
  }

  takePlaceholder(): Span | undefined {
    const span = this.#placeholders.get(this.offset);
    if (span) this.offset = span.end;
    return span;
  }

  /** Moves past white space, and gives the new offset. */
  skipSpace(): number {
    this.take(/\s*/y);
    return this.offset;
  }

  /** Moves past white space, and past `symbol` if it comes next. */
  accept(symbol: string): boolean {
    const isNext = this.text.startsWith(symbol, this.skipSpace());
    if (isNext) this.offset += symbol.length;
    return isNext;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.error(`expected \`${symbol}\``);
  }

  /** Reads items with commas between them, up to and including `closer`. */
  sequence<Item>(closer: string, readItem: (index: number) => Item): Item[] {
    const items: Item[] = [];
    if (this.accept(closer)) return items;
    do {
      if (items.length > 0 && this.text.startsWith(closer, this.skipSpace()))
        throw this.error(`a comma cannot come before \`${closer}\``, 'remove the comma');
      items.push(this.nested(() => readItem(items.length)));
    } while (this.accept(','));
    if (!this.accept(closer)) throw this.error(`expected \`,\` or \`${closer}\``);
    return items;
  }

  nested<Result>(read: () => Result): Result {
    if (++this.#depth > MAX_DEPTH)
      throw this.error(`this is nested deeper than the limit of ${MAX_DEPTH} levels`);
    const result = read();
    this.#depth -= 1;
    return result;
  }

  error(message: string, fix?: string): PatternError {
    return new PatternError(this.isAtEnd ? `${message}, but the text ends` : message, this.offset, fix);
  }
}
