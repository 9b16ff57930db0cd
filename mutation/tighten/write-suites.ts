import { isUtf8 } from 'node:buffer';
import { chmodSync, realpathSync, statSync } from 'node:fs';
import { UserError } from '../../core/errors.js';
import { writeAtomically } from '../../core/output-file.js';
import { displayPath, readSourceFile, readUserBytes } from '../../core/source-file.js';
import type { Tightening } from '../../core/mutation-findings.js';

/** Writes all of the tightened suites or none, each with the line ends and byte-order mark that it had. */
export function writeSuites({ changes }: Tightening): void {
  const files = changes.map(({ path, before, after }) => {
    const refusal = (reason: string): UserError =>
      new UserError(`${displayPath(path)} ${reason}, so no suite was written`);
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
