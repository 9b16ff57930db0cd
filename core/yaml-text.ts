import { parse } from 'yaml';
import { textOf } from './json.js';
import { isTemplateObject, LiteralText, type Template } from './template.js';

export const LINE_WIDTH = 110;

/** On one line. */
export function flowText(value: Template, isInFlow = true): string {
  if (Array.isArray(value)) return `[${value.map((item) => flowText(item)).join(', ')}]`;
  if (isTemplateObject(value)) {
    const entries = Object.entries(value).map(([key, item]) => `${flowText(key)}: ${flowText(item)}`);
    return entries.length === 0 ? '{}' : `{ ${entries.join(', ')} }`;
  }
  if (value instanceof LiteralText) return `!literal ${quoted(value.text)}`;
  if (typeof value !== 'string') return textOf(value);
  return isPlain(value, isInFlow) ? value : quoted(value);
}

/** `key: value` as lines, each indented by `margin`: on one where that is short and shallow, and else as a block. */
export function entryLines(key: string, value: Template, margin: string, unit: string): string[] {
  const label = `${margin}${flowText(key, false)}:`;
  if (fitsOnLine(label, value)) return [`${label} ${flowText(value, false)}`];
  return [label, ...blockLines(value, margin + unit, unit)];
}

function blockLines(value: Template, margin: string, unit: string): string[] {
  if (isTemplateObject(value))
    return Object.entries(value).flatMap(([key, item]) => entryLines(key, item, margin, unit));
  return (value as Template[]).flatMap((item) => {
    if (fitsOnLine(`${margin}-`, item)) return `${margin}- ${flowText(item, false)}`;
    const [first = '', ...rest] = blockLines(item, `${margin}  `, unit);
    return [`${margin}- ${first.trimStart()}`, ...rest];
  });
}

function fitsOnLine(label: string, value: Template): boolean {
  return depthOf(value) === 0 || (depthOf(value) <= 2 && label.length + flowText(value).length < LINE_WIDTH);
}

function depthOf(value: Template): number {
  const children = Array.isArray(value) ? value : isTemplateObject(value) ? Object.values(value) : [];
  return children.length === 0 ? 0 : 1 + Math.max(...children.map(depthOf));
}

function isPlain(text: string, isInFlow: boolean): boolean {
  // Text that starts like a number is quoted even where YAML 1.2 would not misread it: other tools would.
  if (!/^[\p{L}/]/u.test(text) || /[\p{C}\u2028\u2029]|^(y|n|yes|no|on|off)$/iu.test(text)) return false;
  if (isInFlow && /[,[\]{}?:]/.test(text)) return false;
  try {
    return parse(text, { logLevel: 'silent' }) === text;
  } catch {
    return false;
  }
}

function quoted(text: string): string {
  if (/[\p{Cc}\p{Cs}\u2028\u2029\uFEFF]/u.test(text) || (text.includes("'") && !/["\\]/.test(text)))
    return JSON.stringify(text);
  return `'${text.replaceAll("'", "''")}'`;
}
