import { createRequire } from 'node:module';
import type { Ajv, AnySchemaObject, Options } from 'ajv';

export type Draft = '04' | '06' | '07' | '2019-09' | '2020-12';

const MODULES: Record<Draft, string> = {
  '04': 'ajv-draft-04',
  '06': 'ajv',
  '07': 'ajv',
  '2019-09': 'ajv/dist/2019.js',
  '2020-12': 'ajv/dist/2020.js',
};

const load = createRequire(import.meta.url);

/** Schemas written for other languages have escapes such as `\-`, which the `u` flag refuses. */
function lenientRegExp(pattern: string, flags: string): RegExp {
  try {
    return new RegExp(pattern, flags);
  } catch {
    return new RegExp(pattern);
  }
}

/** A validator for one draft. Ajv is loaded by the first call. */
export function createAjv(draft: Draft, options: Options = {}): Ajv {
  const { default: Validator } = load(MODULES[draft]) as { default: typeof Ajv };
  const ajv = new Validator({
    allErrors: true,
    verbose: true,
    strict: false,
    logger: false,
    ownProperties: true,
    validateSchema: false,
    // Without it, 19.99 is no multiple of 0.01.
    multipleOfPrecision: 8,
    code: { regExp: Object.assign(lenientRegExp, { code: 'lenientRegExp' }), optimize: false },
    ...options,
  });
  if (draft === '06') ajv.addMetaSchema(load('ajv/dist/refs/json-schema-draft-06.json') as AnySchemaObject);
  (load('ajv-formats') as (ajv: object, options: object) => void)(ajv, { keywords: false });
  ajv.addFormat('iri', /^[a-z][a-z\d+.-]*:[^\s<>"]*$/i);
  ajv.addFormat('iri-reference', /^[^\s<>"]*$/);
  return ajv;
}
