import { own } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import type { CallSetting } from '../../core/stub-shape.js';
import { LiteralText, type Template, type Variables } from '../../core/template.js';
import { optionsAt, type CompileContext } from '../../matchers/checks/check.js';
import { under, type Mismatches } from '../../matchers/mismatch.js';
import { compileDocumentPattern, compilePattern } from '../../matchers/pattern/compile.js';
import type { Call } from './stubs.js';

export type CallPattern = (call: Call, variables: Variables) => Mismatches;

/** Compiles what is said of one call. Its mistakes go to `context.report`. */
export function compileCall(setting: CallSetting, origin: Path, context: CompileContext): CallPattern {
  if (typeof setting === 'string' || setting instanceof LiteralText)
    return compileLine(setting, origin, context);
  const parts: CallPattern[] = [];
  if (setting.request !== undefined)
    parts.push(compileLine(setting.request, [...origin, 'request'], context));
  for (const key of ['query', 'headers', 'form'] as const) {
    for (const [name, template] of Object.entries(setting[key] ?? {}))
      parts.push(compileField(key, name, template, origin, context));
  }
  for (const key of ['json', 'contains'] as const) {
    const template = setting[key];
    if (template === undefined) continue;
    const options = optionsAt([...origin, key], context, { open: key === 'contains' });
    const pattern = compileDocumentPattern(template, options);
    parts.push(({ json, text }, variables) =>
      json === undefined
        ? [{ path: ['json'], message: 'the body is not JSON', actual: text }]
        : under(['json'], pattern.match(json, variables)),
    );
  }
  if (setting.text !== undefined) {
    const pattern = compilePattern(setting.text, optionsAt([...origin, 'text'], context, { untyped: true }));
    parts.push(({ text }, variables) => under(['text'], pattern.match(text, variables)));
  }
  return (call, variables) => parts.flatMap((part) => part(call, variables));
}

function compileLine(line: string | LiteralText, origin: Path, context: CompileContext): CallPattern {
  const written = (line instanceof LiteralText ? line.text : line).trim();
  const [, word, target = ''] = /^([A-Za-z-]+)\s+([/@{].*)$/.exec(written) ?? [];
  if (word === undefined) {
    const fix = 'write, for example, `POST /charges`';
    context.report({ path: origin, message: 'a call is a method and a path', fix });
  } else if (/^[^@]*\?/.test(target)) {
    const fix = 'put the parameters under `query`';
    context.report({ path: origin, message: 'the path of a call has no query', fix });
  }
  const method = word?.toUpperCase();
  const template = line instanceof LiteralText ? new LiteralText(target) : target;
  const path = compilePattern(template, optionsAt(origin, context, { untyped: true }));
  return (call, variables) => [
    ...(call.method === method
      ? []
      : [{ path: ['method'], message: 'the method differs', expected: method, actual: call.method }]),
    ...under(['path'], path.match(call.path, variables)),
  ];
}

function compileField(
  key: 'query' | 'headers' | 'form',
  written: string,
  template: Template,
  origin: Path,
  context: CompileContext,
): CallPattern {
  const name = key === 'headers' ? written.toLowerCase() : written;
  const pattern = compilePattern(template, optionsAt([...origin, key, written], context, { untyped: true }));
  return (call, variables) => {
    const actual = own(call[key] ?? {}, name);
    if (template === null)
      return actual === undefined ? [] : [{ path: [key, name], message: 'this is not expected', actual }];
    const isListOfOne = Array.isArray(template) && typeof actual === 'string';
    return under([key, name], pattern.match(isListOfOne ? [actual] : actual, variables));
  };
}
