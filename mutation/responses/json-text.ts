import { isJsonObject, own, stringifyJson, type Json } from '../../core/json.js';

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[^\s"[\]{},:]+|[[\]{}]/g;

/** Where a value stands in the text. `from` is the start of its key, where it has one. */
interface Span {
  from: number;
  start: number;
  end: number;
  parts: Map<string | number, Span>;
}

/**
 * A JSON body as the API wrote it. A mutant keeps its spacing and escapes, such as PHP's `\/`:
 * a test that looks for a piece of the text would otherwise notice every mutant.
 */
export class JsonText {
  readonly #text: string;
  readonly #value: Json;
  readonly #root: Span;

  constructor(text: string, value: Json) {
    this.#text = text;
    this.#value = value;
    this.#root = spansOf(text);
  }

  /** `changed` shares with the body's value all the parts that stay. */
  with(changed: Json): string {
    const { start, end } = this.#root;
    return this.#text.slice(0, start) + this.#write(changed, this.#value, this.#root) + this.#text.slice(end);
  }

  #write(value: Json, old: Json | undefined, span: Span | undefined): string {
    if (span && value === old) return this.#text.slice(span.start, span.end);
    if (!span || span.parts.size === 0) return this.#writeNew(value, span);
    if (Array.isArray(value) && Array.isArray(old)) {
      const positions = new Map(old.map((item, index) => [item, index]));
      const items = value.map((item, index) => {
        const at = item === old[index] ? index : (positions.get(item) ?? index);
        return this.#write(item, old[at], span.parts.get(at));
      });
      return this.#enclose(items, span);
    }
    if (!isJsonObject(value) || !isJsonObject(old)) return this.#writeNew(value, span);
    const kept = [...span.parts].flatMap(([key, part]) => {
      const item = own(value, String(key));
      if (item === undefined) return [];
      return this.#text.slice(part.from, part.start) + this.#write(item, own(old, String(key)), part);
    });
    const added = Object.entries(value).filter(([key]) => !span.parts.has(key));
    return this.#enclose(
      [...kept, ...added.map(([key, item]) => `${JSON.stringify(key)}:${stringifyJson(item)}`)],
      span,
    );
  }

  #writeNew(value: Json, span: Span | undefined): string {
    const escapesSlashes = span && this.#text.slice(span.start, span.end).includes('\\/');
    return escapesSlashes ? stringifyJson(value).replaceAll('/', '\\/') : stringifyJson(value);
  }

  #enclose(parts: readonly string[], { start, end, parts: spans }: Span): string {
    const text = this.#text;
    const [first, second] = spans.values();
    if (!first || parts.length === 0) return text.charAt(start) + text.charAt(end - 1);
    const opening = /^.\s*/.exec(text.slice(start, first.from))?.[0] ?? '';
    const between = second && text.slice(first.end, second.from);
    const closing = text.slice(start + text.slice(start, end - 1).trimEnd().length, end);
    // More than a comma lies between the two where a key is repeated.
    return opening + parts.join(between?.trim() === ',' ? between : ',') + closing;
  }
}

/** The text is known to be JSON. */
function spansOf(text: string): Span {
  const whole: Span = { from: 0, start: -1, end: text.length, parts: new Map() };
  const open = [whole];
  let key: { name: string; from: number } | undefined;
  for (const { 0: token, index: start } of text.matchAll(TOKEN)) {
    const holder = open.at(-1) ?? whole;
    if (token === '}' || token === ']') {
      holder.end = start + 1;
      open.pop();
    } else if (text[holder.start] === '{' && !key) {
      key = { name: JSON.parse(token) as string, from: start };
    } else {
      const span: Span = { from: key?.from ?? start, start, end: start + token.length, parts: new Map() };
      holder.parts.set(key?.name ?? holder.parts.size, span);
      key = undefined;
      if (token === '{' || token === '[') open.push(span);
    }
  }
  return whole.parts.get(0) ?? whole;
}
