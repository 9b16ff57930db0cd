import picocolors from 'picocolors';

export type Colors = ReturnType<typeof picocolors.createColors>;

/** Whether a line on this stream can be drawn again in place. */
export function isLive(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && process.env.TERM !== 'dumb';
}

export function colorsFor(stream: NodeJS.WriteStream): Colors {
  const { NO_COLOR = '', FORCE_COLOR = '0' } = process.env;
  return picocolors.createColors(NO_COLOR === '' && (isLive(stream) || FORCE_COLOR !== '0'));
}

/** Control characters, and what a CI service obeys in a log: `::` at the start of a line, and `##[` anywhere. */
const COMMANDING = /(?![\n\t])\p{Cc}|:(?=\p{Cf}*:)(?<=^[\s\p{Cf}]*:)|\[(?<=##(?:vso)?\[)/gmu;

/** Shows parts of users' text as escapes, so that it can drive neither a terminal nor a CI service. */
export function printable(text: string): string {
  return text.replace(
    COMMANDING,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

export function indent(text: string, spaces: number): string {
  return text.replace(/^(?=.)/gm, ' '.repeat(spaces));
}

/** A name or a message that must not start a line of its own, where a CI service would read commands. */
export function oneLine(text: string): string {
  return printable(text.replace(/\s*\n\s*/g, ' '));
}

/** Sets another program's output apart from ours. */
export function quoted(output: string, colors: Colors): string {
  return printable(output)
    .split('\n')
    .map((line) => colors.dim(`│ ${line}`))
    .join('\n');
}
