import { isJsonObject } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { suggestOrList } from '../../core/suggest.js';
import { isTemplateObject, type Template, type TemplateObject, type Variables } from '../../core/template.js';
import { propertyName, readViolations, type ErrorDocument, type Violation } from '../formats/violations.js';
import { kindOf, under, type Mismatch, type Mismatches } from '../mismatch.js';
import { compilePattern } from '../pattern/compile.js';
import { ANY_ITEMS } from '../pattern/list-pattern.js';
import { optionsAt, verdictOf, type CompileContext, type JsonCheck } from './check.js';
import { compilePath } from './paths.js';

/** Judges one violation, or the lack of one. */
type Wanted = (violation: Violation | undefined, variables: Variables) => Mismatches;

interface Entry {
  steps: (variables: Variables) => Path;
  wanted: Wanted[];
  allowsMore: boolean;
}

export function compileViolations(expected: TemplateObject, context: CompileContext): JsonCheck[] {
  const origin = ['violations'];
  const entries = compileEntries(expected, origin, () => [], context);
  const names = Object.keys(expected).map((key) => key || 'the whole object');
  const description =
    names.length === 0
      ? 'The error lists no violations'
      : `The only validation errors are the expected ones, on ${names.join(', ')}`;
  const judge: JsonCheck['judge'] = (body, variables, { status }) => {
    const document = readViolations(body);
    if (document) return [verdictOf(description, origin, compare(entries, document, variables))];
    const message = `expected an error document, got status ${status} with ${isJsonObject(body) ? 'another object' : kindOf(body)}`;
    return [verdictOf(description, origin, [{ path: [], message, actual: body }])];
  };
  return [{ origin, judge }];
}

function compileEntries(
  expected: TemplateObject,
  origin: Path,
  parent: Entry['steps'],
  context: CompileContext,
): Entry[] {
  return Object.entries(expected).flatMap(([written, template]): Entry[] => {
    const here = [...origin, written];
    const route = compilePath(written, (message, fix) =>
      context.report({ path: here, message, fix, inKey: true }),
    );
    const steps: Entry['steps'] = (variables) => [
      ...parent(variables),
      ...route(variables).map((step) => (typeof step === 'symbol' ? '*' : step)),
    ];
    if (isTemplateObject(template)) return compileEntries(template, here, steps, context);
    const items = Array.isArray(template) ? template : [template];
    const wanted = items.flatMap((item, index) =>
      item === ANY_ITEMS
        ? []
        : [compileWanted(item, Array.isArray(template) ? [...here, index] : here, context)],
    );
    return [{ steps, wanted, allowsMore: items.includes(ANY_ITEMS) }];
  });
}

function compileWanted(template: Template, origin: Path, context: CompileContext): Wanted {
  if (template === null)
    context.report({
      path: origin,
      message: 'a violation needs a message',
      fix: "for any message, write '@string@'",
    });
  const fields = Object.entries(isTemplateObject(template) ? template : { message: template }).map(
    ([key, item]) => {
      const path = isTemplateObject(template) ? [...origin, key] : origin;
      if (key !== 'message' && key !== 'code') {
        const fix = suggestOrList(key, ['message', 'code'], 'the keys here are');
        context.report({ path, inKey: true, message: `unknown key \`${key}\``, fix });
      }
      return {
        key: key === 'code' ? key : 'message',
        pattern: compilePattern(item, optionsAt(path, context)),
      } as const;
    },
  );
  return (violation, variables) => {
    if (!violation && fields.length === 0) return [{ path: [], message: '' }];
    return fields.flatMap(({ key, pattern }) =>
      under(violation?.[`${key}Path`] ?? [], pattern.match(violation?.[key], variables)),
    );
  };
}

function compare(entries: Entry[], document: ErrorDocument, variables: Variables): Mismatches {
  const groups = new Map<string, { wanted: Wanted[]; allowsMore: boolean; found: Violation[] }>();
  const groupOf = (property: string): { wanted: Wanted[]; allowsMore: boolean; found: Violation[] } => {
    const group = groups.get(property) ?? { wanted: [], allowsMore: false, found: [] };
    groups.set(property, group);
    return group;
  };
  for (const { steps, wanted, allowsMore } of entries) {
    const group = groupOf(propertyName(steps(variables)));
    group.wanted.push(...wanted);
    group.allowsMore ||= allowsMore;
  }
  for (const violation of document.violations) groupOf(violation.property).found.push(violation);

  return [...groups].flatMap(([property, { wanted, allowsMore, found }]) => {
    const subject = property === '' ? 'the whole object' : `\`${property}\``;
    const paired = pairUp(wanted, found, (one, violation) => one(violation, variables).length === 0);
    const spare = found.filter((violation) => !paired.has(violation));
    const satisfied = new Set(paired.values());
    const unmet = wanted.filter((one) => !satisfied.has(one) && one(undefined, variables).length > 0);
    const wrong = unmet.flatMap((one): Mismatch[] => {
      const instead = spare.shift();
      const mismatches = one(instead, variables);
      if (instead)
        return mismatches.map((mismatch) => ({
          ...mismatch,
          message: `the violation on ${subject}: ${mismatch.message}`,
        }));
      return [{ ...mismatches[0], path: document.path, message: `a violation on ${subject} is missing` }];
    });
    const message = `a violation on ${subject} is not expected`;
    const extra = (allowsMore ? [] : spare).map((violation) => ({
      path: violation.messagePath,
      message,
      actual: violation.message,
    }));
    return [...wrong, ...extra];
  });
}

/** Pairs as many as can be, in any order: `@string@` must not take the one message that another pattern needs. */
function pairUp<Left, Right>(
  lefts: Left[],
  rights: Right[],
  fits: (left: Left, right: Right) => boolean,
): Map<Right, Left> {
  const pairs = new Map<Right, Left>();
  function place(left: Left, tried: Set<Right>): boolean {
    return rights.some((right) => {
      if (tried.has(right) || !fits(left, right)) return false;
      tried.add(right);
      const holder = pairs.get(right);
      if (holder !== undefined && !place(holder, tried)) return false;
      pairs.set(right, left);
      return true;
    });
  }
  for (const left of lefts) place(left, new Set());
  return pairs;
}
