import { tryParseJson } from '../../core/json.js';
import { PatternError } from '../pattern/scope.js';
import { readLenientJson } from '../pattern/written-value.js';

/**
 * The mistake in a file that is meant to be JSON and is not. A YAML parser would read on,
 * and take a `// comment` for part of the next key.
 */
export function jsonMistakeIn(
  name: string,
  text: string,
): { message: string; offset: number; fix?: string | undefined } | undefined {
  if (/\.ya?ml$/i.test(name) || !/^\s*(?:\{|\/[/*])/.test(text) || tryParseJson(text) !== undefined)
    return undefined;
  try {
    readLenientJson(text, {});
    return { message: 'this is not valid JSON', offset: 0 };
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    const { message, offset } = error;
    const fix = text[offset] === '/' ? 'JSON has no comments' : error.fix;
    return { message: `this is not valid JSON: ${message}`, offset, fix };
  }
}
