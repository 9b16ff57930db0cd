import { UserError } from '../../core/errors.js';
import { textOf } from '../../core/json.js';
import { LiteralText, splitPlaceholders, type Variables } from '../../core/template.js';
import type { Stage } from '../stage/stage.js';

/** The absolute URL of a request's target. A placeholder at the start is a URL; any other is escaped. */
export function targetUrl(target: string | LiteralText, stage: Stage, variables: Variables): URL {
  const parts = target instanceof LiteralText ? [target.text] : splitPlaceholders(target);
  let text = '';
  for (const part of parts) {
    if (typeof part === 'string') text += part;
    else text += text === '' ? textOf(variables(part.name)) : escaped(textOf(variables(part.name)), text);
  }
  const [first] = parts;
  const isFromResponse = typeof first === 'object' && !first.name.startsWith('env.');
  const base = isFromResponse ? baseOfLink(text, stage.baseUrl) : stage.baseUrl;
  const absolute = text.startsWith('/') ? base + text : text;

  if (!/^https?:\/\//i.test(absolute) || !URL.canParse(absolute)) {
    throw new UserError(`\`${text}\` is neither a path that starts with / nor a URL`);
  }
  // An app that writes its production address into links must not lead a DELETE there.
  if (isFromResponse && !stage.owns(absolute)) {
    throw new UserError(
      `{{${first.name}}} leads to ${new URL(absolute).origin}, which is not the API under test`,
      {
        fix: "give the app {{baseUrl}} as its own address, in the config's `app.env`",
      },
    );
  }
  return new URL(absolute);
}

/** Links in responses already have the base URL's path in them. */
function baseOfLink(link: string, baseUrl: string): string {
  const { origin, pathname } = new URL(baseUrl);
  return link.startsWith(`${pathname}/`) ? origin : baseUrl;
}

function escaped(value: string, textBefore: string): string {
  const encode = (piece: string): string => encodeURIComponent(Buffer.from(piece).toString());
  if (textBefore.includes('?')) return encode(value);
  // `/api{{iri}}` goes on with a path.
  if (value.startsWith('/') && !textBefore.endsWith('/')) return value;
  if (/^\.\.?$/.test(value) && textBefore.endsWith('/'))
    throw new UserError(`\`${value}\` cannot be a part of a path`);
  return encode(value);
}
