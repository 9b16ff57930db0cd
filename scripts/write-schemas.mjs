// Writes the definitions that validate configs and suites as JSON Schemas, for editors.
import { mkdirSync, writeFileSync } from 'node:fs';
import { configShape } from '../dist/core/config-shape.js';
import { suiteShape } from '../dist/suites/yaml/suite-shape.js';

const SCHEMAS = {
  // An empty config is a valid one.
  config: { ...configShape, title: 'Indenture config', type: ['object', 'null'] },
  suite: { ...suiteShape, title: 'Indenture suite' },
};

/** A description wraps its shape in a choice of one, which would make editors' messages vague. */
function unwrapped(_key, value) {
  if (value?.anyOf?.length !== 1) return value;
  const { anyOf, ...outer } = value;
  return { ...unwrapped('', anyOf[0]), ...outer };
}

const folder = new URL('../dist/schemas/', import.meta.url);
mkdirSync(folder, { recursive: true });
for (const [name, schema] of Object.entries(SCHEMAS)) {
  const document = { $schema: 'http://json-schema.org/draft-07/schema#', ...schema };
  writeFileSync(new URL(`${name}.json`, folder), `${JSON.stringify(document, unwrapped, 2)}\n`);
}
