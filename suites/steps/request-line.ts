import { UserError } from '../../core/errors.js';
import { didYouMean } from '../../core/suggest.js';
import { LiteralText } from '../../core/template.js';

const EVERYDAY_METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS'];

export interface RequestLine {
  method: string;
  /** A path or URL, with placeholders. */
  target: string | LiteralText;
}

/** Reads `GET /events?page=1`. With `impliedMethod`, the path may stand alone. */
export function parseRequestLine(line: string | LiteralText, impliedMethod?: string): RequestLine {
  const text = (line instanceof LiteralText ? line.text : line).trim();
  const [, word = impliedMethod, target] = /^(?:([A-Za-z][A-Za-z-]*)\s+)?(\S.*)$/.exec(text) ?? [];
  if (word === undefined || target === undefined) {
    const fix = `write, for example, \`GET ${/^(\/|\{\{|http)/.test(text) ? text : '/events'}\``;
    throw new UserError('a request is a method and a path', { fix });
  }
  const method = word.toUpperCase();
  // Methods such as PURGE are real, so only a near miss of an everyday one is refused.
  const slip = EVERYDAY_METHODS.includes(method) ? undefined : didYouMean(method, EVERYDAY_METHODS);
  if (slip !== undefined) throw new UserError(`unknown method ${word}`, { fix: slip });
  if (!/^(\/|\{\{|https?:\/\/)/i.test(target)) {
    throw new UserError('a path starts with /', { fix: `write \`${method} /${target}\`` });
  }
  return { method, target: line instanceof LiteralText ? new LiteralText(target) : target };
}
