import fc from 'fast-check';
import { expect, it } from 'vitest';
import { UserError } from '../../core/errors.js';
import { parseJson, stringifyJson } from '../../core/json.js';
import { formatPath, parsePath } from '../../core/path.js';
import { Secrets } from '../../core/redaction/secrets.js';
import { SourceFile } from '../../core/source-file.js';
import { fillText, splitPlaceholders } from '../../core/template.js';
import { YamlFile } from '../../core/yaml-file.js';
import { entryLines } from '../../core/yaml-text.js';
import { bindPlaceholders } from '../../suites/steps/sql-template.js';

const settings = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 1000) };
const holds = (...parts) => fc.assert(fc.property(...parts), settings);
const madeOf = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 25, size: 'max' }).map((parts) => parts.join(''));
const anyText = fc.string({ unit: 'binary' });

it('a path reads back as it was written, and any text is a path or none', () => {
  const key = fc.oneof(anyText, madeOf('a', '.', '[', ']', '"', '\\', '0', '@id', '__proto__'));
  holds(
    fc.array(fc.oneof(key, fc.nat())),
    (path) => void expect(parsePath(formatPath(path)).map(String)).toEqual(path.map(String)),
  );
  holds(key, (text) => void expect(parsePath(text) ?? []).toBeInstanceOf(Array));
});

it('filling placeholders loses no text, and never reads what it inserts', () => {
  holds(madeOf('{{', '}}', '{', '}', 'a', '.', '"', '\n'), (text) => {
    expect(fillText(text, (name) => `{{${name}}}`)).toBe(text);
    for (const part of splitPlaceholders(text))
      if (typeof part !== 'string') expect(text.startsWith(`{{${part.name}}}`, part.offset)).toBe(true);
  });
});

it('every placeholder in SQL becomes a parameter, except in a comment', () => {
  holds(madeOf('{{a}}', "'", "''", ' ', 'x', '-', '/', '"'), (text) => {
    fc.pre(!text.includes('--'));
    expect(bindPlaceholders(text).sql).not.toContain('{{');
  });
});

it('JSON keeps every number as it was written', () => {
  const number = fc.oneof(
    fc.bigInt().map(String),
    fc.integer().map((whole) => `${whole}.0`),
  );
  holds(fc.array(fc.tuple(anyText, number)), (pairs) => {
    const text = `[${pairs.map(([before, digits]) => `${JSON.stringify(before)},${digits}`).join()}]`;
    expect(stringifyJson(parseJson(text))).toBe(text);
  });
});

it('any text is YAML or a positioned error, and any value reads back from the YAML that is written for it', () => {
  holds(
    madeOf(
      'a',
      ': ',
      '- ',
      '\n',
      ' ',
      '\t',
      '[',
      ']',
      '{',
      '}',
      ',',
      '&x ',
      '*x',
      '<<',
      '!literal ',
      '!!binary ',
      '? ',
      '|',
      "'",
      '"',
      '#',
      '@',
      '---',
    ),
    (text) => {
      try {
        new YamlFile(new SourceFile('a.yaml', text));
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
        expect(error.position.line).toBeGreaterThan(0);
      }
    },
  );
  holds(fc.jsonValue({ stringUnit: 'binary' }), (given) => {
    const value = parseJson(JSON.stringify(given));
    const read = new YamlFile(new SourceFile('a.yaml', entryLines('value', value, '', '  ').join('\n')))
      .value;
    expect(stringifyJson(read.value)).toBe(stringifyJson(value));
  });
});

it('a password is gone from any JSON, URL and text that it is in', () => {
  holds(anyText, anyText, (middle, around) => {
    const password = `pw-start${middle}pw-end`;
    const secrets = new Secrets();
    const masked = [
      secrets.mask(JSON.stringify({ around, password })),
      secrets.mask(`${around} /a?b=${encodeURIComponent(password)} ${password}`),
    ];
    expect(masked.join()).not.toMatch(/pw-start|pw-end/);
  });
});
