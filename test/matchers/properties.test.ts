import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatPath } from '../../core/path.js';
import { match, matchJson } from '../../matchers/index.js';
import { compileDocumentPattern } from '../../matchers/pattern/compile.js';
import { inferPattern } from '../../matchers/pattern/infer.js';
import { variablesOf } from './support.js';

const settings = { seed: Number(process.env.FUZZ_SEED ?? 4), numRuns: Number(process.env.FUZZ_RUNS ?? 2000) };
const holds = (...args) => fc.assert(fc.property(...args), settings);

const text = fc.oneof(
  fc.string(),
  fc.uuid(),
  fc.ulid(),
  fc.emailAddress(),
  fc.nat().map((id) => `/api/events/${id}`),
  fc.date({ noInvalidDate: true }).map((date) => date.toISOString()),
  fc.constantFrom('@string@', '@...@', 'a||b', '{{id}}', 'expr(', '2024-02-30', '12', ''),
);
const key = fc.oneof(fc.string(), fc.constantFrom('@id', '__proto__', 'a.b', '0', '@*@'));
const fraction = fc.integer().map((whole) => whole + 0.5);
const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 4, depthSize: 'large' },
    fc.oneof(fc.constant(null), fc.boolean(), fc.integer(), fraction, text),
    fc.array(tie('json'), { maxLength: 4 }),
    tie('json').map((item) => structuredClone([item, structuredClone(item), structuredClone(item)])),
    fc.array(fc.tuple(key, tie('json')), { maxLength: 4 }).map(Object.fromEntries),
  ),
}));

const ONE_OF_EACH_TYPE = [null, true, 7, 0.5, '7', [], {}];
const typeOf = (value) =>
  value === null
    ? 'null'
    : Array.isArray(value)
      ? 'list'
      : Number.isInteger(value)
        ? 'integer'
        : typeof value;
const childrenOf = (value) =>
  Array.isArray(value) ? [...value.entries()] : typeOf(value) === 'object' ? Object.entries(value) : [];
const placesIn = (value, path = []) => [
  { path, value },
  ...childrenOf(value).flatMap(([step, child]) => placesIn(child, [...path, step])),
];

function replaced(value, [step, ...rest], replacement) {
  if (step === undefined) return replacement;
  const children = childrenOf(value).map(([at, child]) => [
    at,
    at === step ? replaced(child, rest, replacement) : child,
  ]);
  return Array.isArray(value) ? children.map(([, child]) => child) : Object.fromEntries(children);
}

describe('an inferred pattern', () => {
  it('pins shape and not data', () => {
    expect(
      inferPattern({ '@id': '/api/events/3', on: '2024-01-31', tags: ['a', 'b'], mixed: [1, 0.5] }),
    ).toEqual({
      '@id': '/api/events/@integer@',
      on: '@date@',
      tags: ['@string@', '@array_previous_repeat@'],
      mixed: ['@integer@', '@double@'],
    });
  });

  it('matches the value that it came from', () => {
    holds(json, (value) => void expect(match(value, inferPattern(value)).mismatches).toEqual([]));
  });

  it('names the one place whose type changed', () => {
    holds(json, fc.nat(), fc.nat(), (value, which, choice) => {
      const places = placesIn(value);
      const place = places[which % places.length];
      const others = ONE_OF_EACH_TYPE.filter((other) => typeOf(other) !== typeOf(place.value));
      const { mismatches } = match(
        replaced(value, place.path, others[choice % others.length]),
        inferPattern(value),
      );
      expect(mismatches.map(({ path }) => path)).toEqual([formatPath(place.path)]);
    });
  });
});

describe('a text pattern', () => {
  const SOURCES = {
    '@string@': '.+',
    '@integer@': '-?\\d+',
    '@double@': '-?\\d*[.,]\\d+',
    a: 'a',
    '-': '-',
    1: '1',
  };

  it('accepts what its regular expression accepts', () => {
    const pieces = fc.array(fc.constantFrom(...Object.keys(SOURCES)), { maxLength: 4 });
    holds(pieces, fc.string({ unit: fc.constantFrom(...'a1-.\n'), maxLength: 6 }), (parts, value) => {
      const expression = new RegExp(`^${parts.map((part) => SOURCES[part]).join('')}$`);
      expect(match(`:${value}`, `:${parts.join('')}`).ok).toBe(expression.test(value));
    });
  });
});

describe('any text as a pattern', () => {
  const TOKENS =
    `@string@ @integer@ @array@ @json@ @*@ @...@ @ . ( ) [ ] { } , : ' " \\ | || {{a}} {{ }} 1 -1 1e999 0.5
    true null expr( value matches in .. ** % / ? ?? ! + ~ .repeat( .match( .oneOf( .optional() .count( .after( .inArray(
    .matchRegex( .isInDateFormat( contains( '/a/' '/[/' 'Y-m' "a" <a> </a> <?xml (?< \\p{ é`
      .split(/\s+/)
      .concat(' ', '\n');
  const start = fc.constantFrom(
    '',
    'expr(',
    'expr(value ',
    '@*@',
    "@*@.matchRegex('/",
    "@*@.isInDateFormat('",
    '{"a":',
  );
  const end = fc.constantFrom('', ')', "/')", "')", '}');
  const soup = fc
    .tuple(start, fc.array(fc.constantFrom(...TOKENS), { maxLength: 7 }), end)
    .map((parts) => parts.flat().join(''));

  it('gives a verdict or a mistake inside the text, and never throws', () => {
    holds(soup, json, (pattern, value) => {
      const mistakes = [];
      const compiled = compileDocumentPattern(pattern, {
        placeholders: true,
        report: (one) => mistakes.push(one),
      });
      for (const { offset = 0 } of mistakes) expect(offset >= 0 && offset <= pattern.length).toBe(true);
      expect(compiled.match(value, () => value)).toBeInstanceOf(Array);
      const { ok, mismatches } = matchJson(JSON.stringify(value), pattern);
      expect(ok).toBe(mismatches.length === 0);
    });
  });

  it.each(['[', 'expr((', 'expr(!', 'expr(1+', 'expr(1**', '@*@.oneOf(a(', '@string@ ', '<a>'])(
    'survives %s repeated without end',
    (start) => {
      const [, head, unit] = /^(expr\(|@\*@\.oneOf\(|)(.*)$/.exec(start);
      expect(match(1, `${head}${unit.repeat(50_000)}`).ok).toBe(false);
    },
  );

  it('is data when a placeholder inserts it', () => {
    const pattern = compileDocumentPattern(
      ['{{x}}', '<{{x}}>@integer@', "@string@.matchRegex('/^{{x}}$/xD')"],
      {
        placeholders: true,
        report: expect.unreachable,
      },
    );
    holds(soup, (x) => {
      expect(pattern.match([x, `<${x}>1`, x], variablesOf({ x }))).toEqual([]);
      expect(pattern.match([`${x}1`, `<${x}1>1`, `${x}1`], variablesOf({ x }))).toHaveLength(3);
    });
  });
});
