import { headerOf } from '../../core/exchange.js';
import { textOf, type Json } from '../../core/json.js';
import { asList } from '../../core/shape.js';
import type { Template } from '../../core/template.js';
import { NO_MISMATCHES, type Mismatches } from '../mismatch.js';
import { compilePattern } from '../pattern/compile.js';
import { filledText } from '../pattern/placeholders.js';
import { describeHtmlPage } from '../response-body.js';
import {
  IN_SUITE,
  optionsAt,
  phraseFor,
  setting,
  verdictOf,
  type Check,
  type CompileContext,
} from './check.js';

const NO_STATUS = 'a status must be a number such as 200, or a class such as 4xx';

const readStatus = (value: Json): string | undefined =>
  /^[1-5](\d\d|xx)$/.exec(textOf(value).toLowerCase())?.[0];

export function compileStatus(expected: Template, context: CompileContext): Check[] {
  const origin = ['status'];
  const choices = asList(expected).map((choice, index) =>
    setting(choice, readStatus, () =>
      context.report({ path: Array.isArray(expected) ? [...origin, index] : origin, message: NO_STATUS }),
    ),
  );
  if (choices.length === 0) context.report({ path: origin, message: 'no status is in this list' });
  const check: Check = ({ response }, variables) => {
    const actual = response.status;
    const statuses = choices.map((choice) => choice(variables));
    if (statuses.includes(undefined))
      return [
        verdictOf('The status is as expected', origin, [{ path: [], message: NO_STATUS, actual }], 'status'),
      ];
    const wanted = statuses.join(' or ');
    const description = `The status is ${wanted}`;
    if (statuses.includes(String(actual)) || statuses.includes(`${Math.floor(actual / 100)}xx`))
      return [{ description, origin, failures: [] }];
    const page = describeHtmlPage(response);
    const message = `expected status ${wanted}, got ${actual}${page === undefined ? '' : ` with ${page}`}`;
    return [
      verdictOf(
        description,
        origin,
        [{ path: [], message, expected: wanted, isPattern: true, actual }],
        'status',
      ),
    ];
  };
  return [check];
}

export function compileHeaders(expected: Record<string, Template>, context: CompileContext): Check[] {
  return Object.entries(expected).map(([written, template]): Check => {
    const origin = ['headers', written];
    const pattern = compilePattern(template, optionsAt(origin, context, { untyped: true }));
    const description = `The ${written} header ${template === null ? 'is absent' : phraseFor(template)}`;
    return ({ response }, variables) => {
      const name = filledText(written, IN_SUITE, variables).toLowerCase();
      const actual = headerOf(response.headers, name);
      let mismatches: Mismatches;
      if (template === null) {
        mismatches =
          actual === undefined
            ? NO_MISMATCHES
            : [{ path: [], message: 'the header is not expected', actual }];
      } else if (actual === undefined) {
        mismatches = pattern
          .match(actual, variables)
          .map((found) => ({ ...found, message: 'the header is missing' }));
      } else {
        mismatches = pattern.match(Array.isArray(template) ? valuesOf(name, actual) : actual, variables);
        // `application/json` is also true of `application/json; charset=utf-8`.
        const isPlainType =
          name === 'content-type' && typeof template === 'string' && !template.includes('(');
        if (isPlainType && pattern.match(actual.replace(/\s*;.*/s, ''), variables).length === 0)
          mismatches = NO_MISMATCHES;
      }
      const located = mismatches.map((found) => ({ ...found, path: [name, ...found.path] }));
      return [verdictOf(description, origin, located, 'headers')];
    };
  });
}

function valuesOf(name: string, header: string): string[] {
  if (name === 'set-cookie') return header.split('\n');
  return (header.match(/(?:"[^"]*"|<[^<>]*>|[^,])+/g) ?? []).map((value) => value.trim());
}

export function compileMaxMs(limit: number): Check[] {
  const check: Check = ({ durationMs }) => {
    const actual = Math.ceil(durationMs);
    const message = `the response took ${actual} ms, more than ${limit} ms`;
    const mismatches = durationMs <= limit ? NO_MISMATCHES : [{ path: [], message, expected: limit, actual }];
    return [verdictOf(`The response comes within ${limit} ms`, ['maxMs'], mismatches, 'time')];
  };
  return [check];
}
