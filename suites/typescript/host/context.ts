import { isPlainObject, parseJson, setOwn } from '../../../core/json.js';
import { replaceExactNumbers, toPlain } from '../../../matchers/plain-values.js';
import type { Database, Fixture, Stub, StubCall, TestContext } from '../test-context.js';
import { Attempt, ChecksFailed } from './attempt.js';
import { ask, jsonTextOf, Misuse, perform } from './channel.js';
import type { Pactum } from './pactum-internals.js';
import { identities } from './sender.js';
import { here } from './stack.js';

export function createContext(pactum: Pactum): TestContext {
  const fixture = once((name): Fixture => {
    // As text, a key beyond 2^53 can go into a path or a JSON body.
    const json = replaceExactNumbers(parseJson(ask('fixture', { name })), (exact) =>
      exact.isInteger ? exact.text : Number(exact.text),
    );
    return linked(json, fixture) as Fixture;
  });
  return {
    spec: pactum.spec,
    as(identity: unknown) {
      const spec = pactum.spec();
      if (typeof identity !== 'string') throw new Misuse('`as` takes the name of an identity');
      identities.set(spec, identity);
      return spec;
    },
    fixtures: byName(fixture),
    db,
    stubs: byName(stubNamed),
  };
}

const db: Database = {
  query(sql, ...values) {
    const parameters = `[${values.map((value) => jsonTextOf(value, 'a parameter of the query')).join()}]`;
    return toPlain(parseJson(ask('query', { sql, parameters }))) as Record<string, unknown>[];
  },
};

function stubNamed(name: string): Stub {
  return {
    reply: (replies) => void ask('reply', { name, replies: jsonTextOf(replies, 'the reply') }),
    calls: () => toPlain(parseJson(ask('calls', { name }))) as StubCall[],
    expectCalls(calls, options = {}) {
      const [attempt, mark] = [Attempt.running('`expectCalls`'), here()];
      const check = {
        name,
        expected: jsonTextOf(calls, 'the calls'),
        options: jsonTextOf(options, 'the options'),
      };
      return attempt.track('this `expectCalls`', mark, async () => {
        const verdicts = await perform('expectCalls', check);
        const hasFailed = verdicts.some(({ failures }) => failures.length > 0);
        const line = hasFailed ? attempt.lineOf(mark) : undefined;
        attempt.note(
          undefined,
          verdicts.map((verdict) => ({ ...verdict, line })),
        );
        if (hasFailed) throw new ChecksFailed(verdicts);
      });
    },
  };
}

/** Turns each `{ $ref }` into the fixture that it names, fetched when it is read. */
function linked(value: unknown, fixture: (name: string) => Fixture): unknown {
  if (!Array.isArray(value) && !isPlainObject(value)) return value;
  const holder = value as Record<string, unknown>;
  for (const [key, item] of Object.entries(holder)) {
    const name = isPlainObject(item) ? item.$ref : undefined;
    if (typeof name === 'string') Object.defineProperty(holder, key, { get: () => fixture(name) });
    else setOwn(holder, key, linked(item, fixture));
  }
  return holder;
}

/** A project may have a hundred thousand fixtures, so each is fetched by its name. */
function byName<Value>(get: (name: string) => Value): Record<string, Value> {
  const isProbe = (name: string): boolean => name === 'then' || name === 'toJSON';
  return new Proxy(
    {},
    { get: (_, name) => (typeof name === 'symbol' || isProbe(name) ? undefined : get(name)) },
  );
}

function once<Value>(make: (name: string) => Value): (name: string) => Value {
  const made = new Map<string, Value>();
  return (name) => {
    const value = made.get(name) ?? make(name);
    made.set(name, value);
    return value;
  };
}
