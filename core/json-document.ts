import { messageOf, UserError } from './errors.js';
import { formatPath, type Path } from './path.js';
import { shape, type Shape, type ValueOf } from './shape.js';
import { displayPath, type SourceFile } from './source-file.js';
import type { Template } from './template.js';

const MAX_DEPTH = 200;

/** A JSON file that a program wrote. It may be huge and all on one line, so its errors name a path. */
export class JsonDocument {
  readonly value: Template;

  constructor(readonly source: SourceFile) {
    try {
      this.value = JSON.parse(source.text) as Template;
    } catch (error) {
      throw syntaxError(source, messageOf(error));
    }
    if (isDeeperThan(MAX_DEPTH, this.value))
      throw this.error([], `it is nested deeper than the limit of ${MAX_DEPTH} levels`);
  }

  error(path: Path, message: string, { fix }: { fix?: string | undefined } = {}): UserError {
    const place = path.length === 0 ? '' : `, at ${formatPath(path)}`;
    return new UserError(`${displayPath(this.source.path)}${place}: ${message}`, { fix });
  }
}

function syntaxError(source: SourceFile, reason: string): UserError {
  const name = displayPath(source.path);
  const { length } = source.text.trimEnd();
  if (length === 0) return new UserError(`${name} is empty`);
  const offset = offsetIn(source.text, reason);
  if (offset >= length || reason.includes('end of JSON'))
    return new UserError(`${name} is not valid JSON: it ends too early, as if it was cut off`);
  // Neither the parser's message nor the line is quoted: these files hold passwords.
  const position = Number.isNaN(offset) ? undefined : source.positionAt(offset);
  const place = position ? `: see line ${position.line}, column ${position.column}` : '';
  return new UserError(`${name} is not valid JSON${place}`);
}

/** V8 gives either a position, or the token with up to ten characters on each side of it. */
function offsetIn(text: string, reason: string): number {
  const [, token = '', dots, around] =
    /^Unexpected token '(.+?)', (\.{3})?"(.*)"(?:\.{3})? is not/s.exec(reason) ?? [];
  if (around === undefined) return Number(/at position (\d+)/.exec(reason)?.[1]);
  const start = text.indexOf(around);
  return start === -1 ? NaN : start + (dots ? 10 : around.indexOf(token));
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const children: unknown[] = Array.isArray(value) ? value : Object.values(value);
  return levels === 0 || children.some((child) => isDeeperThan(levels - 1, child));
}

/** A map that may have more keys than these, as another version of its writer may add some. */
export const openObject: typeof shape.object = (properties, required) => ({
  ...shape.object(properties, required),
  additionalProperties: undefined,
});

/** An open map in which any key may be absent or null, as in all that Postman writes. */
export function looseObject<Fields extends Record<string, Shape>>(
  fields: Fields,
): Shape<{ [Key in keyof Fields]?: ValueOf<Fields[Key]> | null }> {
  const nullable = Object.entries(fields).map(
    ([key, field]) => [key, shape.either(field, shape.nothing)] as const,
  );
  return { type: 'object', properties: Object.fromEntries(nullable) };
}
