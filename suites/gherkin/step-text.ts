import { stringifyJson, textOf } from '../../core/json.js';
import type { Variables } from '../../core/template.js';
import { filledText, placeholdersOf } from '../../matchers/pattern/placeholders.js';

/** Features quote Symfony's message templates, so `{{ limit }}`, with spaces, stays text. */
export const IN_FEATURE = { placeholders: true, compatible: true };

const STRING_OR_REST = /"[^"\\]*(?:\\.[^"\\]*)*"|[^"]+/g;

export const placeholderNames = (text: string): string[] =>
  placeholdersOf(text, IN_FEATURE).map(({ name }) => name);

export const fillStepText = (text: string, variables: Variables): string =>
  filledText(text, IN_FEATURE, variables);

export const looksLikeJson = (text: string): boolean => /^\s*(\[|\{\s*["}])/.test(text);

/** Fills in JSON text, so that a value with quotes in it stays one value. */
export function fillJsonText(text: string, variables: Variables): string {
  const asValue: Variables = (name) => stringifyJson(variables(name));
  const inString: Variables = (name) => JSON.stringify(textOf(variables(name))).slice(1, -1);
  if (!text.includes('{{')) return text;
  return text.replace(STRING_OR_REST, (piece) =>
    fillStepText(piece, piece.startsWith('"') ? inString : asValue),
  );
}
