import { stringifyJson, textOf, type Json } from '../../core/json.js';
import { isTemplateObject, type Template } from '../../core/template.js';
import { PREVIOUS_REPEAT } from '../../matchers/pattern/list-pattern.js';
import { expectationOf } from './choose.js';
import type { Surroundings } from './infer.js';
import type { Proposal } from './proposals.js';
import { entryLines } from '../../core/yaml-text.js';

/** How a format that is not edited says what a proposal says. */
export interface Dialect {
  features: Surroundings['features'];
  lines(proposals: readonly Proposal[]): string[];
}

interface Wording {
  status(status: number): string;
  header(name: string, value: string, isPattern: boolean): string;
  body(pattern: Json): string;
}

function dialect(placeholders: boolean, wording: Wording): Dialect {
  const line = ({ entry: [key, name = ''], value }: Proposal): string => {
    if (key === 'status') return wording.status(value as number);
    if (key !== 'headers') return wording.body(value as Json);
    return wording.header(name, textOf(value as Json), /@\w+@/.test(textOf(value as Json)));
  };
  return {
    features: { placeholders, literals: false },
    lines: (proposals) => proposals.flatMap((proposal) => line(proposal).split('\n')),
  };
}

const quoted = (text: string): string => JSON.stringify(text);
const indented = (json: Json): string => stringifyJson(json, 2).replaceAll('\n', '\n  ');

const GHERKIN = dialect(true, {
  status: (status) => `And the response status code should be ${status}`,
  header: (name, value, isPattern) =>
    `And the header "${name}" should ${isPattern ? 'exist' : `${name === 'content-type' ? 'contain' : 'be equal to'} "${value.replaceAll('"', '\\"')}"`}`,
  body: (pattern) => `And the JSON should match pattern:\n  """\n  ${indented(pattern)}\n  """`,
});

const PACTUM = dialect(false, {
  status: (status) => `.expectStatus(${status})`,
  header: (name, value, isPattern) =>
    name === 'content-type'
      ? `.expectHeaderContains(${quoted(name)}, ${quoted(value)})`
      : `.expectHeader(${quoted(name)}, ${isPattern ? '/./' : quoted(value)})`,
  body: (pattern) => `.expect('pattern', ${stringifyJson(pattern, 2)})`,
});

const POSTMAN = dialect(false, {
  status: (status) => `pm.test('The status is ${status}', () => pm.response.to.have.status(${status}));`,
  header: (name, value, isPattern) => {
    const wish = isPattern
      ? "be.a('string')"
      : `${name === 'content-type' ? 'include' : 'equal'}(${quoted(value)})`;
    return `pm.test('The ${name} header is as expected', () => pm.expect(pm.response.headers.get('${name}')).to.${wish});`;
  },
  body: (pattern) =>
    `pm.test('The body is as expected', () => pm.response.to.have.jsonSchema(${stringifyJson(schemaOf(pattern), 2)}));`,
});

const YAML: Dialect = {
  features: { placeholders: true, literals: true },
  lines: (proposals) => entryLines('expect', expectationOf(proposals), '', '  '),
};

export function dialectOf(file: string): Dialect {
  if (/\.ya?ml$/i.test(file)) return YAML;
  if (/\.feature$/i.test(file)) return GHERKIN;
  return /\.[cm]?[jt]s$/i.test(file) ? PACTUM : POSTMAN;
}

const SCHEMA_TYPES = new Map([
  ['integer', ['integer']],
  ['double', ['number']],
  ['boolean', ['boolean']],
  ['null', ['null']],
  ['array', ['array', 'object']],
]);

/** An inferred pattern as a JSON Schema, which is all that Postman's sandbox can match with. */
function schemaOf(pattern: Template): Json {
  if (Array.isArray(pattern)) {
    const [first = null] = pattern;
    if (pattern[1] === PREVIOUS_REPEAT || pattern[1] === '@...@')
      return { type: 'array', minItems: 1, items: schemaOf(first) };
    return {
      type: 'array',
      minItems: pattern.length,
      maxItems: pattern.length,
      ...(pattern.length > 0 && { items: pattern.map(schemaOf) }),
    };
  }
  if (isTemplateObject(pattern)) {
    const entries = Object.entries(pattern);
    const required = entries
      .filter(([, item]) => typeof item !== 'string' || !item.endsWith('.optional()'))
      .map(([key]) => key);
    const properties = Object.fromEntries(entries.map(([key, item]) => [key, schemaOf(item)]));
    return { type: 'object', additionalProperties: false, required, properties };
  }
  if (typeof pattern !== 'string' || !/@[\w*]+@/.test(pattern)) return { const: pattern as Json };
  if (/^@(\*|wildcard)@/.test(pattern)) return {};
  const types = pattern
    .split('||')
    .flatMap((choice) => SCHEMA_TYPES.get(/^@(\w+)@/.exec(choice)?.[1] ?? '') ?? ['string']);
  return { type: types.length === 1 ? (types[0] ?? '') : [...new Set(types)] };
}
