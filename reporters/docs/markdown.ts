import MarkdownIt from 'markdown-it';
import { Markup, markup, type Content } from '../html/markup.js';
import { withVisibleControls } from '../wording.js';

// With `html` off, markup in a description is shown as the text that it is.
const renderer = new MarkdownIt({ html: false });
const { rules } = renderer.renderer;

renderer.validateLink = (url) => /^(https?:|mailto:)/i.test(url);

// A picture would be fetched from the network, so it becomes a link.
rules.image = (tokens, index) => {
  const image = tokens[index];
  return markup`<a href="${image?.attrGet('src') ?? ''}">Image${image?.content && `: ${image.content}`}</a>`.toString();
};

// A description's headings must not outrank the folders and requests around it.
rules.heading_open = () => '<p class="subheading" dir="auto"><b>';
rules.heading_close = () => '</b></p>\n';

// Column alignment comes as a style attribute, which the page's policy forbids.
rules.th_open = () => '<th>';
rules.td_open = () => '<td>';

renderer.core.ruler.push('direction', ({ tokens }) => {
  for (const token of tokens)
    if (/^(paragraph|bullet_list|ordered_list)_open$/.test(token.type)) token.attrSet('dir', 'auto');
});

/** A Markdown description as inert HTML that loads nothing. */
export function markdown(text: string): Content {
  if (text.trim() === '') return false;
  return markup`<div class="prose">${new Markup([renderer.render(withVisibleControls(text))])}</div>`;
}
