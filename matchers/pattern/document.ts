import { tryParseJson } from '../../core/json.js';
import { valueAt } from '../../core/path.js';
import type { Template } from '../../core/template.js';
import { readXml } from '../formats/xml.js';
import { kindOf } from '../mismatch.js';
import type { Mistake } from '../verdict.js';
import { PatternError, reportingErrors, type Matcher, type Scope } from './scope.js';
import { readLenientJson, type WrittenValue } from './written-value.js';

/** The scope for a value that is written inside the text at `scope`: its mistakes point into that text. */
export function within(written: Pick<WrittenValue, 'offsetOf'>, scope: Scope): Scope {
  const report = (mistake: Mistake): void =>
    scope.report({ ...mistake, path: scope.path, offset: written.offsetOf(mistake) });
  return { ...scope, path: [], depth: scope.depth + 1, report };
}

/** The object or list that `text` spells, or nothing if it is other text, such as `[@string@] failed`. */
export function lenientJsonIn(text: string, scope: Scope): WrittenValue | undefined {
  if (!/^\s*(?:\[|\{(?!\{))/.test(text)) return undefined;
  try {
    return readLenientJson(text, scope);
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    const wasMeantAsJson = /^\s*(?:\{\s*"|\[\s*[{"])/.test(text) && /[\]}]$/.test(text.trimEnd());
    if (wasMeantAsJson && (scope.compatible !== true || /@[\w*.]+@/.test(text)))
      scope.report({ path: scope.path, message: error.message, offset: error.offset, fix: error.fix });
    return undefined;
  }
}

/** Compiles a whole pattern, which may be the text of a JSON or XML document. */
export function compileDocument(template: Template, scope: Scope): Matcher {
  if (typeof template !== 'string') return scope.compile(template, scope);
  if (/^\s*<\?xml/.test(template) || (/^\s*</.test(template) && 'value' in readXml(template)))
    return parsingXml(compileXmlText(template, scope));
  const json = lenientJsonIn(template, scope);
  if (!json) return scope.compile(template, scope);
  const matcher = scope.compile(json.value, within(json, scope));
  const match: Matcher['match'] = (value, variables) => {
    if (value === template) return [];
    return matcher.match(typeof value === 'string' ? (tryParseJson(value) ?? value) : value, variables);
  };
  return { ...matcher, match };
}

/** Compiles the text of an expected-response file. */
export function compileJsonText(text: string, scope: Scope): Matcher {
  if (/^\s*(?:@|expr\()/.test(text)) return scope.compile(text, scope);
  return reportingErrors(scope, () => {
    const json = readLenientJson(text, scope);
    return scope.compile(json.value, within(json, scope));
  });
}

/** Compiles XML with patterns in it, to match what `readXml` gives. */
export function compileXmlText(text: string, scope: Scope): Matcher {
  return reportingErrors(scope, () => {
    const xml = readXml(text);
    if ('problem' in xml)
      throw new PatternError(`the pattern is not well-formed XML: ${xml.problem}`, xml.offset);
    const offsetOf: WrittenValue['offsetOf'] = ({ path, offset = 0 }) => {
      const written = valueAt(xml.value, path);
      const start = typeof written === 'string' ? text.indexOf(written) : -1;
      return start === -1 ? 0 : start + offset;
    };
    return scope.compile(xml.value, { ...within({ offsetOf }, scope), untyped: true });
  });
}

function parsingXml(matcher: Matcher): Matcher {
  const match: Matcher['match'] = (actual, variables) => {
    const xml = typeof actual === 'string' ? readXml(actual) : { problem: `got ${kindOf(actual)}` };
    if ('value' in xml) return matcher.match(xml.value, variables);
    return [{ path: [], message: `expected XML: ${xml.problem}`, actual }];
  };
  return { ...matcher, match };
}
