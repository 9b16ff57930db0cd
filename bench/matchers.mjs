// How matching grows with the size of a response. Run `npm run build` first.
import { textBody } from '../dist/core/exchange.js';
import { compileExpectation } from '../dist/matchers/expectation.js';
import { match, matchJson } from '../dist/matchers/index.js';
import { median } from './whole-process.mjs';

const ROUNDS = 15;
const context = { report: ({ message }) => console.error(message) };
const each = {
  '@id': '/events/@integer@',
  title: '@string@.isNotEmpty()',
  seats: '@integer@.greaterThan(0)',
};

function collectionOf(size, seats = 2) {
  const member = Array.from({ length: size }, (_, id) => ({
    '@id': `/events/${id}`,
    title: `Event ${id}`,
    seats,
  }));
  return { '@type': 'Collection', totalItems: size, member };
}

function exchangeOf(text) {
  const response = { status: 200, statusText: 'OK', headers: {}, body: textBody(text) };
  return { request: { method: 'GET', url: 'http://localhost/events', headers: {} }, response, durationMs: 1 };
}

function millisecondsOf(work, times) {
  const start = performance.now();
  for (let done = 0; done < times; done++) work();
  return (performance.now() - start) / times;
}

/** Takes turns between the sizes, and does the same amount of work for each. */
function growth(name, prepare) {
  const [small, large] = [prepare(10_000), prepare(100_000)];
  const rounds = Array.from({ length: ROUNDS }, () => [millisecondsOf(small, 10), millisecondsOf(large, 1)]);
  const [smallMs, largeMs] = [0, 1].map((size) => median(rounds.map((round) => round[size])));
  console.log(
    `${name}: ${smallMs.toFixed(1)} ms, then ${largeMs.toFixed(1)} ms: ${(largeMs / smallMs).toFixed(1)} times`,
  );
}

function judging(expectation, body, failures) {
  const exchange = exchangeOf(JSON.stringify(body));
  return () => {
    const found = expectation.judge(exchange).reduce((sum, verdict) => sum + verdict.failures.length, 0);
    if (found !== failures) throw new Error(`${found} failures, not ${failures}`);
  };
}

const hydra = await compileExpectation({ hydra: { each } }, context);
const member = [each, '@array_previous_repeat@'];
const whole = await compileExpectation({ json: { member, '@*@': '@*@' } }, context);

console.log('From 10,000 to 100,000 members (or characters):');
growth('hydra.each', (size) => judging(hydra, collectionOf(size), 0));
growth('hydra.each, every member wrong', (size) => judging(hydra, collectionOf(size, 0), size));
growth('json', (size) => judging(whole, collectionOf(size), 0));
growth('match()', (size) => {
  const body = collectionOf(size);
  return () => match(body.member, member);
});
growth('matchJson(), parsing included', (size) => {
  const text = JSON.stringify(collectionOf(size).member);
  return () => matchJson(text, JSON.stringify(member));
});
growth('for scale, JSON.parse and listing the keys', (size) => {
  const text = JSON.stringify(collectionOf(size).member);
  return () => JSON.parse(text).map((item) => Object.keys(item));
});
growth(
  '20 wildcards in text that cannot fit',
  (size) => () => match('a'.repeat(size), `${'@string@a'.repeat(20)}b`),
);

const page = JSON.stringify(collectionOf(30));
const parsing = millisecondsOf(() => JSON.parse(page), 20_000);
const judged = millisecondsOf(() => hydra.judge(exchangeOf(page)), 20_000);
console.log(
  `A page of 30, parsed and judged: ${Math.round(1000 / judged)} a second, ${(judged / parsing).toFixed(1)} times JSON.parse`,
);
