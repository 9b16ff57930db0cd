import { createRequire } from 'node:module';
import type * as FastXml from 'fast-xml-parser';
import { messageOf } from '../../core/errors.js';
import { own, setOwn, type Json, type JsonObject } from '../../core/json.js';

/** A node as the parser gives it: its one name holds its children, and `:@` its attributes. */
type XmlNode = Record<string, unknown>;

const TEXT = '#text';
const ATTRIBUTES = ':@';

let parser: FastXml.XMLParser | undefined;

function createParser(): FastXml.XMLParser {
  const { XMLParser } = createRequire(import.meta.url)('fast-xml-parser') as typeof FastXml;
  return new XMLParser({
    preserveOrder: true,
    ignoreAttributes: false,
    attributeNamePrefix: '@',
    ignoreDeclaration: true,
    ignorePiTags: true,
    parseTagValue: false,
    trimValues: false,
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- the one switch for references such as &#233;
    htmlEntities: true,
    // The parser refuses or renames elements such as <constructor>; with a mark in front they are plain.
    transformTagName: (name) => (name.startsWith('<') ? name : `<${name}`),
  });
}

/**
 * An XML document as data. An element is its trimmed text, or else an object of its `@attributes`,
 * `#text` and children. Children of one name make a list.
 * @example readXml('<a id="1"><b>x</b><b/></a>') // { value: { a: { '@id': '1', b: ['x', ''] } } }
 */
export function readXml(text: string): { value: JsonObject } | { problem: string; offset: number } {
  const xml = text.trimStart();
  try {
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- without the check it accepts broken XML
    const nodes = (parser ??= createParser()).parse(xml, true) as XmlNode[];
    const value = contentOf(nodes, {});
    const roots = typeof value === 'string' ? [] : Object.values(value).flat();
    if (typeof value !== 'string' && roots.length === 1) return { value };
    return { problem: 'a document has exactly one root element', offset: 0 };
  } catch (error) {
    const [, problem = messageOf(error), line = '1', column = '1'] =
      /^(.*?)\.?:(\d+):(\d+|undefined)$/s.exec(messageOf(error)) ?? [];
    const before = xml.split('\n', Number(line) - 1).reduce((sum, { length }) => sum + length + 1, 0);
    const offset = text.length - xml.length + before + (Number(column) || 1) - 1;
    return { problem: `${problem} (line ${line})`, offset };
  }
}

function contentOf(nodes: XmlNode[], attributes: Record<string, string>): string | JsonObject {
  const content: JsonObject = { ...attributes };
  let [text, hasChildren] = ['', false];
  for (const node of nodes) {
    const marked = Object.keys(node).find((key) => key !== ATTRIBUTES) ?? TEXT;
    if (marked === TEXT) {
      text += node[TEXT] as string;
      continue;
    }
    hasChildren = true;
    const name = marked.slice(1);
    const child = contentOf(node[marked] as XmlNode[], (node[ATTRIBUTES] ?? {}) as Record<string, string>);
    const siblings = own(content, name);
    if (Array.isArray(siblings)) siblings.push(child);
    else setOwn<Json>(content, name, siblings === undefined ? child : [siblings, child]);
  }
  text = text.trim();
  if (Object.keys(content).length === 0) return text;
  if (text !== '' || !hasChildren) content[TEXT] = text;
  return content;
}
