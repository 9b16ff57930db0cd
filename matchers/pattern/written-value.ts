import { numberFrom, setOwn } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import type { Template, TemplateObject } from '../../core/template.js';
import type { Mistake } from '../verdict.js';
import type { Syntax } from './placeholders.js';
import { Scanner } from './scanner.js';
import { PatternError } from './scope.js';

/** A value that was read from text, and the way back into that text. */
export interface WrittenValue {
  value: Template;
  offset: number;
  /** Where in the text a mistake in the value is. */
  offsetOf: (mistake: Pick<Mistake, 'path' | 'offset'>) => number;
}

interface Dialect {
  number: RegExp;
  keyword: RegExp;
  bareType: RegExp;
  readString: (scanner: Scanner) => string | undefined;
  /** How long the next character of a string's value is in the text. */
  widthAt: (text: string, offset: number, quote: string) => number;
}

const JSON_DIALECT: Dialect = {
  number: /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y,
  keyword: /true|false|null/y,
  bareType: /@[a-z\d.]+@(?![.|]|\s+\|)/iy,
  readString(scanner) {
    if (scanner.text[scanner.offset] !== '"') return undefined;
    const start = scanner.offset++;
    while (scanner.take(/[^"\\\p{Cc}]+|[\t\r\n\x7f-\x9f]|\\["\\/bfnrt]|\\u[\da-fA-F]{4}/uy));
    if (scanner.take(/"/y)) {
      // PHP Matcher lets a long pattern run over several lines, and drops the breaks.
      const quoted = scanner.text.slice(start, scanner.offset).replace(/[\r\n]/g, '');
      return JSON.parse(quoted.replaceAll('\t', '\\t')) as string;
    }
    throw scanner.text[scanner.offset] === '\\'
      ? scanner.error('JSON has no such escape', 'write the backslash twice')
      : scanner.error('expected a closing quote');
  },
  widthAt: (text, offset) =>
    /^(?:\\u....|\\?.)[\r\n]*/.exec(text.slice(offset, offset + 100))?.[0].length ?? 1,
};

// A backslash is plain here, so that regular expressions and date formats are written as they are.
const ARGUMENT_DIALECT: Dialect = {
  number: /-?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?/y,
  keyword: /true|false|null/iy,
  bareType: /@[\w*.]+@/y,
  readString(scanner) {
    const { text, offset } = scanner;
    const quote = text[offset];
    if (quote !== '"' && quote !== "'") return undefined;
    let end = text.indexOf(quote, offset + 1);
    while (end !== -1 && text[end + 1] === quote) end = text.indexOf(quote, end + 2);
    if (end === -1)
      throw new PatternError('this quote is never closed', offset, 'inside quotes, write the quote twice');
    scanner.offset = end + 1;
    return text.slice(offset + 1, end).replaceAll(quote + quote, quote);
  },
  widthAt: (text, offset, quote) => (text[offset] === quote ? 2 : 1),
};

/** Reads JSON in which `@type@` and `@...@` need no quotes. Throws a `PatternError`. */
export function readLenientJson(text: string, syntax: Syntax): WrittenValue {
  const scanner = new Scanner(text, syntax);
  const written = read(scanner, JSON_DIALECT);
  if (scanner.skipSpace() < text.length) throw scanner.error('expected nothing more after the JSON value');
  return written;
}

/** Reads one argument of an expander. */
export function readArgument(scanner: Scanner): WrittenValue {
  return read(scanner, ARGUMENT_DIALECT);
}

function read(scanner: Scanner, dialect: Dialect): WrittenValue {
  const offset = scanner.skipSpace();
  const starts = new Map<string, number>();

  function readValue(path: Path): Template {
    const start = scanner.skipSpace();
    starts.set(JSON.stringify(path), start);
    if (scanner.takePlaceholder() ?? scanner.take(dialect.bareType))
      return scanner.text.slice(start, scanner.offset);
    if (scanner.accept('[')) return scanner.sequence(']', (index) => readValue([...path, index]));
    if (scanner.accept('{')) return readObject(path);
    const number = scanner.take(dialect.number)?.[0];
    if (number !== undefined) return numberFrom(number);
    const keyword = scanner.take(dialect.keyword)?.[0].toLowerCase();
    if (keyword !== undefined) return keyword === 'null' ? null : keyword === 'true';
    const text = dialect.readString(scanner);
    if (text !== undefined) return text;
    throw scanner.text[start] === '@' || scanner.text.startsWith('expr(', start)
      ? scanner.error('this pattern needs quotes', 'only a plain @type@ and @...@ may go without them')
      : scanner.error('expected a value', 'text needs quotes');
  }

  function readObject(path: Path): TemplateObject {
    const object: TemplateObject = {};
    scanner.sequence('}', () => {
      scanner.skipSpace();
      const key =
        dialect.readString(scanner) ?? (dialect === JSON_DIALECT ? undefined : scanner.take(/\d+/y)?.[0]);
      if (key === undefined) throw scanner.error('expected a key in quotes');
      scanner.expect(':');
      setOwn(object, key, readValue([...path, key]));
    });
    return object;
  }

  function offsetOf({ path, offset: within }: Pick<Mistake, 'path' | 'offset'>): number {
    const start = starts.get(JSON.stringify(path)) ?? offset;
    const quote = scanner.text.charAt(start);
    if (within === undefined || !`"'`.includes(quote)) return start + (within ?? 0);
    let at = start + 1;
    for (let passed = 0; passed < within; passed++) at += dialect.widthAt(scanner.text, at, quote);
    return at;
  }

  return { value: readValue([]), offset, offsetOf };
}
