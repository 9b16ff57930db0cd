import { structuredPatch } from 'diff';
import type { Tightening } from '../../core/mutation-findings.js';
import { displayPath } from '../../core/source-file.js';
import { colorsFor, indent, oneLine, printable } from '../terminal/style.js';
import { counted } from '../wording.js';

/** The changes as a unified diff, and the lines to paste. `mask` is for the lines around a change, which may hold a password. */
export function formatTightening({ changes, snippets }: Tightening, mask: (text: string) => string): string {
  const { bold, cyan, green, red } = colorsFor(process.stdout);
  const colored = (line: string): string =>
    line.startsWith('+') ? green(line) : line.startsWith('-') ? red(line) : line;
  const diffs = changes.map(({ path, before, after }) => {
    const name = oneLine(displayPath(path));
    const hunks = structuredPatch(name, name, before, after, '', '', { context: 2 }).hunks.flatMap((hunk) => [
      cyan(`@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`),
      ...hunk.lines.map((line) => colored(printable(mask(line)))),
    ]);
    return [bold(`--- a/${name}`), bold(`+++ b/${name}`), ...hunks].join('\n');
  });
  const pastes = snippets.map(
    ({ file, line, lines }) =>
      `Add to the request at ${cyan(oneLine(`${file}:${line}`))}:\n${indent(printable(lines.join('\n')), 2)}`,
  );
  return [diffs.join('\n'), ...pastes].filter(Boolean).join('\n\n');
}

/** What tightening came to. `percent` is the score with the changes. */
export function formatTighteningOutcome(
  { changes, additions, snippets }: Tightening,
  percent: { before: number; after: number },
  isWritten: boolean,
): string {
  if (changes.length === 0)
    return snippets.length === 0
      ? 'Nothing to tighten'
      : 'No file was changed: these lines are for you to paste';
  const what = `${counted(additions, 'expectation')} in ${counted(changes.length, 'suite')}`;
  const effect = `the score from ${percent.before}% to ${percent.after}%`;
  return isWritten
    ? `Wrote ${what}, which raised ${effect}`
    : `${what} would raise ${effect}: add --write to apply`;
}
