import {
  isAlias,
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  type Pair,
  type YAMLMap,
} from 'yaml';
import type { Path } from '../../core/path.js';
import { isTemplateObject, type TemplateObject } from '../../core/template.js';
import type { YamlFile } from '../../core/yaml-file.js';
import { entryLines, flowText, LINE_WIDTH } from '../../core/yaml-text.js';

interface Splice {
  start: number;
  end: number;
  text: string;
}

/** Adds entries to a YAML file by changing its text, so that all else stays as it was written. */
export class YamlEdit {
  readonly #text: string;
  readonly #splices: Splice[] = [];

  constructor(readonly file: YamlFile) {
    this.#text = file.source.text;
  }

  get text(): string {
    return spliced(this.#text, this.#splices, 0);
  }

  /** False where the way to the entry leads through an anchor, alias or merge: other places would change with it, or lose by it. */
  isOwnPlace(path: Path): boolean {
    let node: unknown = this.file.document.contents;
    for (const step of path) {
      if (!isCollection(node)) break;
      const child: unknown = isSeq(node) ? node.items[Number(step)] : pairOf(node, String(step))?.value;
      if (child === undefined && isMap(node) && pairOf(node, '<<')) return false;
      node = child;
      if (isAlias(node) || (isNode(node) && node.anchor !== undefined)) return false;
    }
    return true;
  }

  /** Merges `additions` into the map at `path`. A scalar that is there is replaced. */
  add(path: Path, additions: TemplateObject): void {
    const map = this.file.document.getIn(path, true);
    if (isMap(map)) this.#splices.push(...this.#merge(map, additions, undefined));
  }

  /** `margin` is how the map's entries would be indented, if it may turn into a block. */
  #merge(map: YAMLMap, additions: TemplateObject, margin: string | undefined): Splice[] {
    if (map.flow) return [this.#mergeFlow(map, additions, margin)];
    const own = this.#marginOf(map);
    const unit = this.#unitIn(map, own);
    const splices: Splice[] = [];
    const lines: string[] = [];
    for (const [key, value] of Object.entries(additions)) {
      const existing = pairOf(map, key)?.value;
      if (!isNode(existing)) lines.push(...entryLines(key, value, own, unit));
      else if (isMap(existing) && isTemplateObject(value))
        splices.push(...this.#merge(existing, value, own + unit));
      else splices.push({ start: startOf(existing), end: this.#endOf(existing), text: flowText(value) });
    }
    // After a comment that ends the last line.
    const end = `${this.#text}\n`.indexOf('\n', this.#endOf(map));
    return lines.length === 0
      ? splices
      : [...splices, { start: end, end, text: lines.map((line) => `\n${line}`).join('') }];
  }

  #mergeFlow(map: YAMLMap, additions: TemplateObject, margin: string | undefined): Splice {
    const [start, end] = [startOf(map), this.#endOf(map)];
    const fresh = Object.entries(additions).filter(([key]) => !pairOf(map, key));
    const inPair = (pair: Pair, inner: string | undefined): Splice[] => {
      const [, value] = Object.entries(additions).find(([key]) => pairOf(map, key) === pair) ?? [];
      if (value === undefined || !isNode(pair.value)) return [];
      if (isMap(pair.value) && isTemplateObject(value)) return [this.#mergeFlow(pair.value, value, inner)];
      return [{ start: startOf(pair.value), end: this.#endOf(pair.value), text: flowText(value) }];
    };
    const last = map.items.at(-1);
    const at = last ? this.#endOf(last.value ?? last.key) : start + 1;
    const added = fresh.map(([key, value]) => `${flowText(key)}: ${flowText(value)}`).join(', ');
    const appended = { start: at, end: at, text: added && (last ? `, ${added}` : ` ${added} `) };
    const written = this.#text.slice(start, end);
    const asFlow = spliced(
      written,
      [...map.items.flatMap((pair) => inPair(pair, undefined)), appended],
      start,
    );

    const before = this.#text.slice(this.#text.lastIndexOf('\n', start) + 1, start);
    if (margin === undefined || written.includes('\n') || before.length + asFlow.length <= LINE_WIDTH)
      return { start, end, text: asFlow };
    const kept = map.items.map((pair) => {
      const from = startOf(pair.key);
      return (
        margin +
        spliced(
          this.#text.slice(from, this.#endOf(pair.value ?? pair.key)),
          inPair(pair, `${margin}  `),
          from,
        )
      );
    });
    const lines = [...kept, ...fresh.flatMap(([key, value]) => entryLines(key, value, margin, '  '))];
    return {
      start: start - (before.length - before.trimEnd().length),
      end,
      text: lines.map((line) => `\n${line}`).join(''),
    };
  }

  #marginOf(map: YAMLMap): string {
    return ' '.repeat(this.file.source.positionAt(startOf(map.items[0]?.key)).column - 1);
  }

  /** How far this file indents, as far as the map shows. */
  #unitIn(map: YAMLMap, margin: string): string {
    const block = map.items.map(({ value }) => value).find((value) => isMap(value) && !value.flow);
    return isMap(block) ? this.#marginOf(block).slice(margin.length) : '  ';
  }

  /** Where a node's own text ends, before any comments and empty lines. */
  #endOf(node: unknown): number {
    if (isMap(node) && !node.flow) return this.#endOf(node.items.at(-1)?.value ?? node.items.at(-1)?.key);
    if (isSeq(node) && !node.flow) return this.#endOf(node.items.at(-1));
    return this.#text.slice(0, (node as Node).range?.[1]).trimEnd().length;
  }
}

const pairOf = (map: YAMLMap, key: string): Pair | undefined =>
  map.items.find((pair) => isScalar(pair.key) && pair.key.source === key);

const startOf = (node: unknown): number => (isNode(node) ? (node.range?.[0] ?? 0) : 0);

/** `text` starts at `offset` of the file. Of splices at one place, the earlier comes first. */
function spliced(text: string, splices: readonly Splice[], offset: number): string {
  let [result, copied] = ['', 0];
  for (const { start, end, text: inserted } of splices.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(copied, start - offset) + inserted;
    copied = end - offset;
  }
  return result + text.slice(copied);
}
