import { numberFrom, own, setOwn, tryParseJson, type Json, type JsonObject } from '../../core/json.js';
import { asList } from '../../core/shape.js';
import { objectOf, type Documents } from './documents.js';

export type Fields = [name: string, value: string][];

const CHOICES = ['allOf', 'oneOf', 'anyOf'];
const BOOLEANS = { true: true, false: false, 1: true, 0: false };

/** Gives parameters, headers and form fields, which are all text, the types that their schemas name. */
export class TextValues {
  readonly #documents: Documents;

  constructor(documents: Documents) {
    this.#documents = documents;
  }

  allows(schema: Json | undefined, type: string): boolean {
    return this.#documents.partsOf(schema, CHOICES).some((part) => asList<Json>(part.type).includes(type));
  }

  propertiesOf(schema: Json | undefined): JsonObject {
    return Object.fromEntries(
      this.#documents.partsOf(schema, CHOICES).flatMap((part) => Object.entries(objectOf(part.properties))),
    );
  }

  /** The value of what was sent once or several times. `delimiter` parts a list that is sent as one text. */
  read(texts: string[], schema: Json | undefined, delimiter?: string): Json {
    if (!this.allows(schema, 'array') || (texts.length === 1 && this.allows(schema, 'string')))
      return this.#scalar(texts.at(-1) ?? '', schema);
    const items = this.#documents.partsOf(schema, CHOICES).find((part) => part.items !== undefined)?.items;
    const all =
      delimiter === undefined ? texts : texts.flatMap((text) => (text === '' ? [] : text.split(delimiter)));
    return all.map((text) => this.#scalar(delimiter === ',' ? text.trim() : text, items));
  }

  /** Fields as an object. `tags[]` and `tags[0]` are items of `tags`, and `a[b]` is `b` inside `a`. */
  readObject(fields: Fields, schema: Json | undefined): JsonObject {
    const properties = this.propertiesOf(schema);
    const groups = new Map<string, Fields>();
    for (const [written, value] of fields) {
      const nested = Object.hasOwn(properties, written) ? null : /^([^[]+)\[([^\]]*)\](.*)$/s.exec(written);
      const [, name = written, step = '', rest = ''] = nested ?? [];
      const group = groups.get(name) ?? [];
      groups.set(name, group);
      group.push([step + rest, value]);
    }
    const object: JsonObject = {};
    for (const [name, group] of groups) setOwn(object, name, this.#readGroup(group, own(properties, name)));
    return object;
  }

  #readGroup(group: Fields, schema: Json | undefined): Json {
    const texts = group.map(([, value]) => value);
    if (
      group.every(([step]) => step === '') ||
      (this.allows(schema, 'array') && group.every(([step]) => /^\d+$/.test(step)))
    )
      return this.read(texts, schema);
    if (!this.allows(schema, 'array')) return this.readObject(group, schema);
    const items = this.#documents.partsOf(schema, CHOICES).find((part) => part.items !== undefined)?.items;
    const properties = Object.fromEntries(group.map(([step]) => [step.replace(/\[.*/s, ''), items ?? {}]));
    return Object.values(this.readObject(group, { properties }));
  }

  #scalar(text: string, schema: Json | undefined): Json {
    if (this.allows(schema, 'string')) return text;
    const isNumeric = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(text);
    if (isNumeric && (this.allows(schema, 'integer') || this.allows(schema, 'number')))
      return numberFrom(text);
    const flag = this.allows(schema, 'boolean') ? own<boolean>(BOOLEANS, text) : undefined;
    if (flag !== undefined) return flag;
    // A multipart field holds an object as JSON.
    const json = this.allows(schema, 'object') ? tryParseJson(text) : undefined;
    if (json !== undefined) return json;
    const isNull =
      this.allows(schema, 'null') || this.#documents.partsOf(schema).some((part) => part.nullable === true);
    return text === '' && isNull ? null : text;
  }
}
