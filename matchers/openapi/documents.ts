import { isJsonObject, own, type Json, type JsonObject } from '../../core/json.js';
import { valueAt } from '../../core/path.js';
import { stepsOfPointer } from '../schema/validate.js';

const MAX_HOPS = 100;

/** The files of a contract by URL, in which every `$ref` is absolute. */
export class Documents {
  readonly #byUrl: ReadonlyMap<string, Json>;
  readonly root: JsonObject;

  constructor(byUrl: ReadonlyMap<string, Json>, rootUrl: string) {
    this.#byUrl = byUrl;
    this.root = objectOf(byUrl.get(rootUrl));
  }

  /** What a reference points at, if anything. */
  target(reference: string): Json | undefined {
    const [url = '', fragment = ''] = reference.split('#');
    if (fragment !== '' && !fragment.startsWith('/')) return undefined;
    return valueAt(this.#byUrl.get(url), stepsOfPointer(decodedOrAsIs(fragment)));
  }

  /** An object of the contract, after following any references. Empty where there is none. */
  resolve(value: Json | undefined): JsonObject {
    let object = objectOf(value);
    for (let hops = 0; typeof object.$ref === 'string' && hops < MAX_HOPS; hops++) {
      const { $ref, ...siblings } = object;
      object = { ...objectOf(this.target($ref)), ...siblings };
    }
    return object;
  }

  /** A schema with all that it takes in through `$ref` and `allOf`, or also through `oneOf` and `anyOf`. */
  partsOf(schema: Json | undefined, keywords: string[] = ['allOf']): JsonObject[] {
    const parts = new Set([objectOf(schema)]);
    for (const part of parts) {
      const target = typeof part.$ref === 'string' ? [this.target(part.$ref)] : [];
      for (const next of [...target, ...keywords.flatMap((keyword) => listOf(own(part, keyword)))])
        if (isJsonObject(next)) parts.add(next);
    }
    return [...parts];
  }
}

export const objectOf = (value: Json | undefined): JsonObject => (isJsonObject(value) ? value : {});
export const listOf = (value: Json | undefined): Json[] => (Array.isArray(value) ? value : []);

export function decodedOrAsIs(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
