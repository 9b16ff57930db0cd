import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { configShape } from '../../core/config-shape.js';
import { UserError } from '../../core/errors.js';
import { checkShape } from '../../core/shape-check.js';
import { suiteShape } from '../../suites/yaml/suite-shape.js';
import { repository } from '../support/project.js';

const example = join(repository, 'examples/ticketing');
const exampleSuites = readdirSync(join(example, 'suites')).filter((name) => name.endsWith('.yaml'));
const TEXTS = ['', ' ', 'a', '/a', '2s', '0s', '4xx', '200', 'test', 'all', 'GET /a'];
const stray = fc.constantFrom(null, true, -1, 0, 1, 1.5, 200, 70_000, [], {}, [1], { a: 1 }, ...TEXTS);

/** Values that follow the shape, but for a stray one here and there. */
function near(shape) {
  if (shape.anyOf) return fc.oneof(...shape.anyOf.map(near));
  const rarely = (usual) => fc.oneof({ arbitrary: usual, weight: 12 }, stray);
  if (shape.items) return rarely(fc.array(near(shape.items), { maxLength: 2 }));
  if (shape.properties) {
    const fields = Object.fromEntries(
      Object.entries(shape.properties).map(([key, inner]) => [key, near(inner)]),
    );
    const chosen = fc.subarray(Object.keys(fields), { maxLength: Math.min(2, Object.keys(fields).length) });
    const recordOf = (keys) =>
      fc.record(Object.fromEntries([...shape.required, ...keys].map((key) => [key, fields[key]])));
    return rarely(chosen.chain(recordOf));
  }
  if (shape.additionalProperties) return rarely(fc.record({ a: near(shape.additionalProperties) }));
  return shape.type === 'string' ? rarely(fc.constantFrom(...(shape.enum ?? TEXTS))) : stray;
}

function isAccepted(value, shape) {
  try {
    checkShape({ value, error: (_path, message) => new UserError(message) }, shape);
    return true;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}

describe.each([
  ['config', configShape, ['indenture.yaml']],
  ['suite', suiteShape, exampleSuites.map((name) => `suites/${name}`)],
])('the %s schema', (name, shape, files) => {
  const schema = createRequire(import.meta.url)(`indenture/schemas/${name}.json`);
  const validate = new Ajv({ strict: true, allowUnionTypes: true }).compile(schema);

  it.each(files)('accepts the example %s', (file) => {
    validate(parse(readFileSync(join(example, file), 'utf8'), { logLevel: 'error' }));
    expect(validate.errors).toBeNull();
  });

  it('accepts and refuses what a run does', () => {
    const samples = fc.sample(near(shape), { numRuns: 5000, seed: 1 });
    // An empty config is accepted before its shape is checked.
    const values = JSON.parse(JSON.stringify(samples)).filter((value) => value !== null);
    expect(values.filter((value) => validate(value) !== isAccepted(value, shape))).toEqual([]);
    const share = values.filter((value) => validate(value)).length / values.length;
    expect(Math.min(share, 1 - share)).toBeGreaterThan(0.1);
    expect(validate(null)).toBe(name === 'config');
  });
});
