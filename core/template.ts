import { isPlainObject, setOwn, textOf, type ExactNumber, type Json, type JsonObject } from './json.js';
import type { Path } from './path.js';

/** Text tagged `!literal`: neither placeholders nor patterns are looked for in it. */
export class LiteralText {
  constructor(readonly text: string) {}
}

/** JSON as a user writes it in a suite: strings may hold `{{placeholders}}`. */
export type Template =
  null | boolean | number | ExactNumber | string | LiteralText | Template[] | TemplateObject;
export interface TemplateObject {
  [key: string]: Template;
}

export function isTemplateObject(value: Template | undefined): value is TemplateObject {
  return isPlainObject(value);
}

/** `{{name}}`, found at `offset` in its string. */
export interface Placeholder {
  name: string;
  offset: number;
}

interface PlacedPlaceholder extends Placeholder {
  path: Path;
  inKey: boolean;
}

/** Gives the value of a placeholder's name. Throws a `UserError` for a name that has none. */
export type Variables = (name: string) => Json;

// No quotes or inner spaces, so that the braces of JSON and GraphQL text are left alone.
const PLACEHOLDER = /\{\{ *([^\s{}"']+) *\}\}/g;

/** Cuts text into its plain parts and its placeholders. No part is empty. */
export function splitPlaceholders(text: string): (string | Placeholder)[] {
  const parts: (string | Placeholder)[] = [];
  let end = 0;
  for (const { 0: whole, 1: name = '', index } of text.includes('{{') ? text.matchAll(PLACEHOLDER) : []) {
    if (index > end) parts.push(text.slice(end, index));
    parts.push({ name, offset: index });
    end = index + whole.length;
  }
  if (end < text.length) parts.push(text.slice(end));
  return parts;
}

/** Fills in text. What is inserted is never searched for placeholders again. */
export function fillText(text: string | LiteralText, variables: Variables): string {
  if (text instanceof LiteralText) return text.text;
  return splitPlaceholders(text)
    .map((part) => (typeof part === 'string' ? part : textOf(variables(part.name))))
    .join('');
}

/** Fills in keys and values at any depth. A string that is only a placeholder takes the value's type. */
export function fill(template: Template, variables: Variables): Json {
  if (template instanceof LiteralText) return template.text;
  if (typeof template === 'string') {
    const [first, ...rest] = splitPlaceholders(template);
    return typeof first === 'object' && rest.length === 0
      ? variables(first.name)
      : fillText(template, variables);
  }
  if (Array.isArray(template)) return template.map((item) => fill(item, variables));
  if (!isTemplateObject(template)) return template;
  const filled: JsonObject = {};
  for (const [key, item] of Object.entries(template))
    setOwn(filled, fillText(key, variables), fill(item, variables));
  return filled;
}

/** Every placeholder in a template, with the path of the key or value that holds it. */
export function placeholdersIn(template: unknown, path: Path = []): PlacedPlaceholder[] {
  const found: PlacedPlaceholder[] = [];
  const search = (value: unknown, at: Path, inKey: boolean): void => {
    if (typeof value === 'string') {
      for (const part of splitPlaceholders(value))
        if (typeof part !== 'string') found.push({ ...part, path: at, inKey });
    } else if (Array.isArray(value)) {
      value.forEach((item, index) => search(item, [...at, index], false));
    } else if (isPlainObject(value)) {
      for (const key of Object.keys(value)) {
        const inside = [...at, key];
        search(key, inside, true);
        search(value[key], inside, false);
      }
    }
  };
  search(template, path, false);
  return found;
}
