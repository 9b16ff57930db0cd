import {
  COLLECTION_STYLE,
  EVENT_ID,
  getScalarValue,
  parseEvents,
  SCALAR_STYLE,
  YAMLException,
  type Event,
  type ScalarEvent,
} from 'js-yaml';
import { LiteralText, type Template } from '../template.js';
import { LITERAL_TAG, numberOrText, type YamlNode, type YamlPair } from './tree.js';

const ABSENT = -1;
const KEYWORDS = new Map<string, Template>([
  ...['', '~', 'null', 'Null', 'NULL'].map((word) => [word, null] as const),
  ...['true', 'True', 'TRUE'].map((word) => [word, true] as const),
  ...['false', 'False', 'FALSE'].map((word) => [word, false] as const),
]);

/** Where the two parsers are known to disagree: odd starts of lines, an escaped line break, a tab, a stray byte-order mark. */
const DISPUTED = /^ *(:|\.\.\.)|^ +---|\\\n|[\t\uFEFF]/m;
/** Not with a `+` or a digit, on whose empty lines they disagree too. */
const BLOCK_HEADER = /(?<!\S)[|>]-?( +#[^'"]*)? *\n$/;

class Unusual extends Error {}

/**
 * Reads everyday YAML with a parser that is several times as quick as the thorough one, and as frugal.
 * Gives `undefined` for a mistake or a rarity, on which the thorough parser has the last word.
 */
export function quickTree(text: string): YamlNode | undefined {
  if (DISPUTED.test(text)) return undefined;
  try {
    return new EventReader(text).document();
  } catch (error) {
    if (error instanceof Unusual || error instanceof YAMLException) return undefined;
    throw error;
  }
}

class EventReader {
  readonly #text: string;
  readonly #events: Event[];
  #next = 0;

  constructor(text: string) {
    this.#text = text;
    this.#events = parseEvents(text, {});
  }

  document(): YamlNode {
    const opening = this.#events[this.#next++];
    if (!opening) return null;
    if (opening.type !== EVENT_ID.DOCUMENT || opening.directives.length > 0) throw new Unusual();
    const root = this.#writtenNode();
    if (root.kind !== 'map' || this.#next + 1 !== this.#events.length) throw new Unusual();
    return root;
  }

  /** The events give no position to an empty node. */
  #writtenNode(): NonNullable<YamlNode> {
    const node = this.#node();
    if (!node) throw new Unusual();
    return node;
  }

  #node(): YamlNode {
    const event = this.#events[this.#next++];
    if (!event || !('anchorStart' in event)) throw new Unusual();
    const anchor =
      event.anchorStart === ABSENT ? undefined : this.#text.slice(event.anchorStart, event.anchorEnd);
    if (event.type === EVENT_ID.ALIAS)
      return { kind: 'alias', start: event.anchorStart - 1, anchor: undefined, name: anchor ?? '' };
    if (event.type === EVENT_ID.SCALAR) return this.#scalar(event, anchor);
    if (event.tagStart !== ABSENT || event.anchorEnd === event.start) throw new Unusual();
    const { start } = event;
    if (event.type === EVENT_ID.SEQUENCE) return { kind: 'list', start, anchor, items: this.#items() };
    const column = event.style === COLLECTION_STYLE.BLOCK ? this.#columnOf(start) : undefined;
    return { kind: 'map', start, anchor, pairs: this.#pairs(column) };
  }

  #isAtEnd(): boolean {
    const isAtEnd = this.#events[this.#next]?.type === EVENT_ID.POP;
    if (isAtEnd) this.#next += 1;
    return isAtEnd;
  }

  #items(): YamlNode[] {
    const items: YamlNode[] = [];
    while (!this.#isAtEnd()) items.push(this.#writtenNode());
    return items;
  }

  #pairs(column: number | undefined): YamlPair[] {
    const pairs = new Map<string, YamlPair>();
    while (!this.#isAtEnd()) {
      const key = this.#writtenNode();
      if (
        key.kind !== 'scalar' ||
        key.anchor !== undefined ||
        key.value instanceof LiteralText ||
        pairs.has(key.text)
      )
        throw new Unusual();
      // The parser takes `- "a" b: c` for an item, and a key of the map around the list.
      if (column !== undefined && this.#columnOf(key.start) !== column) throw new Unusual();
      pairs.set(key.text, { key, value: this.#node() });
    }
    return [...pairs.values()];
  }

  #scalar(event: ScalarEvent, anchor: string | undefined): YamlNode {
    const tag = event.tagStart === ABSENT ? undefined : this.#text.slice(event.tagStart, event.tagEnd);
    if (event.valueStart === ABSENT && anchor === undefined && tag === undefined) return null;
    if (event.valueStart === ABSENT || (tag !== undefined && tag !== LITERAL_TAG)) throw new Unusual();
    const text = getScalarValue(this.#text, event);
    const isPlain = event.style === SCALAR_STYLE.PLAIN;
    const value = tag ? new LiteralText(text) : isPlain ? plainValue(text) : text;
    return { kind: 'scalar', start: this.#startOf(event), end: event.valueEnd, anchor, text, isPlain, value };
  }

  #columnOf(offset: number): number {
    return offset - this.#text.lastIndexOf('\n', offset) - 1;
  }

  /** At its quote, or at the `|` or `>` on the line above a block. */
  #startOf({ style, valueStart }: ScalarEvent): number {
    if (style === SCALAR_STYLE.PLAIN) return valueStart;
    if (style === SCALAR_STYLE.SINGLE_QUOTED || style === SCALAR_STYLE.DOUBLE_QUOTED) return valueStart - 1;
    const lineStart = this.#text.lastIndexOf('\n', valueStart - 2) + 1;
    const column = this.#text.slice(lineStart, valueStart).search(BLOCK_HEADER);
    if (column === -1) throw new Unusual();
    return lineStart + column;
  }
}

function plainValue(text: string): Template {
  const keyword = KEYWORDS.get(text);
  return keyword === undefined ? numberOrText(text) : keyword;
}
