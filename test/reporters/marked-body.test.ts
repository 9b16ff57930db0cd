import { expect, it } from 'vitest';
import { markBody } from '../../reporters/marked-body.js';

const SIGNS = { plain: ' ', marked: '!', missing: '+', fold: '~' };
const draw = (body, failures, context) =>
  markBody(typeof body === 'string' ? body : JSON.stringify(body), failures, context)?.map(
    ({ kind, text }) => SIGNS[kind] + text,
  );

it('marks only the line at the path, not another with the same key and value', () => {
  expect(draw({ a: { n: 1 }, b: { n: 1 } }, [{ path: 'b.n', expected: '2', actual: '1' }], 9)).toEqual([
    ' {',
    '   "a": {',
    '     "n": 1',
    '   },',
    '   "b": {',
    '!    "n": 1',
    '   }',
    ' }',
  ]);
});

it('shows once where a missing key belongs, also when its parent is missing too', () => {
  const failures = [
    { path: 'holder.name' },
    { path: 'holder.name', expected: '@string@' },
    { path: 'address.zip', expected: '"01234"' },
  ];
  expect(draw({ holder: {} }, failures)).toEqual([
    ' {',
    '   "holder": {',
    '+    "name": @string@',
    '   }',
    '+  address.zip: "01234"',
    ' }',
  ]);
});

it('folds long unmarked stretches and keeps the way to the mark', () => {
  const body = { list: Array.from({ length: 40 }, (_, index) => index) };
  expect(draw(body, [{ path: 'list[20]', actual: '20' }], 1)).toEqual([
    ' {',
    '   "list": [',
    '~    … 19 lines',
    '     19,',
    '!    20,',
    '     21,',
    '~    … 18 lines',
    '   ]',
    ' }',
  ]);
});

it('keeps exact numbers, and takes __proto__ as a key', () => {
  expect(draw('{"__proto__":10.0,"id":9007199254740993}', [{ path: '__proto__', actual: '10.0' }])).toEqual([
    ' {',
    '!  "__proto__": 10.0,',
    '   "id": 9007199254740993',
    ' }',
  ]);
});

it('marks the value that stands where a map was needed', () => {
  expect(draw({ holder: null }, [{ path: 'holder.name', expected: '"x"' }])).toContain('!  "holder": null');
});

it('gives nothing for text that is not JSON, or a path that is not about the body', () => {
  expect(draw('<html>', [{ path: '' }])).toBeUndefined();
  expect(draw({ violations: [] }, [{ path: 'seats', actual: '"Too many."' }])).toBeUndefined();
});

it('stops at a depth that no one would read', () => {
  const lines = draw('['.repeat(2000) + ']'.repeat(2000), [{ path: '[0]'.repeat(1000), actual: '[]' }]);
  expect(lines.filter((line) => line.startsWith('!'))).toEqual([`!${' '.repeat(120)}[…]`]);
});
