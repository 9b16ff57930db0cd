import { relative, resolve, sep } from 'node:path';
import type { UserError } from '../../core/errors.js';
import type { Failure, TestResult } from '../../core/results.js';

/** GitHub keeps no more than this for a job. */
const MAX_ANNOTATIONS = 50;
const MAX_FAILURES = 10;
const MAX_LINE_LENGTH = 300;

export interface Annotation {
  title: string;
  lines: string[];
  place?: { file: string; line: number; column?: number } | undefined;
}

/** One for each failed test, at the line of its first failing check. */
export function failureAnnotations(tests: readonly TestResult[]): Annotation[] {
  return tests
    .filter(({ status }) => status === 'failed')
    .map((test) => ({
      title: `${test.suite} › ${test.name}`,
      lines: failureLines(test),
      place: {
        file: test.file,
        line: test.failures.find(({ line }) => line !== undefined)?.line ?? test.line,
      },
    }));
}

export function mistakeAnnotation({ message, fix, position }: UserError): Annotation {
  return {
    title: 'Indenture',
    lines: [message, ...(fix === undefined ? [] : [`fix: ${fix}`])],
    place: position,
  };
}

/** What went wrong in a test, in a few short lines. */
export function failureLines({ failures }: TestResult): string[] {
  const rest = failures.length - MAX_FAILURES;
  return [...failures.slice(0, MAX_FAILURES).flatMap(linesOf), ...(rest > 0 ? [`and ${rest} more`] : [])];
}

function linesOf({ path, message, expected, actual }: Failure): string[] {
  const values = [`  expected: ${expected ?? '(nothing)'}`, `  actual:   ${actual ?? '(nothing)'}`];
  return [
    path === '' ? message : `${path}: ${message}`,
    ...((expected ?? actual) === undefined ? [] : values),
  ];
}

export function cut(text: string): string {
  return text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH).replace(/\p{Cs}$/u, '')}…` : text;
}

/**
 * The workflow commands that show the annotations, one a line. Files are named from the repository's root.
 *
 * @example workflowCommands([{ title: 'Events', lines: ['failed'] }], '/repository'); // '::error title=Events::failed\n'
 */
export function workflowCommands(annotations: readonly Annotation[], root: string): string {
  const commands = annotations.slice(0, MAX_ANNOTATIONS).map(({ title, lines, place }) => {
    const file = place && relative(root, resolve(place.file)).replaceAll(sep, '/');
    const properties = Object.entries({ file, line: place?.line, col: place?.column, title: cut(title) })
      .filter(([, value]) => value)
      .map(([key, value]) => `${key}=${escape(String(value), /[%\r\n:,]/g)}`);
    return `::error ${properties.join(',')}::${escape(lines.map(cut).join('\n'), /[%\r\n]/g)}\n`;
  });
  return commands.join('');
}

/** GitHub has no escape for the other control characters, and its log would obey them. */
function escape(text: string, special: RegExp): string {
  return text.replace(/(?![\t\n\r])\p{Cc}/gu, '\uFFFD').replace(special, encodeURIComponent);
}
