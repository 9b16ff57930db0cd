import { stringifyJson, tryParseJson } from '../../core/json.js';
import { counted, shorten } from '../wording.js';
import { codeBlock, markup, type Markup } from './markup.js';

const MAX_SHOWN_LENGTH = 12_000;
// Indenting costs more than it gives when only the start is shown.
const MAX_INDENTED_LENGTH = 200_000;

/** A body, indented if it is JSON, and cut with a note if it is long. */
export function bodyText(text: string): Markup {
  const whole = text.length <= MAX_INDENTED_LENGTH ? indented(text) : text;
  if (whole.length <= MAX_SHOWN_LENGTH) return codeBlock(whole);
  return markup`${codeBlock(shorten(whole, MAX_SHOWN_LENGTH))}<p class="note">Cut after ${counted(MAX_SHOWN_LENGTH, 'character')}.</p>`;
}

function indented(text: string): string {
  const value = /^\s*[[{]/.test(text) ? tryParseJson(text) : undefined;
  try {
    return value === undefined ? text : stringifyJson(value, 2);
  } catch {
    // Nested too deeply to write out again.
    return text;
  }
}
