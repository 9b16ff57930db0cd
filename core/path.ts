import { isJsonObject, own, type Json } from './json.js';

/** The way to a value inside a document: keys and list positions. */
export type Path = readonly (string | number)[];

/** Writes a path as Symfony does: `hydra:member[0].@id`. The whole document is the empty string. */
export function formatPath(path: Path): string {
  let text = '';
  for (const step of path) {
    if (typeof step === 'number') text += `[${step}]`;
    else if (/^[^.[\]]+$/.test(step)) text += text === '' ? step : `.${step}`;
    else text += /^[^[\]"]+$/.test(step) ? `[${step}]` : `[${JSON.stringify(step)}]`;
  }
  return text;
}

const STEP =
  /\[("(?:[^"\\\p{Cc}]|\\["\\bfnrt/]|\\u[\da-fA-F]{4}|[\x7f-\x9f])*")\]|\[([^[\]]+)\]|(\.?)([^.[\]]+)/uy;

/** Reads `a.b[0][x.y]`. Gives nothing for text that is no path. */
export function parsePath(text: string): Path | undefined {
  const path: (string | number)[] = [];
  for (STEP.lastIndex = 0; STEP.lastIndex < text.length;) {
    const step = STEP.exec(text);
    if (!step) return undefined;
    const [, quoted, bracketed, dot, name] = step;
    if (quoted !== undefined) path.push(JSON.parse(quoted) as string);
    else if (bracketed !== undefined) path.push(isPosition(bracketed) ? Number(bracketed) : bracketed);
    else if (name !== undefined && (dot === '') === (path.length === 0)) path.push(name);
    else return undefined;
  }
  return path;
}

const isPosition = (step: string): boolean => /^(0|[1-9]\d{0,14})$/.test(step);

/** The value at a path, or `undefined` where there is none. A `null` that is there is a value. */
export function valueAt(document: Json | undefined, path: Path): Json | undefined {
  let value = document;
  for (const step of path) {
    if (Array.isArray(value)) value = isPosition(String(step)) ? value[Number(step)] : undefined;
    else value = isJsonObject(value) ? own(value, String(step)) : undefined;
  }
  return value;
}
