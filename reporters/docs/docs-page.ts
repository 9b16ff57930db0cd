import { itemsIn } from '../../core/postman-collection.js';
import type { PostmanCollection, PostmanItem } from '../../core/postman-shapes.js';
import type { Secrets } from '../../core/redaction/secrets.js';
import type { RunInfo } from '../../core/results.js';
import { isolated, markup, type Content, type Markup } from '../html/markup.js';
import { masthead, page } from '../html/page.js';
import { learnCollectionSecrets } from '../../core/redaction/postman-secrets.js';
import { descriptionText, fieldsOf, plainText, requestOf, urlText } from '../../core/postman-parts.js';
import { counted } from '../wording.js';
import { ExampleMask } from './example-mask.js';
import { markdown } from './markdown.js';
import { authOf, fieldTable, methodLabel, requestView, testsView } from './request-view.js';
import { DOCS_SCRIPT } from './script.js';
import { DOCS_STYLES } from './styles.js';

/** Where an item stands: its position in each folder on the way, and what it inherits from them. */
interface Place {
  positions: number[];
  folders: string[];
  auth: PostmanItem['auth'];
}

interface Rendered {
  entry: Markup;
  section: Markup;
}

/**
 * docs.html: a collection as one offline page. No request is sent and no script of it runs.
 *
 * @example docsPage(readPostmanCollection('shop.json'), new Secrets(), { client: 'Example Events' });
 */
export function docsPage(
  collection: PostmanCollection,
  secrets: Secrets,
  branding: Pick<RunInfo, 'client' | 'logo'>,
): string {
  learnCollectionSecrets(collection, [], secrets);
  const mask = new ExampleMask(secrets);
  const render = (): string => {
    const title = mask.text(plainText(collection.info?.name)) || 'Collection';
    const body = markup`${masthead('API reference', title, branding, facts(collection))}${content(collection, mask)}
      <footer>Made with Indenture from a Postman collection.</footer>`;
    return page({
      title: `${title}: API reference`,
      styles: DOCS_STYLES,
      script: DOCS_SCRIPT,
      body,
    }).toString();
  };
  // A token may stand on the page before the example that shows it to be one: the first pass only learns.
  render();
  return render();
}

export function requestCount(collection: PostmanCollection): number {
  return [...itemsIn(collection)].slice(1).filter(({ item }) => !item).length;
}

function facts(collection: PostmanCollection): Markup {
  const requests = requestCount(collection);
  const folders = [...itemsIn(collection)].length - 1 - requests;
  return markup`<p class="facts">${counted(requests, 'request')}${folders > 0 && ` · ${counted(folders, 'folder')}`}</p>`;
}

function content(collection: PostmanCollection, mask: ExampleMask): Markup {
  const children = renderChildren(collection, { positions: [], folders: [], auth: collection.auth }, mask);
  // Other variables are left out: nothing tells which of their values are private.
  const addresses = fieldsOf(collection.variable).filter(({ value }) => /^https?:\/\//.test(value));
  return markup`<div class="columns">
    <nav aria-label="Contents">
      <search hidden><input type="search" aria-label="Find a request" placeholder="Find a request"></search>
      <p id="found" class="note" role="status"></p>
      <p class="label"><b>Contents</b></p>
      <ul>${children.map(({ entry }) => entry)}</ul>
    </nav>
    <main>
      ${markdown(mask.prose(descriptionText(collection.info?.description ?? collection.description)))}
      ${fieldTable('Addresses', addresses, mask)}
      ${testsView('Tested for every request', collection, mask)}
      ${children.map(({ section }) => section)}
    </main>
  </div>`;
}

function renderChildren({ item }: PostmanItem, place: Place, mask: ExampleMask): Rendered[] {
  return (item ?? []).map((child, index) =>
    renderItem(child, { ...place, positions: [...place.positions, index + 1] }, mask),
  );
}

function renderItem(item: PostmanItem, place: Place, mask: ExampleMask): Rendered {
  const { positions, folders } = place;
  const id = `item-${positions.join('-')}`;
  const request = requestOf(item.request);
  const name = mask.text(plainText(item.name) || urlText(request.url)) || 'Unnamed';
  const level = Math.min(6, positions.length + 1);
  const heading = markup`<h${level} class="title">${isolated(name)}</h${level}>`;
  if (!item.item) {
    return {
      entry: markup`<li><a href="#${id}">${methodLabel(request)} ${isolated(name)}</a></li>`,
      section: markup`<article class="request card" id="${id}">${heading}${requestView(item, place.auth, mask)}</article>`,
    };
  }
  const inside = { positions, folders: [...folders, name], auth: authOf(item.auth, place.auth) };
  const children = renderChildren(item, inside, mask);
  const trail: Content =
    folders.length > 0 && markup`<p class="note">${folders.map((folder) => [isolated(folder), ' / '])}</p>`;
  return {
    entry: markup`<li class="group"><a href="#${id}">${isolated(name)}</a>
      ${children.length > 0 && markup`<ul>${children.map(({ entry }) => entry)}</ul>`}</li>`,
    section: markup`<section class="folder" id="${id}">
      ${trail}${heading}
      ${markdown(mask.prose(descriptionText(item.description)))}
      ${testsView('Tested for every request in this folder', item, mask)}
      ${children.map(({ section }) => section)}
    </section>`,
  };
}
