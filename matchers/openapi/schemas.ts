import type { Ajv, AnySchema, ValidateFunction } from 'ajv';
import { messageOf } from '../../core/errors.js';
import { isJsonObject, type Json } from '../../core/json.js';
import { NO_MISMATCHES, type Mismatches } from '../mismatch.js';
import { createAjv } from '../schema/ajv.js';
import { forAjv, schemaMismatches } from '../schema/validate.js';
import type { Documents } from './documents.js';
import { translateSchema, type Usage } from './translate-schema.js';

/** The schemas of a contract, each compiled when a value first needs it. */
export class Schemas {
  readonly #documents: Documents;
  readonly #validators = new WeakMap<object, Map<string, ValidateFunction | string>>();
  readonly #ids = new Map<string, string>();
  #ajv: Ajv | undefined;

  constructor(documents: Documents) {
    this.#documents = documents;
  }

  mismatches(schema: Json | undefined, value: Json, usage: Usage): Mismatches {
    if (schema === false) return [{ path: [], message: 'the schema allows no value here', actual: value }];
    if (!isJsonObject(schema)) return NO_MISMATCHES;
    const byUsage = this.#validators.get(schema) ?? new Map<string, ValidateFunction | string>();
    this.#validators.set(schema, byUsage);
    const validate = byUsage.get(keyOf(usage)) ?? this.#compile(schema, usage);
    byUsage.set(keyOf(usage), validate);
    return typeof validate === 'string'
      ? [{ path: [], message: validate }]
      : schemaMismatches(validate, value);
  }

  #compile(schema: Json, usage: Usage): ValidateFunction | string {
    const ajv = (this.#ajv ??= createAjv('2020-12', { meta: false, inlineRefs: false }));
    const pending: { id: string; reference: string; usage: Usage }[] = [];
    const idFor = (reference: string, inner: Usage): string => {
      const key = `${keyOf(inner)} ${reference}`;
      const id = this.#ids.get(key) ?? `schema-${this.#ids.size}`;
      if (!this.#ids.has(key)) pending.push({ id, reference, usage: inner });
      this.#ids.set(key, id);
      return id;
    };
    const translated = (source: Json, inner: Usage): AnySchema =>
      forAjv(translateSchema(source, inner, { documents: this.#documents, idFor })) as AnySchema;
    try {
      const root = translated(schema, usage);
      for (const next of pending)
        ajv.addSchema(translated(this.#documents.target(next.reference) ?? false, next.usage), next.id);
      return ajv.compile(root);
    } catch (error) {
      return `the contract's schema for this cannot be used: ${messageOf(error)}`;
    }
  }
}

const keyOf = ({ direction, isJsonLd = false, exempt = [] }: Usage): string =>
  `${direction} ${String(isJsonLd)} ${exempt.join()}`;
