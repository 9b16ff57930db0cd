import type { Json } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { LiteralText, type Template, type Variables } from '../../core/template.js';
import type { TableExpectation } from '../expectation-shape.js';
import { readCsv, type Table } from '../formats/csv.js';
import { readXml } from '../formats/xml.js';
import { under, type Mismatches } from '../mismatch.js';
import { compilePattern, compileXmlPattern, type Pattern } from '../pattern/compile.js';
import { describeHtmlPage, unreadableBody } from '../response-body.js';
import type { Verdict } from '../verdict.js';
import { amountPhrase, optionsAt, verdictOf, type Check, type CompileContext } from './check.js';

export function compileText(template: Template, context: CompileContext): Check[] {
  const origin = ['text'];
  const pattern = compilePattern(template, optionsAt(origin, context, { untyped: true }));
  const description = template === '' ? 'The body is empty' : 'The body is the expected text';
  const check: Check = ({ response }, variables) => {
    const mismatches = pattern.match(response.body.text, variables);
    const isErrorPage =
      mismatches.length > 0 && response.status >= 400 && describeHtmlPage(response) !== undefined;
    const isUnreadable = response.body.partial !== undefined || isErrorPage;
    return [
      verdictOf(description, origin, isUnreadable ? [unreadableBody(response, 'other text')] : mismatches),
    ];
  };
  return [check];
}

export function compileXml(template: Template, context: CompileContext): Check[] {
  const origin = ['xml'];
  const options = optionsAt(origin, context, { untyped: true });
  const pattern =
    typeof template === 'string'
      ? compileXmlPattern(template, options)
      : template instanceof LiteralText
        ? literalXml(template.text, origin, context)
        : compilePattern(template, options);
  const check: Check = ({ response }, variables) => {
    const xml = response.body.partial ? { problem: '' } : readXml(response.body.text);
    let mismatches = 'value' in xml ? pattern.match(xml.value, variables) : undefined;
    if (!mismatches || (mismatches.length > 0 && describeHtmlPage(response) !== undefined))
      mismatches = [unreadableBody(response, 'XML', 'problem' in xml ? xml.problem : undefined)];
    return [verdictOf('The body is the expected XML', origin, mismatches)];
  };
  return [check];
}

function literalXml(text: string, origin: Path, context: CompileContext): Pattern {
  const xml = readXml(text);
  if ('problem' in xml)
    context.report({ path: origin, message: `this is not well-formed XML: ${xml.problem}` });
  const data = 'value' in xml ? xml.value : null;
  // An inserted value is never read as a pattern.
  const pattern = compilePattern('{{data}}', optionsAt(origin, context));
  return { match: (value) => pattern.match(value, () => data) };
}

/** Checks every item of a list. An empty one fails, unless something else says how long it is. */
export function everyItem(
  pattern: Pattern,
  items: Json[],
  mayBeEmpty: boolean,
  variables: Variables,
): Mismatches {
  if (items.length > 0 || mayBeEmpty)
    return items.flatMap((item, index) => under([index], pattern.match(item, variables)));
  return [
    {
      path: [],
      message: 'there is nothing for `each` to check; if that is right, add `count: 0`',
      actual: [],
    },
  ];
}

/** Checks how many items there are. The mismatch is about the list, so it does not show the list. */
export function countOf(pattern: Pattern, count: number, noun: string, variables: Variables): Mismatches {
  return pattern
    .match(count, variables)
    .map((mismatch) => ({ ...mismatch, message: `the number of ${noun}: ${mismatch.message}` }));
}

export function compileCsv(expected: Template[] | TableExpectation, context: CompileContext): Check[] {
  const { columns, count, each, rows, delimiter }: TableExpectation = Array.isArray(expected)
    ? { rows: expected }
    : expected;
  const parts: ((table: Table, variables: Variables) => Verdict)[] = [];

  function add(
    key: string,
    template: Template | undefined,
    judge: (pattern: Pattern, table: Table, variables: Variables) => [description: string, Mismatches],
  ): void {
    if (template === undefined) return;
    const origin = Array.isArray(expected) ? ['csv'] : ['csv', key];
    const pattern = compilePattern(
      template,
      optionsAt(origin, context, { untyped: true, open: key === 'each' }),
    );
    parts.push((table, variables) => {
      const [description, mismatches] = judge(pattern, table, variables);
      return verdictOf(description, origin, mismatches);
    });
  }

  add('columns', columns, (pattern, table, variables) => [
    'The table has the expected columns',
    under(['columns'], pattern.match(table.columns, variables)),
  ]);
  add('count', count, (pattern, table, variables) => [
    `The number of rows ${amountPhrase(count ?? null, variables)}`,
    countOf(pattern, table.rows.length, 'rows', variables),
  ]);
  add('each', each, (pattern, table, variables) => [
    'Every row has the expected values',
    everyItem(pattern, table.rows, (count ?? rows) !== undefined, variables),
  ]);
  add('rows', rows, (pattern, table, variables) => [
    'The table has the expected rows',
    pattern.match(table.rows, variables),
  ]);

  const check: Check = ({ response }, variables) => {
    // Any one line is valid CSV, and would pass for a table without rows.
    const isOther =
      response.body.partial ??
      describeHtmlPage(response) ??
      /^\s*(?:\{\s*["}]|\[\s*[{"\]])/.test(response.body.text);
    const table = isOther === false ? readCsv(response.body.text, delimiter) : { problem: 'it is JSON' };
    if ('problem' in table)
      return [verdictOf('The body is CSV', ['csv'], [unreadableBody(response, 'CSV', table.problem)])];
    return parts.length > 0
      ? parts.map((part) => part(table, variables))
      : [verdictOf('The body is CSV', ['csv'], [])];
  };
  return [check];
}
