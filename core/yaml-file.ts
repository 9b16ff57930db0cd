import type { Document } from 'yaml';
import { UserError, type Position } from './errors.js';
import { setOwn } from './json.js';
import type { Path } from './path.js';
import type { SourceFile } from './source-file.js';
import { isTemplateObject, type Template, type TemplateObject } from './template.js';
import { quickTree } from './yaml/quick-tree.js';
import { refuseTooMany } from './yaml/syntax.js';
import { thoroughDocument, thoroughTree } from './yaml/thorough-tree.js';
import type { YamlNode, YamlPair, YamlScalar } from './yaml/tree.js';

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
  readonly #root: YamlNode;
  readonly #anchors = new Map<string, YamlNode>();
  readonly #aliasTargets = new Map<YamlNode, YamlNode>();
  #valuesFromAliases = 0;
  #document: Document.Parsed | undefined;

  constructor(readonly source: SourceFile) {
    refuseTooMany(source);
    const quick = quickTree(source.text);
    this.#root = quick === undefined ? thoroughTree(source) : quick;
    this.value = this.#read(this.#root, 0, false);
  }

  /** For editing the file. */
  get document(): Document.Parsed {
    return (this.#document ??= thoroughDocument(this.source));
  }

  /** The position of the value at `path`, or of the nearest thing around it that exists. */
  positionOf(path: Path, spot: Spot = {}): Position {
    let node = this.#root;
    let key: YamlNode = null;
    let isExact = true;
    for (const step of path) {
      const parent = this.#aliasTargets.get(node) ?? node;
      const pair = pairOf(parent, String(step));
      const child = parent?.kind === 'list' ? parent.items[Number(step)] : (pair?.value ?? pair?.key);
      if (child === undefined) {
        isExact = false;
        break;
      }
      [node, key] = [child, pair?.key ?? null];
    }
    const isEmpty = node?.kind === 'scalar' && node.text === '';
    const target = spot.inKey === true || isEmpty ? (key ?? node) : node;
    const offset = isExact && target?.kind === 'scalar' ? this.#offsetInSource(target, spot.offset) : 0;
    return this.source.positionAt(startOf(target) + offset);
  }

  error(path: Path, message: string, details: Spot & { fix?: string | undefined } = {}): UserError {
    return new UserError(message, { position: this.positionOf(path, details), fix: details.fix });
  }

  #offsetInSource({ start, end, text, isPlain }: YamlScalar, offset: number | undefined): number {
    if (offset === undefined) return 0;
    // Quotes, escapes and folded lines only add characters, so the value is a subsequence of its source.
    const written = this.source.text.slice(start, end);
    let at = isPlain ? -1 : 0;
    for (const character of text.slice(0, offset + 1).split('')) {
      const next = written.indexOf(character, at + 1);
      if (next !== -1 && !/\s/.test(character)) at = next;
    }
    return Math.max(at, 0);
  }

  #read(node: YamlNode, depth: number, isAliased: boolean): Template {
    if (depth > MAX_DEPTH)
      throw this.#errorAt(node, `this is nested deeper than the limit of ${MAX_DEPTH} levels`);
    if (isAliased && ++this.#valuesFromAliases > MAX_VALUES_FROM_ALIASES) {
      throw this.#errorAt(
        node,
        `the aliases in this file expand past the limit of ${MAX_VALUES_FROM_ALIASES} values`,
      );
    }
    if (!node) return null;
    if (node.kind === 'alias') {
      const target = this.#aliasTargets.get(node) ?? this.#anchors.get(node.name);
      if (!target)
        throw this.#errorAt(node, `no anchor &${node.name} comes before this; if it is text, quote it`);
      this.#aliasTargets.set(node, target);
      return this.#read(target, depth + 1, true);
    }
    if (!isAliased && node.anchor !== undefined) this.#anchors.set(node.anchor, node);
    if (node.kind === 'list') return node.items.map((item) => this.#read(item, depth + 1, isAliased));
    return node.kind === 'map' ? this.#readMap(node.pairs, depth + 1, isAliased) : node.value;
  }

  #readMap(pairs: YamlPair[], depth: number, isAliased: boolean): TemplateObject {
    const map: TemplateObject = {};
    for (const { key, value } of pairs) {
      if (key?.kind !== 'scalar') {
        // An unquoted {{name}} is a map whose key is a map.
        const position = this.source.positionAt(Math.max(0, startOf(key) - 1));
        throw new UserError('a key must be plain text', {
          position,
          fix: "if this is a placeholder, put quotes around the whole value: '{{name}}'",
        });
      }
      const item = this.#read(value, depth, isAliased);
      if (key.text !== '<<' || !key.isPlain) {
        setOwn(map, key.text, item);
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

  #errorAt(node: YamlNode, message: string): UserError {
    return new UserError(message, { position: this.source.positionAt(startOf(node)) });
  }
}

const startOf = (node: YamlNode): number => node?.start ?? 0;

function pairOf(map: YamlNode, name: string): YamlPair | undefined {
  if (map?.kind !== 'map') return undefined;
  return map.pairs.find(({ key }) => key?.kind === 'scalar' && key.text === name);
}
