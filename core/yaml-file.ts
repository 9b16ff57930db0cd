import { isAlias, isMap, isNode, isScalar, isSeq, type Document, type Pair, type Scalar } from 'yaml';
import { UserError, type Position } from './errors.js';
import { numberFrom, setOwn } from './json.js';
import type { Path } from './path.js';
import type { SourceFile } from './source-file.js';
import { isTemplateObject, LiteralText, type Template, type TemplateObject } from './template.js';
import { parseYaml } from './yaml-syntax.js';

const MAX_DEPTH = 200;
const MAX_VALUES_FROM_ALIASES = 1_000_000;

/** Where in an entry to point: at its key, or `offset` characters into its text. */
export interface Spot {
  inKey?: boolean | undefined;
  offset?: number | undefined;
}

/** A config or suite: plain values, each of which can be traced back to its place in the file. */
export class YamlFile {
  readonly value: Template;
  readonly document: Document.Parsed;
  readonly #anchors = new Map<string, unknown>();
  readonly #aliasTargets = new Map<unknown, unknown>();
  #valuesFromAliases = 0;

  constructor(readonly source: SourceFile) {
    this.document = parseYaml(source, {
      customTags: [{ tag: '!literal', resolve: (text: string) => text }],
    });
    this.value = this.#read(this.document.contents, 0, false);
  }

  /** The position of the value at `path`, or of the nearest thing around it that exists. */
  positionOf(path: Path, spot: Spot = {}): Position {
    let node: unknown = this.document.contents;
    let key: unknown;
    let isExact = true;
    for (const step of path) {
      const parent = this.#aliasTargets.get(node) ?? node;
      const pair = this.#pairOf(parent, String(step));
      const child = isSeq(parent) ? parent.items[Number(step)] : (pair?.value ?? pair?.key);
      isExact = child !== undefined;
      if (!isExact) break;
      [node, key] = [child, pair?.key];
    }
    const isEmpty = isScalar(node) && node.source === '';
    const target = (spot.inKey === true || isEmpty) && key !== undefined ? key : node;
    return this.source.positionAt(
      startOf(target) + (isExact ? this.#offsetInSource(target, spot.offset) : 0),
    );
  }

  error(path: Path, message: string, details: Spot & { fix?: string | undefined } = {}): UserError {
    return new UserError(message, { position: this.positionOf(path, details), fix: details.fix });
  }

  #pairOf(map: unknown, key: string): Pair | undefined {
    return isMap(map) ? map.items.find((pair) => isScalar(pair.key) && pair.key.source === key) : undefined;
  }

  #offsetInSource(node: unknown, offset: number | undefined): number {
    if (offset === undefined || !isScalar(node) || typeof node.value !== 'string') return 0;
    // Quotes, escapes and folded lines only add characters, so the value is a subsequence of its source.
    const written = this.source.text.slice(startOf(node), node.range?.[1]);
    let at = node.type === 'PLAIN' ? -1 : 0;
    for (const character of node.value.slice(0, offset + 1).split('')) {
      const next = written.indexOf(character, at + 1);
      if (next !== -1 && !/\s/.test(character)) at = next;
    }
    return Math.max(at, 0);
  }

  #read(node: unknown, depth: number, isAliased: boolean): Template {
    if (depth > MAX_DEPTH)
      throw this.#errorAt(node, `this is nested deeper than the limit of ${MAX_DEPTH} levels`);
    if (isAliased && ++this.#valuesFromAliases > MAX_VALUES_FROM_ALIASES) {
      throw this.#errorAt(
        node,
        `the aliases in this file expand past the limit of ${MAX_VALUES_FROM_ALIASES} values`,
      );
    }
    if (isAlias(node)) {
      const target = this.#aliasTargets.get(node) ?? this.#anchors.get(node.source);
      if (!target)
        throw this.#errorAt(node, `no anchor &${node.source} comes before this; if it is text, quote it`);
      this.#aliasTargets.set(node, target);
      return this.#read(target, depth + 1, true);
    }
    if (!isAliased && isNode(node) && node.anchor !== undefined) this.#anchors.set(node.anchor, node);
    if (isSeq(node)) return node.items.map((item) => this.#read(item, depth + 1, isAliased));
    if (isMap(node)) return this.#readMap(node.items, depth + 1, isAliased);
    return isScalar(node) ? scalarValue(node) : null;
  }

  #readMap(pairs: Pair[], depth: number, isAliased: boolean): TemplateObject {
    const map: TemplateObject = {};
    for (const { key, value } of pairs) {
      if (!isScalar(key)) {
        // An unquoted {{name}} is a map whose key is a map.
        const position = this.source.positionAt(Math.max(0, startOf(key) - 1));
        throw new UserError('a key must be plain text', {
          position,
          fix: "if this is a placeholder, put quotes around the whole value: '{{name}}'",
        });
      }
      const item = this.#read(value, depth, isAliased);
      if (key.source !== '<<' || key.type !== 'PLAIN') {
        setOwn(map, key.source ?? '', item);
        continue;
      }
      for (const merged of Array.isArray(item) ? item : [item]) {
        if (!isTemplateObject(merged)) throw this.#errorAt(key, '`<<` merges only maps');
        for (const [name, entry] of Object.entries(merged))
          if (!Object.hasOwn(map, name)) setOwn(map, name, entry);
      }
    }
    return map;
  }

  #errorAt(node: unknown, message: string): UserError {
    return new UserError(message, { position: this.source.positionAt(startOf(node)) });
  }
}

const startOf = (node: unknown): number => (isNode(node) ? (node.range?.[0] ?? 0) : 0);

function scalarValue({ value, tag, source = '' }: Scalar): Template {
  if (tag === '!literal') return new LiteralText(source);
  if (value === null || typeof value === 'boolean' || typeof value === 'string') return value;
  // What JSON would not write as a number stays text: 01234 is a zip code, and +385911234 a phone number.
  return /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/.test(source) ? numberFrom(source) : source;
}
