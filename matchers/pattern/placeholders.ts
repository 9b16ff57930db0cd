import { setOwn, textOf, type Json, type JsonObject } from '../../core/json.js';
import {
  isTemplateObject,
  LiteralText,
  splitPlaceholders,
  type Placeholder,
  type Template,
  type Variables,
} from '../../core/template.js';
import type { PatternOptions } from './scope.js';

export type Syntax = Pick<PatternOptions, 'placeholders' | 'compatible'>;

export interface Span extends Placeholder {
  end: number;
}

export function placeholdersOf(text: string, { placeholders, compatible }: Syntax): Span[] {
  if (placeholders !== true || !text.includes('{{')) return [];
  return splitPlaceholders(text).flatMap((part) => {
    // Expected-response files quote Symfony's message templates, which are written `{{ limit }}`.
    if (typeof part === 'string' || (compatible === true && text[part.offset + 2] === ' ')) return [];
    return [{ ...part, end: text.indexOf('}}', part.offset) + 2 }];
  });
}

export function hasPlaceholders(template: Template, syntax: Syntax): boolean {
  if (typeof template === 'string') return placeholdersOf(template, syntax).length > 0;
  if (Array.isArray(template)) return template.some((item) => hasPlaceholders(item, syntax));
  return isTemplateObject(template) && hasPlaceholders(Object.entries(template), syntax);
}

export function filledText(text: string, syntax: Syntax, variables: Variables): string {
  let [filled, from] = ['', 0];
  for (const { name, offset, end } of placeholdersOf(text, syntax)) {
    filled += text.slice(from, offset) + textOf(variables(name));
    from = end;
  }
  return filled + text.slice(from);
}

/** As core's `fill`, for only those placeholders that `syntax` recognises. */
export function filled(template: Template, syntax: Syntax, variables: Variables): Json {
  if (template instanceof LiteralText) return template.text;
  if (typeof template === 'string') {
    const [first] = placeholdersOf(template, syntax);
    const isWhole = first?.offset === 0 && first.end === template.length;
    return isWhole ? variables(first.name) : filledText(template, syntax, variables);
  }
  if (Array.isArray(template)) return template.map((item) => filled(item, syntax, variables));
  if (!isTemplateObject(template)) return template;
  const object: JsonObject = {};
  for (const [key, item] of Object.entries(template))
    setOwn(object, filledText(key, syntax, variables), filled(item, syntax, variables));
  return object;
}

export const noVariables: Variables = (name) => {
  throw new Error(`{{${name}}} was matched without variables`);
};

/** Gives the template's value, worked out once if it has no placeholders. */
export function filler(template: Template, syntax: Syntax): (variables: Variables) => Json {
  if (hasPlaceholders(template, syntax)) return (variables) => filled(template, syntax, variables);
  const value = filled(template, syntax, noVariables);
  return () => value;
}
