import { validateHeaderName } from 'node:http';
import type { HeadersSetting } from '../../core/config-shape.js';
import { UserError } from '../../core/errors.js';
import type { HeaderMap } from '../../core/exchange.js';
import { isPlainObject, textOf } from '../../core/json.js';
import { fill, LiteralText, type Template, type Variables } from '../../core/template.js';

/** Lays later settings over earlier ones, whatever the case of a name. `null` takes a header away. */
export function resolveHeaders(
  layers: readonly HeadersSetting[],
  method: string,
  variables: Variables,
): HeaderMap {
  const headers = new Map<string, [string, Template]>();
  for (const [name, setting] of layers.flatMap((layer) => Object.entries(layer))) {
    const value = isPlainObject(setting) ? forMethod(setting, method) : setting;
    if (value === null) headers.delete(name.toLowerCase());
    else if (value !== undefined) headers.set(name.toLowerCase(), [name, value]);
  }
  return Object.fromEntries(
    Array.from(headers.values(), ([name, value]) => [name, checked(name, textOf(fill(value, variables)))]),
  );
}

/** Headers that are already filled in, as a layer that is not filled in again. */
export function literalHeaders(headers: HeaderMap): HeadersSetting {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, new LiteralText(value)]));
}

function forMethod(values: Record<string, Template>, method: string): Template | undefined {
  const named = Object.entries(values).find(([key]) => key.toUpperCase() === method);
  return named ? named[1] : values.default;
}

function checked(name: string, value: string): string {
  try {
    validateHeaderName(name);
  } catch {
    throw new UserError(`\`${name}\` cannot be the name of a header`);
  }
  const trimmed = value.trim();
  if (/(?!\t)\p{Cc}/u.test(trimmed))
    throw new UserError(`the header ${name} cannot hold a line break or a control character`);
  return trimmed;
}
