import { isJsonObject, textOf, type Json } from '../../core/json.js';
import { parsePath, valueAt, type Path } from '../../core/path.js';
import { asList } from '../../core/shape.js';
import { fill, type LiteralText, type Template, type Variables } from '../../core/template.js';
import { kindOf, NO_MISMATCHES, under, type Mismatch, type Mismatches } from '../mismatch.js';
import { compilePattern } from '../pattern/compile.js';
import { missing, unexpected } from '../pattern/literal.js';
import { placeholdersOf } from '../pattern/placeholders.js';
import { IN_SUITE, optionsAt, phraseFor, verdictOf, type CompileContext, type JsonCheck } from './check.js';

/** `[*]`: every item of a list. */
const EVERY = Symbol('every item');
type Route = readonly (string | number | typeof EVERY)[];

/** Judges what is at the end of a route, which may be nothing. */
type Visitor = (value: Json | undefined, variables: Variables) => Mismatches;

/** Reads a path once. A placeholder in it fills one step or part of one, whatever characters it holds. */
export function compilePath(
  written: string | LiteralText,
  refuse: (message: string, fix: string) => void,
): (variables: Variables) => Route {
  const text = typeof written === 'string' ? written : written.text;
  const spans = typeof written === 'string' ? placeholdersOf(text, IN_SUITE) : [];
  const marked = spans.reduceRight(
    (rest, { offset, end }, index) => `${rest.slice(0, offset)}\uE000${index}\uE001${rest.slice(end)}`,
    text,
  );
  const steps = parsePath(marked);
  if (!steps) refuse(`\`${text}\` is not a path`, 'write it as in hydra:member[0].title');
  const route: Route = (steps ?? []).map((step) => (step === '*' && text.includes('[*]') ? EVERY : step));
  if (spans.length === 0) return () => route;
  return (variables) =>
    route.map((step) =>
      typeof step === 'string'
        ? step.replace(/\uE000(\d+)\uE001/g, (_mark, index) =>
            textOf(variables(spans[Number(index)]?.name ?? '')),
          )
        : step,
    );
}

function follow(body: Json, route: Route, visit: (value: Json | undefined) => Mismatches): Mismatches {
  const mismatches: Mismatch[] = [];
  let visits = 0;
  let emptyList: Path | undefined;

  function descend(value: Json | undefined, path: Path): void {
    const step = route[path.length];
    if (step === undefined) {
      visits += 1;
      for (const mismatch of under(path, visit(value))) mismatches.push(mismatch);
    } else if (step !== EVERY) {
      const isPosition = Array.isArray(value) && /^(0|[1-9]\d*)$/.test(String(step));
      descend(valueAt(value, [step]), [
        ...path,
        isPosition ? Number(step) : isJsonObject(value) ? String(step) : step,
      ]);
    } else if (Array.isArray(value)) {
      if (value.length === 0) emptyList ??= path;
      for (const [index, item] of value.entries()) descend(item, [...path, index]);
    } else {
      const message = value === undefined ? 'the list is missing' : `expected a list, got ${kindOf(value)}`;
      mismatches.push({ path, message, actual: value });
    }
  }

  descend(body, []);
  if (visits > 0 || mismatches.length > 0 || !emptyList) return mismatches;
  return [{ path: emptyList, message: 'the list is empty, so nothing was checked', actual: [] }];
}

function routeOf(
  written: string | LiteralText,
  origin: Path,
  context: CompileContext,
  inKey: boolean,
): (variables: Variables) => Route {
  return compilePath(written, (message, fix) => context.report({ path: origin, message, fix, inKey }));
}

function checkAt(
  written: string,
  origin: Path,
  phrase: string,
  context: CompileContext,
  visit: Visitor,
): JsonCheck {
  const route = routeOf(written, origin, context, true);
  const description = `${written === '' ? 'The body' : `The value of ${written}`} ${phrase}`;
  return {
    origin,
    judge: (body, variables) => [
      verdictOf(
        description,
        origin,
        follow(body, route(variables), (value) => visit(value, variables)),
      ),
    ],
  };
}

export function compileAt(expected: Record<string, Template>, context: CompileContext): JsonCheck[] {
  return Object.entries(expected).map(([written, template]) => {
    const origin = ['at', written];
    const pattern = compilePattern(template, optionsAt(origin, context));
    return checkAt(written, origin, phraseFor(template), context, (value, variables) =>
      pattern.match(value, variables),
    );
  });
}

export function compileKeys(
  expected: Template[] | Record<string, Template[]>,
  context: CompileContext,
): JsonCheck[] {
  return Object.entries(Array.isArray(expected) ? { '': expected } : expected).map(([written, names]) => {
    const origin = Array.isArray(expected) ? ['keys'] : ['keys', written];
    return checkAt(written, origin, 'has exactly the expected keys', context, (value, variables) => {
      if (value === undefined) return [{ path: [], message: 'the value is missing' }];
      const keys = new Set(names.map((name) => textOf(fill(name, variables))));
      if (!Array.isArray(value) || value.length === 0) return keyDifferences(value, keys);
      return value.flatMap((item, index) => under([index], keyDifferences(item, keys)));
    });
  });
}

function keyDifferences(value: Json, keys: Set<string>): Mismatches {
  if (!isJsonObject(value))
    return [{ path: [], message: `expected an object, got ${kindOf(value)}`, actual: value }];
  return [
    ...[...keys].filter((key) => !Object.hasOwn(value, key)).map((key) => missing(key, {})),
    ...Object.keys(value)
      .filter((key) => !keys.has(key))
      .map((key) => unexpected(key, value[key])),
  ];
}

export function compileAbsent(
  expected: string | LiteralText | (string | LiteralText)[],
  context: CompileContext,
): JsonCheck[] {
  return asList(expected).map((written, index) => {
    const origin = Array.isArray(expected) ? ['absent', index] : ['absent'];
    const text = typeof written === 'string' ? written : written.text;
    if (text === '' || text.endsWith('[*]'))
      context.report({ path: origin, message: 'this path must end in a key or a position' });
    const routeWith = routeOf(written, origin, context, false);
    const judge: JsonCheck['judge'] = (body, variables) => {
      const route = routeWith(variables);
      const last = route.at(-1) ?? EVERY;
      // What holds the key must be there, or a slip in the path would pass for ever.
      const mismatches = follow(body, route.slice(0, -1), (holder) => {
        if (holder === undefined || last === EVERY) return [{ path: [], message: 'the value is missing' }];
        if (!isJsonObject(holder) && !(Array.isArray(holder) && /^\d+$/.test(String(last))))
          return [{ path: [], message: `expected an object, got ${kindOf(holder)}`, actual: holder }];
        const found = valueAt(holder, [last]);
        return found === undefined ? NO_MISMATCHES : [unexpected(last, found)];
      });
      return [verdictOf(`The body has no ${text}`, origin, mismatches)];
    };
    return { origin, judge };
  });
}
