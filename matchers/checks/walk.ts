import { counted } from '../../core/counts.js';
import type { Exchange } from '../../core/exchange.js';
import { valueAt } from '../../core/path.js';
import type { Variables } from '../../core/template.js';
import { idOf } from '../formats/collections.js';
import { failuresOf, type Mismatch, type Mismatches } from '../mismatch.js';
import { jsonOf, unreadableBody } from '../response-body.js';
import type { Verdict } from '../verdict.js';
import { identityOf, readPage, type CollectionRules, type Page } from './collection.js';

const MAX_PAGES = 10_000;

/** The URL to go on with, or the failures that the walk ends with, which may be none. */
type Outcome = string | Verdict['failures'];

/** Follows a collection to its last page. It stops at the first page that fails: the failures are about that one. */
export class Walk {
  readonly #rules: CollectionRules;
  readonly #variables: Variables;
  readonly #pagesByUrl = new Map<string, number>();
  readonly #pagesByMember = new Map<string, number>();
  #first: { origin: string; total: number | undefined; hasPrevious: boolean } | undefined;
  #pages = 0;
  #members = 0;
  /** Set when the walk is over. */
  #failures: Verdict['failures'] | undefined;

  constructor(rules: CollectionRules, variables: Variables) {
    this.#rules = rules;
    this.#variables = variables;
  }

  /** Takes the next page, the first included. Gives the absolute URL of the one after it, if it is to be fetched. */
  add(exchange: Exchange): string | undefined {
    if (this.#failures) return undefined;
    this.#pages += 1;
    const outcome = this.#read(exchange);
    if (typeof outcome === 'string') return outcome;
    this.#failures = outcome;
    return undefined;
  }

  verdicts(): Verdict[] {
    const failures = this.#failures ?? [{ path: '', message: 'the walk stopped before the last page' }];
    const description = 'All pages together hold every item exactly once';
    return [{ description, origin: ['hydra', 'walk'], failures }];
  }

  #read({ request, response, error }: Exchange): Outcome {
    if (!response)
      return this.#end([{ path: [], message: `no response came: ${error ?? 'no reason is known'}` }]);
    const { status } = response;
    if (status < 200 || status > 299)
      return this.#end(
        [{ path: [], message: `expected status 2xx, got ${status}`, actual: status }],
        'status',
      );
    const body = jsonOf(response);
    if (body === undefined) return this.#end([unreadableBody(response, 'JSON')]);
    const { page, mismatches: owed } = readPage(body, this.#rules.hasIds);
    if (!page) return this.#end(owed);
    // What is wrong with the first page by itself has been judged with the rest of the expectation.
    const onPage = this.#pages === 1 ? [] : [...owed, ...this.#rules.judgeMembers(page, this.#variables)];
    const url = new URL(request.url);
    this.#pagesByUrl.set(addressOf(url), this.#pages);
    const mismatches = [...onPage, ...this.#tally(page, url)];
    return mismatches.length > 0 ? this.#end(mismatches) : this.#next(page, url);
  }

  #tally(page: Page, url: URL): Mismatch[] {
    const { path, value: actual } = page.totalItems;
    const total = actual === undefined ? undefined : Number(actual);
    const first = (this.#first ??= {
      origin: url.origin,
      total,
      hasPrevious: Boolean(page.links.previous.value),
    });
    const mismatches: Mismatch[] = [];
    if (!Object.is(total, first.total))
      mismatches.push({ path, message: 'the total is not that of page 1', expected: first.total, actual });
    for (const [index, member] of this.#rules.hasIds ? page.items.entries() : []) {
      const identity = identityOf(member, page);
      if (identity === undefined) continue;
      const earlier = this.#pagesByMember.get(identity) ?? this.#pages;
      this.#pagesByMember.set(identity, earlier);
      if (earlier === this.#pages) continue;
      const idPath = idOf(member, page).path;
      const message = `this member was already on page ${earlier}`;
      mismatches.push({
        path: [...page.members.path, index, ...idPath],
        message,
        actual: valueAt(member, idPath),
      });
    }
    this.#members += page.items.length;
    return mismatches;
  }

  #next({ links, totalItems }: Page, url: URL): Outcome {
    const { path, value: actual } = links.next;
    const isLast = (actual ?? null) === null;
    const total = this.#first?.total;
    if (total !== undefined && (isLast ? this.#members !== total : this.#members > total)) {
      const hint = this.#first?.hasPrevious === true ? '; the walk did not start on the first page' : '';
      const message = `the pages hold ${counted(this.#members, 'member')}, but the total is ${total}${hint}`;
      return this.#end([{ path: totalItems.path, message, expected: this.#members, actual: total }]);
    }
    if (isLast) return this.#end([]);
    const refuse = (reason: string): Outcome =>
      this.#end([{ path, message: `the next page ${reason}`, actual }]);
    if (typeof actual !== 'string' || !URL.canParse(actual, url.href)) return refuse('has no valid address');
    const next = new URL(actual, url);
    if (next.origin !== this.#first?.origin) return refuse('is on another origin, and was not fetched');
    const visited = this.#pagesByUrl.get(addressOf(next));
    if (visited !== undefined) return refuse(`is page ${visited} again: the links form a loop`);
    return this.#pages < MAX_PAGES ? next.href : refuse(`is past the limit of ${MAX_PAGES} pages`);
  }

  #end(mismatches: Mismatches, subject: 'body' | 'status' = 'body'): Outcome {
    const onPage = (mismatch: Mismatch): Mismatch => ({
      ...mismatch,
      message: `on page ${this.#pages}: ${mismatch.message}`,
    });
    return failuresOf(subject, mismatches.map(onPage));
  }
}

/** The same text for two spellings of one page. */
function addressOf({ pathname, search }: URL): string {
  const query = new URLSearchParams(search);
  query.sort();
  return `${pathname}?${query.toString()}`;
}
