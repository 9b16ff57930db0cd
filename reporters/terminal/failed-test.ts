import { formatDuration } from '../../core/duration.js';
import { mediaTypeOf, type Exchange, type HttpResponse } from '../../core/exchange.js';
import type { Failure, TestResult } from '../../core/results.js';
import { curlCommand } from '../curl.js';
import { markBody } from '../marked-body.js';
import { shorten } from '../wording.js';
import { indent, oneLine, printable, quoted, type Colors } from './style.js';

/** A field renamed in every member of a page is one fault; results.json has each place. */
const MAX_ALIKE = 3;
const MAX_VALUE_LENGTH = 600;
const MAX_BODY_LINES = 30;

/** Where a test failed, every mismatch, what came back, and how to send the request again. */
export function formatFailedTest(test: TestResult, number: number, colors: Colors): string {
  const line = test.failures.find((failure) => failure.line !== undefined)?.line ?? test.line;
  const heading = `${colors.red(`${number})`)} ${colors.bold(oneLine(`${test.suite} › ${test.name}`))}`;
  const byExchange = new Map<number | undefined, Failure[]>();
  for (const failure of test.failures) {
    const group = byExchange.get(failure.exchange) ?? [];
    byExchange.set(failure.exchange, group);
    group.push(failure);
  }
  const sections = [...byExchange].flatMap(([position, failures]) => {
    // A failure such as a time-out has no exchange of its own, but the last request is what to repeat.
    const isAlone = position === undefined && byExchange.size === 1;
    const exchange = isAlone ? test.exchanges.at(-1) : test.exchanges[position ?? -1];
    return [
      exchange && summaryOf(exchange, colors),
      ...formatFailures(failures, line, colors),
      exchange?.response && bodyOf(exchange.response, failures, colors),
      exchange && colors.dim(printable(curlCommand(exchange.request))),
    ];
  });
  const place = colors.cyan(oneLine(line > 0 ? `${test.file}:${line}` : test.file));
  return `${heading}\n${indent([place, ...sections].filter(Boolean).join('\n\n'), 3)}`;
}

function summaryOf({ request, response, durationMs }: Exchange, colors: Colors): string {
  const target = request.url.replace(/^https?:\/\/[^/]*/, '');
  const answer = response ? `${response.status} ${response.statusText}`.trim() : 'no response';
  return `${oneLine(`${request.method} ${target} → ${answer}`)} ${colors.dim(`(${formatDuration(durationMs)})`)}`;
}

function formatFailures(failures: readonly Failure[], headingLine: number, colors: Colors): string[] {
  const kindOf = ({ path, message, expected }: Failure): string =>
    [path.replace(/\[\d+\]/g, '[*]'), message, expected].join('\n');
  const alike = new Map<string, Failure[]>();
  for (const failure of failures) {
    const group = alike.get(kindOf(failure)) ?? [];
    alike.set(kindOf(failure), group);
    group.push(failure);
  }
  return [...alike.values()].flatMap((group) => {
    const shown = group.slice(0, MAX_ALIKE).map((failure) => formatFailure(failure, headingLine, colors));
    const rest = group
      .slice(MAX_ALIKE)
      .map(({ path, actual }) => (actual === undefined ? path : `${path} (${shorten(actual, 40)})`));
    const listed = rest.length > 30 ? [...rest.slice(0, 30), `and ${rest.length - 30} more`] : rest;
    return rest.length === 0
      ? shown
      : [...shown, `${colors.red('✗')} the same at ${oneLine(listed.join(', '))}`];
  });
}

function formatFailure(failure: Failure, headingLine: number, colors: Colors): string {
  const { path, subject, message, expected, actual, output, line = headingLine } = failure;
  const place = subject === 'body' && path !== '' ? path : [subject, path].filter(Boolean).join(' ');
  const otherLine = line === headingLine ? '' : colors.dim(` (line ${line})`);
  const lines = [
    `${colors.red('✗')} ${place && `${colors.bold(oneLine(place))}: `}${oneLine(message)}${otherLine}`,
  ];
  const shown = (value: string | undefined): string =>
    value === undefined ? '(nothing)' : oneLine(shorten(value, MAX_VALUE_LENGTH));
  if (expected !== undefined || actual !== undefined) {
    lines.push(
      `    expected: ${colors.green(shown(expected))}`,
      `    actual:   ${colors.red(shown(actual))}`,
    );
  }
  if (output) lines.push(indent(quoted(output, colors), 4));
  return lines.join('\n');
}

function bodyOf(
  { body, headers }: HttpResponse,
  failures: readonly Failure[],
  colors: Colors,
): string | undefined {
  const inBody = failures.filter(({ subject, path }) => subject === 'body' && path !== '');
  const marked = markBody(body.text, inBody, 2);
  if (marked) {
    const lines = marked.slice(0, MAX_BODY_LINES).map(({ kind, text }) => {
      const shown = printable(shorten(text, 160));
      if (kind === 'marked') return colors.red(`> ${shown}`);
      return kind === 'missing' ? colors.green(`+ ${shown}`) : colors.dim(`  ${shown}`);
    });
    return [...lines, ...(marked.length > MAX_BODY_LINES ? [colors.dim('  …')] : [])].join('\n');
  }
  // With the wrong status, the body usually says why. An error page says it in its title.
  if (body.text === '' || !failures.some(({ subject }) => subject === 'status' || subject === undefined))
    return undefined;
  const isPage = mediaTypeOf(headers) === 'text/html' && body.text.includes('<');
  const title = /<title[^<>]*>([^<]*)/i.exec(body.text)?.[1]?.trim() ?? 'no title';
  return quoted(
    isPage ? `an HTML page: ${oneLine(title)}` : shorten(body.text.trim(), MAX_VALUE_LENGTH),
    colors,
  );
}
