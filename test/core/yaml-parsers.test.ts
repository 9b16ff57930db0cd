import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { globSync } from 'tinyglobby';
import { expect, it } from 'vitest';
import { stringify } from 'yaml';
import { SourceFile } from '../../core/source-file.js';
import { quickTree } from '../../core/yaml/quick-tree.js';
import { thoroughTree } from '../../core/yaml/thorough-tree.js';

const settings = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 3000) };

// The two differ by the closing quote in where a scalar ends, which nothing depends on.
const shown = (tree) => JSON.stringify(tree, (key, value) => (key === 'end' ? undefined : value), 1);

/** Gives whether the quick parser took the text on. */
function expectSameTree(text) {
  const quick = quickTree(text);
  if (quick === undefined) return false;
  expect(shown(quick), text).toBe(shown(thoroughTree(new SourceFile('suite.yaml', text))));
  return true;
}

const PIECES = [
  ...['a', 'b', 'c: ', 'd:', ': ', '- ', '\n', '\n', '\n  ', '\n    ', ' ', '\t', '#', ' # c', '?', '? '],
  ...['[', ']', '{', '}', ', ', "'", '"', '\\', '\\n', '\\u00e9', '|', '>', '|-', '>+', '|2', '---', '...'],
  ...['&x ', '*x', '<<: ', '!literal ', '!!str ', '01', '1.0', '1e3', '~', 'true', 'é', '@', '%', '\u00a0'],
];

it("the quick parser reads the example's files as the thorough one does", () => {
  const files = globSync('examples/ticketing/**/*.yaml', { ignore: ['**/node_modules/**'] });
  expect(files.length).toBeGreaterThan(5);
  for (const file of files) expect(expectSameTree(readFileSync(file, 'utf8')), file).toBe(true);
});

it.each([
  'tests:\n- "a" name: b',
  'a: |2\n   ',
  'a: >+\n\n ',
  'a: "\\\n\n "',
  'a:\n\t',
  '...\na:',
  ' ---\na:',
  'a: &x{}',
])('%j, on which the parsers disagree, is left to the thorough one', (text) => {
  expect(quickTree(text)).toBeUndefined();
});

it('the quick parser leaves any text to the thorough one, or reads it as that does', () => {
  const text = fc.array(fc.constantFrom(...PIECES), { maxLength: 14 }).map((parts) => parts.join(''));
  fc.assert(
    fc.property(
      fc.constantFrom('', 'k: ', 'k:\n  - ', 'k: >\n  '),
      text,
      (start, rest) => void expectSameTree(start + rest),
    ),
    settings,
  );
});

it('so too for a document in any style, after a slip of the finger', () => {
  const words = fc.array(fc.constantFrom(...PIECES), { maxLength: 6 }).map((parts) => parts.join(''));
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(words, fc.integer(), fc.boolean(), fc.constant(null)),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(words, tie('value'), { maxKeys: 3 }),
    ),
  }));
  const style = fc.record({
    collectionStyle: fc.constantFrom('any', 'block', 'flow'),
    defaultStringType: fc.constantFrom(
      'PLAIN',
      'QUOTE_SINGLE',
      'QUOTE_DOUBLE',
      'BLOCK_FOLDED',
      'BLOCK_LITERAL',
    ),
    defaultKeyType: fc.constant('PLAIN'),
    lineWidth: fc.constantFrom(20, 80),
    indentSeq: fc.boolean(),
  });
  const slip = fc.record({ at: fc.nat(), lost: fc.nat(2), typed: fc.constantFrom('', ...PIECES) });
  fc.assert(
    fc.property(value, style, slip, (content, options, { at, lost, typed }) => {
      const text = stringify({ tests: content }, options);
      const place = at % text.length;
      expectSameTree(text);
      expectSameTree(text.slice(0, place) + typed + text.slice(place + lost));
    }),
    settings,
  );
});
