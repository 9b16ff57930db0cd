import type { LiteralText, Template } from './template.js';

type JsonType = 'null' | 'boolean' | 'integer' | 'number' | 'string' | 'array' | 'object';

/**
 * The part of JSON Schema that describes configs and suites. One definition gives the check
 * (`shape-check.ts`), the TypeScript type, and a schema that editors can read.
 */
export interface Shape<Value = unknown> {
  /** What a value should be, as the end of "`key` must be …". Without it, the type is named. */
  title?: string;
  /** What the key is for. */
  description?: string;
  type?: JsonType;
  enum?: readonly string[];
  pattern?: string;
  minimum?: number;
  maximum?: number;
  items?: Shape;
  minItems?: number;
  properties?: Record<string, Shape>;
  required?: string[];
  additionalProperties?: Shape | false;
  minProperties?: number;
  anyOf?: Shape[];
  /** Never set: it only carries the type. */
  readonly valueType?: Value;
}

export type ValueOf<Of> = Of extends Shape<infer Value> ? Value : never;

type Fields = Record<string, Shape>;
type ObjectOf<Of extends Fields, Required extends keyof Of> = { [Key in Required]: ValueOf<Of[Key]> } & {
  [Key in Exclude<keyof Of, Required>]?: ValueOf<Of[Key]>;
};
type Refinement = Pick<Shape, 'title' | 'pattern' | 'minimum' | 'maximum' | 'minItems' | 'minProperties'>;

// Identity tells the check where `!literal` is welcome; to other readers of the schema it is any string.
export const TEMPLATE_TEXT: Shape<string | LiteralText> = { type: 'string' };

export const shape = {
  anything: {} as Shape<Template>,
  nothing: { type: 'null' } as Shape<null>,
  boolean: { type: 'boolean' } as Shape<boolean>,
  /** Text that may hold placeholders or be tagged `!literal`. */
  template: TEMPLATE_TEXT,
  text: (refinement?: Refinement): Shape<string> => ({ type: 'string', ...refinement }),
  integer: (refinement?: Refinement): Shape<number> => ({ type: 'integer', ...refinement }),
  number: (refinement?: Refinement): Shape<number> => ({ type: 'number', ...refinement }),
  choice: <const Value extends string>(...values: Value[]): Shape<Value> => ({
    type: 'string',
    enum: values,
  }),
  list: <Item>(items: Shape<Item>, refinement?: Refinement): Shape<Item[]> => ({
    type: 'array',
    items,
    ...refinement,
  }),
  /** A map with keys of the user's choosing. */
  map: <Item>(values: Shape<Item>, refinement?: Refinement): Shape<Record<string, Item>> => ({
    type: 'object',
    additionalProperties: values,
    ...refinement,
  }),
  /** A map with these keys and no others. */
  object: <Of extends Fields, const Required extends keyof Of & string = never>(
    properties: Of,
    required: Required[] = [],
    refinement?: Refinement,
  ): Shape<ObjectOf<Of, Required>> => ({
    type: 'object',
    properties,
    required,
    additionalProperties: false,
    ...refinement,
  }),
  /** Alternatives of different JSON types. */
  either: <Of extends Shape[]>(...anyOf: Of): Shape<ValueOf<Of[number]>> => ({ anyOf }),
  /** Says what a key is for. */
  about: <Value>(description: string, of: Shape<Value>): Shape<Value> => ({ description, anyOf: [of] }),
};

/** One item or a list of them. Read it with `asList`. */
export function oneOrMany<Item>(item: Shape<Item>): Shape<Item | Item[]> {
  return shape.either(item, shape.list(item));
}

export function asList<Item>(value: Item | Item[] | undefined): Item[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? value : [value];
}
