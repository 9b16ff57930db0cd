import { looseObject } from './json-document.js';
import { shape, type Shape, type ValueOf } from './shape.js';

// Only what Indenture reads is named here. All other keys of a collection are kept as they are.
const { anything, boolean, either, list, number, text } = shape;

const scalar = either(text(), number(), boolean);
const lines = either(text(), list(either(text(), shape.nothing)));
const description = either(text(), looseObject({ content: text() }));

/** A header, a parameter, a form field or a variable. */
export const entryShape = looseObject({
  key: scalar,
  value: anything,
  type: text(),
  src: anything,
  contentType: text(),
  description,
  disabled: boolean,
  enabled: boolean,
});
const entries = list(entryShape);
export const headersShape = either(text(), list(either(entryShape, text())));

const urlShape = either(
  text(),
  looseObject({
    raw: text(),
    protocol: text(),
    host: lines,
    port: scalar,
    path: either(text(), list(anything)),
    query: entries,
    variable: entries,
  }),
);

/** Its parameters stand under the key that `type` names. */
const authShape = looseObject({ type: text() });

const bodyShape = looseObject({
  mode: text(),
  raw: anything,
  urlencoded: either(entries, text()),
  formdata: entries,
  graphql: looseObject({ query: text(), variables: anything }),
  file: either(text(), looseObject({ src: text() })),
  disabled: boolean,
});

export const requestShape = looseObject({
  method: text(),
  url: urlShape,
  header: headersShape,
  body: either(bodyShape, text()),
  auth: authShape,
  description,
});

const savedResponseShape = looseObject({
  name: scalar,
  code: scalar,
  status: scalar,
  header: headersShape,
  body: anything,
  originalRequest: either(requestShape, text()),
});

const eventShape = looseObject({
  listen: text(),
  disabled: boolean,
  script: either(looseObject({ exec: lines }), lines),
});

const ownFieldsShape = looseObject({
  id: scalar,
  name: scalar,
  description,
  auth: authShape,
  event: list(eventShape),
  variable: entries,
  request: either(requestShape, text()),
  response: list(either(savedResponseShape, text(), shape.nothing)),
});

export type PostmanEntry = ValueOf<typeof entryShape>;
export type PostmanHeaders = ValueOf<typeof headersShape>;
export type PostmanUrl = ValueOf<typeof urlShape>;
export type PostmanAuth = ValueOf<typeof authShape>;
export type PostmanRequest = ValueOf<typeof requestShape>;
export type PostmanResponse = ValueOf<typeof savedResponseShape>;
export type PostmanDescription = ValueOf<typeof description>;

/** A folder when it has `item`, and otherwise a request. */
export type PostmanItem = ValueOf<typeof ownFieldsShape> & { item?: PostmanItem[] | null };

const infoShape = looseObject({ name: scalar, description, schema: text() });
export type PostmanCollection = PostmanItem & { info?: ValueOf<typeof infoShape> | null };

const itemFields: Record<string, Shape> = { ...ownFieldsShape.properties };
itemFields.item = either(list({ type: 'object', properties: itemFields }), shape.nothing);

export const collectionShape: Shape<PostmanCollection> = {
  type: 'object',
  properties: { ...itemFields, info: infoShape },
};
