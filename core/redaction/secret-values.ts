export const MASK = '[redacted]';

/** Shorter values are masked only under their own key: hiding every `1` would leave nothing to read. */
const SHORTEST = 4;
/** From this length a value is masked as a word, and from the next also inside other words. */
const SHORTEST_WORD = 5;
const SHORTEST_ANYWHERE = 8;
/** What test set-ups use for a password also stands in paths, keys and test names. */
const EVERYDAY_WORDS =
  /^(password|secret|admin|token|false|deleted|default|example|testing|local|localhost)$/i;
/** What Chai, which Postman's scripts assert with, leaves of a long text in its messages. */
const CUT_VALUE = /[^'…]{8,40}(?=…')/g;

const isWordCharacter = (character: string | undefined): boolean => /[\p{L}\d]/u.test(character ?? '');

/** The secret values seen so far. Masking takes time by the text's length, however many there are. */
export class SecretValues {
  readonly #spellings = new Set<string>();
  /** The lengths of the spellings, longest first, by a hash of how they start. */
  readonly #lengths = new Map<number, number[]>();

  add(value: string): void {
    if (value.length < SHORTEST || this.#spellings.has(value) || value.includes(MASK)) return;
    for (const spelling of spellingsOf(value)) {
      this.#spellings.add(spelling);
      const start = hashOfStart(spelling, 0);
      const lengths = new Set(this.#lengths.get(start)).add(spelling.length);
      this.#lengths.set(
        start,
        [...lengths].sort((a, b) => b - a),
      );
    }
  }

  get isEmpty(): boolean {
    return this.#spellings.size === 0;
  }

  mask(text: string): string {
    if (this.isEmpty) return text;
    let masked = '';
    let copied = 0;
    for (let at = 0; at <= text.length - SHORTEST; at += 1) {
      const lengths = this.#lengths.get(hashOfStart(text, at));
      const length = lengths?.find((candidate) => this.#standsAt(text, at, at + candidate));
      if (length === undefined) continue;
      // A secret that overlaps the one before only lengthens its mask.
      if (at >= copied) masked += text.slice(copied, at) + MASK;
      copied = Math.max(copied, at + length);
    }
    return this.#maskCutValues(masked + text.slice(copied));
  }

  #maskCutValues(text: string): string {
    if (!text.includes("…'")) return text;
    return text.replace(CUT_VALUE, (kept) => {
      for (let at = 0; at <= kept.length - SHORTEST_ANYWHERE; at += 1) {
        if (!this.#lengths.has(hashOfStart(kept, at))) continue;
        const start = kept.slice(at);
        if ([...this.#spellings].some((secret) => secret.startsWith(start))) return kept.slice(0, at) + MASK;
      }
      return kept;
    });
  }

  #standsAt(text: string, start: number, end: number): boolean {
    const found = text.slice(start, end);
    if (end > text.length || !this.#spellings.has(found)) return false;
    if (found.length < SHORTEST_WORD || EVERYDAY_WORDS.test(found)) return isWholeValue(text, start, end);
    if (found.length >= SHORTEST_ANYWHERE) return true;
    const followsEscape = /(%[\dA-F]{2}|\\[nrt])$/i.test(text.slice(Math.max(0, start - 3), start));
    return (followsEscape || !isWordCharacter(text[start - 1])) && !isWordCharacter(text[end]);
  }
}

/** Whether the stretch is all of a JSON string that is no key, or all of a parameter. */
function isWholeValue(text: string, start: number, end: number): boolean {
  const after = text.slice(end, end + 2);
  if (text[start - 1] === '"') return after.startsWith('"') && after !== '":';
  return text[start - 1] === '=' && /^([&;"'\s]|$)/.test(after);
}

function hashOfStart(text: string, at: number): number {
  const code = (offset: number): number => text.charCodeAt(at + offset) & 0x7f;
  return (code(0) << 21) | (code(1) << 14) | (code(2) << 7) | code(3);
}

/** The value as it is written in URLs, forms, JSON (PHP's too), JSON inside JSON, and markup. */
function spellingsOf(value: string): Set<string> {
  if (/^[\w.-]*$/.test(value)) return new Set([value]);
  const inJson = (text: string): string => JSON.stringify(text).slice(1, -1);
  const unicodeEscape = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const wellFormed = Buffer.from(value).toString();
  return new Set([
    value,
    encodeURI(wellFormed),
    encodeURIComponent(wellFormed),
    encodeURIComponent(wellFormed).replace(
      /[!'()*]/g,
      (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
    ),
    new URLSearchParams({ '': value }).toString().slice(1),
    inJson(value),
    inJson(inJson(value)),
    inJson(value)
      .replaceAll('/', '\\/')
      .replace(/[^ -~]/g, unicodeEscape),
    value.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('"', '&quot;'),
  ]);
}
