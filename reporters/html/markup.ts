import { withVisibleControls } from '../wording.js';

/** Finished HTML. Anything else that goes into a page is text, and is escaped. */
export class Markup {
  readonly #source: string;

  /** `source` must be safe as it stands: build it with `markup` wherever users' text is involved. */
  constructor(source: string) {
    this.#source = source;
  }

  toString(): string {
    return this.#source;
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

function sourceOf(content: Content): string {
  if (content === false || content === undefined) return '';
  if (typeof content === 'string') return escape(content, /[&<>"']/g);
  if (typeof content === 'number' || content instanceof Markup) return content.toString();
  return content.map(sourceOf).join('');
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
  return new Markup(parts.reduce((source, part, index) => source + sourceOf(values[index - 1]) + part));
}

/** Preformatted text. Quotes are safe here, and escaping them would nearly double a JSON body. */
export function codeBlock(text: string): Markup {
  return new Markup(`<pre>${escape(text, /[&<>]/g)}</pre>`);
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
