import { durationShape } from './duration.js';
import { oneOrMany, shape, type ValueOf } from './shape.js';

const { about, anything, boolean, either, integer, list, map, number, object, template } = shape;

const callLine = about('a method and a path, such as POST /charges; the path is a pattern', template);

const callShape = either(
  callLine,
  object(
    {
      request: callLine,
      query: about('a pattern for each parameter', map(anything)),
      headers: about('a pattern for each header; null for one that must be absent', map(anything)),
      json: about('a pattern for the whole body, with exactly its keys', anything),
      contains: about('a pattern for the body that allows other keys, at any depth', anything),
      form: about('a pattern for each field of a URL-encoded body', map(anything)),
      text: about('a pattern for the body as text', template),
    },
    [],
    { minProperties: 1 },
  ),
);
export type CallSetting = ValueOf<typeof callShape>;

const replyShape = object({
  when: about('the calls that get this reply; without it, all do', callShape),
  times: about('how many calls get it', integer({ minimum: 1 })),
  status: integer({ minimum: 200, maximum: 599 }),
  headers: map(either(template, number(), boolean)),
  json: anything,
  body: about('raw text', template),
  delay: about('how long the reply takes', durationShape),
  disconnect: about('true closes the connection without a reply', boolean),
});
export type ReplySetting = ValueOf<typeof replyShape>;

export const repliesShape = oneOrMany(replyShape);

/** Exactly these calls in this order, or at least these in any order. */
export const expectedCallsShape = either(
  list(callShape),
  object({ includes: about('calls that must be among the others', list(callShape, { minItems: 1 })) }, [
    'includes',
  ]),
);
export type ExpectedCallsSetting = ValueOf<typeof expectedCallsShape>;

export const stubShape = either(
  shape.nothing,
  object({
    replies: about('what every test starts with', repliesShape),
    port: about('a fixed port, for an API that already runs', integer({ minimum: 1, maximum: 65535 })),
  }),
);
