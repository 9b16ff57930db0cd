import type { Document, Scalar } from 'yaml';
import type { SourceFile } from '../source-file.js';
import { LiteralText, type Template } from '../template.js';
import { parseYaml, yamlLibrary } from './syntax.js';
import { LITERAL_TAG, numberOrText, type YamlNode } from './tree.js';

/** The parser's own tree of a config or suite, which knows its layout too. A mistake is a `UserError`. */
export function thoroughDocument(source: SourceFile): Document.Parsed {
  return parseYaml(source, { customTags: [{ tag: LITERAL_TAG, resolve: (text: string) => text }] });
}

export function thoroughTree(source: SourceFile): YamlNode {
  const { isAlias, isMap, isNode, isScalar, isSeq } = yamlLibrary();
  const isEmpty = (node: unknown): boolean =>
    isScalar(node) && node.source === '' && node.value === null && node.anchor === undefined;

  const treeOf = (node: unknown): YamlNode => {
    if (!isNode(node)) return null;
    const placed = { start: node.range?.[0] ?? 0, anchor: node.anchor };
    if (isAlias(node)) return { kind: 'alias', ...placed, name: node.source };
    if (isSeq(node)) return { kind: 'list', ...placed, items: node.items.map(treeOf) };
    if (!isMap(node)) {
      const [end, text, isPlain] = [node.range?.[1] ?? 0, node.source ?? '', node.type === 'PLAIN'];
      return { kind: 'scalar', ...placed, end, text, isPlain, value: valueOf(node) };
    }
    const pairs = node.items.map(({ key, value }) => ({
      key: treeOf(key),
      value: isEmpty(value) ? null : treeOf(value),
    }));
    return { kind: 'map', ...placed, pairs };
  };
  return treeOf(thoroughDocument(source).contents);
}

function valueOf({ value, tag, source = '' }: Scalar): Template {
  if (tag === LITERAL_TAG) return new LiteralText(source);
  const isSettled = value === null || typeof value === 'boolean' || typeof value === 'string';
  return isSettled ? value : numberOrText(source);
}
