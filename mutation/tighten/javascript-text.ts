import { ExactNumber, isJsonObject, stringifyJson, type Json } from '../../core/json.js';

const LONGEST_INLINE = 80;

/** A value as a person would write it in a script. `hasBigInts` is false where responses are read with `JSON.parse`. */
export function javaScriptOf(value: Json, hasBigInts = true): string {
  const write = (item: Json): string => javaScriptOf(item, hasBigInts);
  if (typeof value === 'string') return quoted(value);
  if (value instanceof ExactNumber)
    return hasBigInts && /^-?\d+$/.test(value.text) ? `${value.text}n` : value.text;
  if (Array.isArray(value)) return enclosed('[', value.map(write), ']');
  if (!isJsonObject(value)) return stringifyJson(value);
  return enclosed(
    '{',
    Object.entries(value).map(([key, item]) => `${keyOf(key)}: ${write(item)}`),
    '}',
  );
}

function quoted(text: string): string {
  const json = JSON.stringify(text);
  return text.includes("'") ? json : `'${json.slice(1, -1).replaceAll('\\"', '"')}'`;
}

function keyOf(key: string): string {
  // Written any other way, it would set the prototype.
  if (key === '__proto__') return `[${quoted(key)}]`;
  return /^[A-Za-z_$][\w$]*$/.test(key) ? key : quoted(key);
}

function enclosed(opening: string, parts: readonly string[], closing: string): string {
  const inline = parts.join(', ');
  const padding = opening === '{' && inline !== '' ? ' ' : '';
  if (inline.length <= LONGEST_INLINE && !inline.includes('\n'))
    return opening + padding + inline + padding + closing;
  return [opening, ...parts.map((part) => `  ${part.replaceAll('\n', '\n  ')},`), closing].join('\n');
}
