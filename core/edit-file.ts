import { isUtf8 } from 'node:buffer';
import { chmodSync, realpathSync, statSync } from 'node:fs';
import { UserError } from './errors.js';
import { writeAtomically } from './output-file.js';
import { displayPath, readSourceFile, readUserBytes } from './source-file.js';

/** `before` is the text as `readSourceFile` gave it. */
export interface FileEdit {
  path: string;
  before: string;
  after: string;
}

/** Changes all of these files of the user's or none. Each keeps its line ends, byte-order mark and permissions. */
export function editFiles(edits: readonly FileEdit[]): void {
  const files = edits.map(({ path, before, after }) => {
    const refusal = (reason: string): UserError =>
      new UserError(`${displayPath(path)} ${reason}, so nothing was written`);
    if (readSourceFile(path).text !== before) throw refusal('has changed since it was read');
    const bytes = readUserBytes(path);
    if (!isUtf8(bytes) || bytes.includes(0)) throw refusal('is not saved as UTF-8');
    const old = bytes.toString();
    const text =
      (old.startsWith('\uFEFF') ? '\uFEFF' : '') +
      (old.includes('\r\n') ? after.replaceAll('\n', '\r\n') : after);
    return { path: realpathSync(path), text, mode: statSync(path).mode };
  });
  for (const { path, text, mode } of files) {
    writeAtomically(path, text);
    chmodSync(path, mode);
  }
}
