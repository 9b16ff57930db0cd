import { isJsonObject, own, type Json } from '../../core/json.js';
import { valueAt } from '../../core/path.js';
import { isTemplateObject, type Template } from '../../core/template.js';
import type { ResponseExpectation } from '../expectation-shape.js';
import { under, type Mismatches } from '../mismatch.js';
import { compilePattern } from '../pattern/compile.js';
import { isListMarker } from '../pattern/list-pattern.js';
import type { Mistake } from '../verdict.js';
import { optionsAt, verdictOf, wholeBodyCheck, type CompileContext, type JsonCheck } from './check.js';

/** GraphQL reports failure inside a 200, so errors there fail unless the expectation speaks of them. */
export function compileGraphqlErrors(expect: ResponseExpectation, context: CompileContext): JsonCheck[] {
  if (expect.errors !== undefined) return [compileExpectedErrors(expect.errors, context)];
  if (context.isGraphql !== true || speaksOfErrors(expect)) return [];
  const check: JsonCheck = {
    origin: [],
    appliesTo: ({ status }) => status >= 200 && status < 300,
    judge: (body) => [verdictOf('The response has no GraphQL errors', [], unexpectedErrors(body))],
  };
  return [check];
}

function speaksOfErrors({ json, jsonFile, contains, at = {}, violations }: ResponseExpectation): boolean {
  const names = (template: Template | undefined): boolean =>
    isTemplateObject(template)
      ? Object.hasOwn(template, 'errors')
      : typeof template === 'string' && template.includes('"errors"');
  const byPath = Object.keys(at).some((path) => /^errors(?:$|[.[])/.test(path));
  return (jsonFile ?? violations) !== undefined || names(json) || names(contains) || byPath;
}

function unexpectedErrors(body: Json): Mismatches {
  const errors = valueAt(body, ['errors']) ?? [];
  const message = 'the response has a GraphQL error; if it should, list it under `errors`';
  if (!Array.isArray(errors)) return [{ path: ['errors'], message, actual: errors }];
  if (errors.length > 0) return errors.map((actual, index) => ({ path: ['errors', index], message, actual }));
  if (isJsonObject(body) && own(body, 'data') !== undefined) return [];
  return [{ path: ['data'], message: 'a GraphQL response has `data` or `errors`, and this has neither' }];
}

function compileExpectedErrors(errors: Template[], context: CompileContext): JsonCheck {
  const origin = ['errors'];
  const isMessage = (item: Template | undefined): boolean =>
    !isTemplateObject(item) && !isListMarker(item ?? null);
  const report = (mistake: Mistake): void => {
    const path = isMessage(errors[Number(mistake.path[0])]) ? mistake.path.slice(0, 1) : mistake.path;
    context.report({ ...mistake, path: [...origin, ...path] });
  };
  const template = errors.map((item) => (isMessage(item) ? { message: item } : item));
  const pattern = compilePattern(template, optionsAt(origin, context, { open: true, report }));
  return wholeBodyCheck('The response has the expected GraphQL errors', origin, {
    match: (body, variables) => under(origin, pattern.match(valueAt(body, origin) ?? [], variables)),
  });
}
