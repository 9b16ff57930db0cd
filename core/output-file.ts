import {
  closeSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { codeOf, messageOf, UserError } from './errors.js';
import { displayPath } from './source-file.js';

/** Long enough to save system calls, and short enough to be cheap garbage. */
const BATCH_LENGTH = 32_000;

const WRITE_FAILURES = new Map<string | undefined, string>([
  ['EACCES', 'permission denied'],
  ['EPERM', 'permission denied'],
  ['EROFS', 'the file system is read-only'],
  ['ENOSPC', 'the disk is full'],
  ['EISDIR', 'it is a folder'],
  ['ERR_FS_EISDIR', 'it is a folder'],
  ['EEXIST', 'a file stands where its folder should be'],
  ['ENOTDIR', 'a file stands where its folder should be'],
]);

/**
 * Replaces a file in one step, so that a reader finds the old content or the new, never a part.
 * Creates the folder when it is missing. Long content can come in pieces.
 *
 * @example writeAtomically('reports/results.json', JSON.stringify(results));
 */
export function writeAtomically(path: string, content: string | Iterable<string>): void {
  const draft = join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);
  try {
    mkdirSync(dirname(path), { recursive: true });
    try {
      writePieces(draft, typeof content === 'string' ? [content] : content);
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch (error) {
    throw outputError('write', path, error);
  }
}

function writePieces(path: string, pieces: Iterable<string>): void {
  const file = openSync(path, 'w');
  try {
    let batch = '';
    for (const piece of pieces) {
      batch += piece;
      if (batch.length < BATCH_LENGTH) continue;
      writeFileSync(file, batch);
      batch = '';
    }
    writeFileSync(file, batch);
  } finally {
    closeSync(file);
  }
}

/** The first kilobyte of a file, or nothing where it cannot be read. */
export function startOf(path: string): string {
  const start = Buffer.alloc(1024);
  try {
    const file = openSync(path, 'r');
    try {
      return start.toString('latin1', 0, readSync(file, start));
    } finally {
      closeSync(file);
    }
  } catch {
    return '';
  }
}

/** Removes an earlier output, if there is one. */
export function removeOutput(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch (error) {
    throw outputError('replace', path, error);
  }
}

/** Whether two paths lead to one existing file, also through a link or in another letter case. */
export function isSameFile(one: string, other: string): boolean {
  try {
    const [first, second] = [statSync(one, { bigint: true }), statSync(other, { bigint: true })];
    return first.dev === second.dev && first.ino === second.ino;
  } catch {
    return false;
  }
}

function outputError(action: string, path: string, error: unknown): UserError {
  const reason = WRITE_FAILURES.get(codeOf(error)) ?? messageOf(error);
  return new UserError(`cannot ${action} ${displayPath(path)}: ${reason}`);
}
