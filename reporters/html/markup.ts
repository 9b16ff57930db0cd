import { withVisibleControls } from '../wording.js';

/** A long page stays in pieces: as one string, it would be copied twice more on its way to the disk. */
const MAX_JOINED_LENGTH = 4096;

/** Finished HTML. Anything else that goes into a page is text, and is escaped. */
export class Markup {
  /** The pieces must be safe as they stand: build them with `markup` wherever users' text is involved. */
  constructor(readonly pieces: readonly string[]) {}

  toString(): string {
    return this.pieces.join('');
  }
}

/** `false` and `undefined` leave nothing, for `condition && markup`…``. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};
const NEEDS_CARE = /[^ !#-%(-;=?-~]/;

function escape(text: string, special: RegExp): string {
  if (!NEEDS_CARE.test(text)) return text;
  return withVisibleControls(text).replace(special, (found) => ENTITIES[found] ?? found);
}

function addSource(pieces: string[], source: string): void {
  const last = pieces.at(-1);
  if (last === undefined || last.length + source.length > MAX_JOINED_LENGTH) pieces.push(source);
  else pieces[pieces.length - 1] = last + source;
}

function addContent(pieces: string[], content: Content): void {
  if (content === false || content === undefined) return;
  if (typeof content !== 'object') addSource(pieces, escape(String(content), /[&<>"']/g));
  else if (content instanceof Markup) for (const piece of content.pieces) addSource(pieces, piece);
  else for (const item of content) addContent(pieces, item);
}

const withoutIndentation = new WeakMap<TemplateStringsArray, string[]>();

/**
 * A template whose values are text unless they are `Markup`. Put attribute values in double quotes.
 *
 * @example markup`<h1>${'<b>'}</h1>`.toString(); // '<h1>&lt;b&gt;</h1>'
 */
export function markup(template: TemplateStringsArray, ...values: Content[]): Markup {
  let parts = withoutIndentation.get(template);
  if (!parts) {
    parts = template.map((part) => part.replace(/\n\s*/g, '\n'));
    withoutIndentation.set(template, parts);
  }
  const pieces = [''];
  parts.forEach((part, index) => {
    addSource(pieces, part);
    addContent(pieces, values[index]);
  });
  return new Markup(pieces);
}

/** Preformatted text. Quotes are safe here, and escaping them would nearly double a JSON body. */
export function codeBlock(text: string): Markup {
  return new Markup([`<pre>${escape(text, /[&<>]/g)}</pre>`]);
}

/** Users' words in their own direction, so that Hebrew neither reads backwards nor upsets the line. */
export function isolated(text: string): Markup {
  return markup`<bdi>${text}</bdi>`;
}

/** A message, with what it has in backticks set as code. */
export function sentence(text: string): Markup {
  const parts = text
    .split(/`([^`\n]+)`/)
    .map((part, index) => (index % 2 === 0 ? part : markup`<code>${part}</code>`));
  return markup`<bdi>${parts}</bdi>`;
}
