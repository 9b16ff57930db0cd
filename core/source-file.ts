import { readFileSync, statSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { codeOf, messageOf, UserError, type Position } from './errors.js';
import { decodeText, isDamagedUtf8 } from './text-encoding.js';

const MAX_FILE_MEGABYTES = 256;

/** The text of a user's file, with LF line ends, and the means to point into it. */
export class SourceFile {
  readonly text: string;
  #lineStarts: number[] | undefined;

  constructor(
    readonly path: string,
    text: string,
  ) {
    this.text = text.replace(/\r\n?/g, '\n');
  }

  positionAt(offset: number): Position {
    const starts = (this.#lineStarts ??= [
      0,
      ...Array.from(this.text.matchAll(/\n/g), ({ index }) => index + 1),
    ]);
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    const start = starts[low] ?? 0;
    const end = (starts[low + 1] ?? this.text.length + 1) - 1;
    return {
      file: this.path,
      line: low + 1,
      column: offset - start + 1,
      lineText: this.text.slice(start, end),
    };
  }
}

/** The one way in for users' text files. `namedAt` is where the user asked for this one. */
export function readSourceFile(path: string, namedAt?: Position): SourceFile {
  const bytes = readUserBytes(path, namedAt);
  if (!isDamagedUtf8(bytes)) return new SourceFile(resolve(path), decodeText(bytes));
  const damaged = new SourceFile(resolve(path), bytes.toString());
  throw new UserError('this file is UTF-8, but here it has a byte that is not', {
    position: damaged.positionAt(damaged.text.indexOf('\uFFFD')),
    fix: 'type the character again, and save the file as UTF-8',
  });
}

export function readUserBytes(path: string, namedAt?: Position): Buffer {
  let reason = `it is larger than the limit of ${MAX_FILE_MEGABYTES} MB`;
  try {
    if (statSync(path).size <= MAX_FILE_MEGABYTES * 2 ** 20) return readFileSync(path);
  } catch (error) {
    reason = READ_FAILURES.get(codeOf(error)) ?? messageOf(error);
  }
  throw new UserError(`cannot read ${displayPath(path)}: ${reason}`, { position: namedAt });
}

const READ_FAILURES = new Map<string | undefined, string>([
  ['ENOENT', 'there is no such file'],
  ['EISDIR', 'it is a folder'],
  ['EACCES', 'permission denied'],
]);

/** A path as people want to read it: from the working folder where it is inside, with forward slashes. */
export function displayPath(path: string): string {
  const fromHere = relative(process.cwd(), path);
  const isOutside = fromHere.startsWith(`..${sep}`) || isAbsolute(fromHere);
  return (isOutside ? resolve(path) : fromHere || '.').replaceAll(sep, '/');
}
