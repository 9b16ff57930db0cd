import { mistakesIn, type Position, type UserError } from '../../core/errors.js';
import { displayPath } from '../../core/source-file.js';
import { colorsFor, indent, printable, quoted, type Colors } from './style.js';

const MAX_SHOWN = 25;
const EXCERPT_WIDTH = 160;

/** Each mistake as file:line:column, the line, a caret and the fix. */
export function formatUserError(error: UserError): string {
  const colors = colorsFor(process.stderr);
  const mistakes = mistakesIn(error);
  const shown = mistakes.slice(0, MAX_SHOWN).map((mistake) => formatMistake(mistake, colors));
  if (mistakes.length > MAX_SHOWN) shown.push(`… and ${mistakes.length - MAX_SHOWN} more mistakes`);
  return shown.join('\n\n');
}

function formatMistake({ message, position, fix, output }: UserError, colors: Colors): string {
  const place = position ? `${displayPath(position.file)}:${position.line}:${position.column}: ` : '';
  const lines = [`${colors.bold(printable(place))}${colors.red('error')}: ${printable(message)}`];
  if (position) lines.push(...excerpt(position, colors));
  if (output) lines.push(indent(quoted(output, colors), 2));
  if (fix !== undefined) lines.push(`  ${colors.cyan('fix')}: ${indent(printable(fix), 7).trimStart()}`);
  return lines.join('\n');
}

function excerpt({ line, column, lineText }: Position, colors: Colors): string[] {
  const start = lineText.length > EXCERPT_WIDTH ? Math.max(0, column - EXCERPT_WIDTH / 2) : 0;
  const shown = printable(lineText.slice(start, start + EXCERPT_WIDTH));
  const padding = printable(lineText.slice(start, column - 1)).replace(/[^\t]/g, ' ');
  const gutter = ' '.repeat(String(line).length);
  return [
    `  ${colors.dim(`${line} |`)} ${shown}`,
    `  ${colors.dim(`${gutter} |`)} ${padding}${colors.red('^')}`,
  ];
}
