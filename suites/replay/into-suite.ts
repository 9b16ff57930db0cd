import { isDeepStrictEqual } from 'node:util';
import { isSeq } from 'yaml';
import type { Json } from '../../core/json.js';
import { valueAt } from '../../core/path.js';
import { checkShape } from '../../core/shape-check.js';
import { SourceFile } from '../../core/source-file.js';
import { YamlFile } from '../../core/yaml-file.js';
import { flowText } from '../../core/yaml-text.js';
import { suiteShape } from '../yaml/suite-shape.js';
import type { Report } from './read-report.js';
import { testLines, type ReplayOptions } from './write-test.js';

const indented = (lines: readonly string[], margin: string): string =>
  lines.map((line) => `${line && margin + line}\n`).join('');

/** A whole suite, named after the report. */
export function newSuite(report: Report, options: ReplayOptions): string {
  const test = indented(testLines(report, report.title, options), '  ');
  return `suite: ${flowText(options.secrets.mask(report.title), false)}\ntests:\n${test}`;
}

/** The suite's text with the report as its last test. All that is there stays as it is. */
export function extendedSuite(source: SourceFile, report: Report, options: ReplayOptions): string {
  const file = new YamlFile(source);
  const { text } = source;
  if (file.value === null) return `${text.replace(/(?<=.)$/, '\n')}${newSuite(report, options)}`;
  const { tests } = checkShape(file, suiteShape);
  let name = report.title;
  for (let count = 2; tests.some((test) => test.name === name); count += 1)
    name = `${report.title} (${count})`;
  const lines = testLines(report, name, options);

  const list = file.document.get('tests', true);
  const [start = 0, end = 0] = isSeq(list) ? (list.range ?? []) : [];
  const [head, tail] = [text.slice(0, end).replace(/\s*$/, '\n'), text.slice(end)];
  const extended =
    tests.length === 0
      ? `${text.slice(0, start).trimEnd()}\n${indented(lines, '  ')}${tail.replace(/^[ \t]*\n/, '')}`
      : `${head}\n${indented(lines, ' '.repeat(source.positionAt(start).column - 1))}${tail}`;
  if (holdsAllOf(file, new SourceFile(source.path, extended))) return extended;
  throw file.error(['tests'], 'a test cannot be added to this list', {
    fix: 'write it as a block, with each test after a `- `',
  });
}

function holdsAllOf(before: YamlFile, extended: SourceFile): boolean {
  try {
    const after = new YamlFile(extended).value as Json;
    const tests = valueAt(after, ['tests']);
    return (
      Array.isArray(tests) &&
      isDeepStrictEqual({ ...(after as object), tests: tests.slice(0, -1) }, before.value)
    );
  } catch {
    return false;
  }
}
