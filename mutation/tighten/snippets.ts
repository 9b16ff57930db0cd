import { stringifyJson, textOf, type Json } from '../../core/json.js';
import { javaScriptOf } from './javascript-text.js';
import { schemaOf } from './schema-of.js';
import { expectationOf } from './choose.js';
import type { Surroundings } from './infer.js';
import type { Proposal } from './proposals.js';
import { entryLines } from '../../core/yaml-text.js';

/** How a format that is not edited says what a proposal says. */
export interface Dialect {
  features: Surroundings['features'];
  /** What starts one. */
  comment: string;
  lines(proposals: readonly Proposal[]): string[];
}

interface Wording {
  comment: string;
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
    comment: wording.comment,
    lines: (proposals) => proposals.flatMap((proposal) => line(proposal).split('\n')),
  };
}

const quoted = (text: string): string => javaScriptOf(text);
const indented = (json: Json): string => stringifyJson(json, 2).replaceAll('\n', '\n  ');

const GHERKIN = dialect(true, {
  comment: '#',
  status: (status) => `And the response status code should be ${status}`,
  header: (name, value, isPattern) =>
    `And the header "${name}" should ${isPattern ? 'exist' : `${name === 'content-type' ? 'contain' : 'be equal to'} "${value.replaceAll('"', '\\"')}"`}`,
  body: (pattern) => `And the JSON should match pattern:\n  """\n  ${indented(pattern)}\n  """`,
});

const PACTUM = dialect(false, {
  comment: '//',
  status: (status) => `.expectStatus(${status})`,
  header: (name, value, isPattern) =>
    name === 'content-type'
      ? `.expectHeaderContains(${quoted(name)}, ${quoted(value)})`
      : `.expectHeader(${quoted(name)}, ${isPattern ? '/./' : quoted(value)})`,
  body: (pattern) => `.expect('pattern', ${javaScriptOf(pattern)})`,
});

const POSTMAN = dialect(false, {
  comment: '//',
  status: (status) => `pm.test('The status is ${status}', () => pm.response.to.have.status(${status}));`,
  header: (name, value, isPattern) => {
    const wish = isPattern
      ? "be.a('string')"
      : `${name === 'content-type' ? 'include' : 'equal'}(${quoted(value)})`;
    return `pm.test('The ${name} header is as expected', () => pm.expect(pm.response.headers.get('${name}')).to.${wish});`;
  },
  body: (pattern) =>
    `pm.test('The body is as expected', () => pm.response.to.have.jsonSchema(${javaScriptOf(schemaOf(pattern), false)}));`,
});

const YAML: Dialect = {
  features: { placeholders: true, literals: true },
  comment: '#',
  lines: (proposals) => entryLines('expect', expectationOf(proposals), '', '  '),
};

export function dialectOf(file: string): Dialect {
  if (/\.ya?ml$/i.test(file)) return YAML;
  if (/\.feature$/i.test(file)) return GHERKIN;
  return /\.[cm]?[jt]s$/i.test(file) ? PACTUM : POSTMAN;
}
