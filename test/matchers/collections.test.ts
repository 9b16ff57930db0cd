import { describe, expect, it } from 'vitest';
import { brief, compile, complaints, exchangeOf, failures, variablesOf } from './support.js';

const hydraPage = (prefix) => (ids, total, next) => ({
  '@type': `${prefix}Collection`,
  [`${prefix}member`]: ids.map((id) => ({ '@id': `/events/${id}`, n: id })),
  ...(total !== undefined && { [`${prefix}totalItems`]: total }),
  ...(next && { [`${prefix}view`]: { [`${prefix}next`]: next } }),
});

const FORMATS = {
  'API Platform 3': [hydraPage('hydra:'), 'hydra:member[1].n', 'hydra:totalItems', 'hydra:view.hydra:next'],
  'API Platform 4': [hydraPage(''), 'member[1].n', 'totalItems', 'view.next'],
  HAL: [
    (ids, totalItems, next) => ({
      _links: { self: { href: '/events' }, ...(next && { next: { href: next } }) },
      totalItems,
      ...(ids.length > 0 && {
        _embedded: { item: ids.map((n) => ({ _links: { self: { href: `/events/${n}` } }, n })) },
      }),
    }),
    '_embedded.item[1].n',
    'totalItems',
    '_links.next.href',
  ],
  'JSON:API': [
    (ids, totalItems, next) => ({
      data: ids.map((n) => ({ type: 'Event', id: `/events/${n}`, n })),
      meta: { totalItems },
      links: { next: next ?? null },
    }),
    'data[1].n',
    'meta.totalItems',
    'links.next',
  ],
};

/** Walks pages that are keyed by their path and query. */
async function walk(pages, hydra = {}) {
  const { expectation } = await compile({ hydra: { ...hydra, walk: true } });
  const walker = expectation.walk(variablesOf({}));
  const fetched = [];
  for (let url = 'http://app.test/events'; url !== undefined;) {
    const address = url.replace('http://app.test', '');
    fetched.push(address);
    url = walker.add(exchangeOf(pages[address] ?? {}, { url, status: pages[address] ? 200 : 404 }));
  }
  return { fetched, found: walker.verdicts().flatMap((verdict) => verdict.failures.map(brief)) };
}

describe.each(Object.entries(FORMATS))(
  'a collection of %s',
  (_name, [page, memberPath, totalPath, nextPath]) => {
    const body = page([1, 2], 5, '/events?page=2');

    it('passes a right expectation', async () => {
      const view = { next: '/events?page=@integer@', previous: null };
      for (const members of [
        [{ n: 1 }, { n: 2 }],
        ['/events/1', '@...@'],
      ])
        expect(
          await failures(
            { hydra: { totalItems: 5, count: 2, each: { n: '@integer@' }, members, view } },
            body,
          ),
        ).toEqual([]);
      expect(await failures({ hydra: { totalItems: 0, count: 0 } }, page([], 0))).toEqual([]);
    });

    it('fails a wrong one at the real paths', async () => {
      const found = await failures({ hydra: { totalItems: 4, each: { n: 1 }, view: { next: null } } }, body);
      expect(found.map(({ path }) => path)).toEqual([totalPath, memberPath, nextPath]);
      expect(await failures({ hydra: { members: ['/events/2', '/events/1'] } }, body)).toHaveLength(2);
    });

    it('walks to the end', async () => {
      const pages = { '/events': page([1, 2], 3, '?page=2'), '/events?page=2': page([3], 3) };
      expect(await walk(pages)).toEqual({ fetched: Object.keys(pages), found: [] });
    });
  },
);

const page = hydraPage('');

describe('what any collection owes', () => {
  it.each([
    [{ '@type': 'Event', name: 'x' }, ': expected a Hydra, HAL or JSON:API collection, got another object'],
    [{ _links: { self: {} }, _embedded: { tags: [] } }, ': expected a Hydra'],
    [[], ': expected a Hydra'],
    [{ ...page([], 0), '@type': 'Event' }, '@type: expected the type of a collection'],
    [{ ...page([], 0), member: { 1: {} } }, 'member: expected a list of members, got an object'],
    [{ ...page([], 1), member: [{ n: 1 }] }, 'member[0].@id: the member has no id'],
    [page([1, 1], 2), 'member[1].@id: this is the same member as member[0]'],
    [page([1, 2], 1), 'totalItems: expected a total of at least the 2 members on this page, got 1'],
    [page([], '0'), 'totalItems: expected a whole number from 0, got text'],
    [page([], 0, 2), 'view.next: expected a link, got 2'],
  ])('%j', async (body, words) => {
    expect(await complaints({ hydra: {} }, body)).toEqual([expect.stringContaining(words)]);
  });

  it('allows bare IRIs, no total, and on request members without ids', async () => {
    expect(await failures({ hydra: { members: ['/a/1'] } }, { ...page([]), member: ['/a/1'] })).toEqual([]);
    expect(await failures({ hydra: { ids: false } }, { ...page([]), member: [{}, {}] })).toEqual([]);
    expect(await complaints({ hydra: { totalItems: 1 } }, page([1]))).toEqual([
      'totalItems: the value is missing',
    ]);
  });

  it('does not let `each` pass on nothing by accident', async () => {
    expect(await complaints({ hydra: { each: { n: 1 } } }, page([], 0))).toEqual([
      expect.stringContaining('nothing for `each`'),
    ]);
    expect(await failures({ hydra: { each: { n: 1 }, count: 0 } }, page([], 0))).toEqual([]);
  });
});

describe('a walk', () => {
  const first = page([1, 2], 4, '/events?a=1&page=2');

  it.each([
    [page([2, 3], 4), 'member[0].@id: on page 2: this member was already on page 1'],
    [page([3], 4), 'totalItems: on page 2: the pages hold 3 members, but the total is 4'],
    [page([3, 4, 5], 4, '/more'), 'totalItems: on page 2: the pages hold 5 members, but the total is 4'],
    [page([3, 4], 5), 'totalItems: on page 2: the total is not that of page 1'],
    [
      page([3], 4, '/events?page=2&a=1#x'),
      'view.next: on page 2: the next page is page 2 again: the links form a loop',
    ],
    [
      page([3], 4, '//other.test/events'),
      'view.next: on page 2: the next page is on another origin, and was not fetched',
    ],
    [page([3], 4, 'http://'), 'view.next: on page 2: the next page has no valid address'],
    [page([3, 'x'], 4), 'member[1].n: on page 2: expected a whole number, got text'],
    [undefined, ': on page 2: expected status 2xx, got 404'],
  ])('stops at the second page %j', async (second, words) => {
    const pages = { '/events': first, '/events?a=1&page=2': second };
    expect(await walk(pages, { each: { n: '@integer@' } })).toEqual({
      fetched: Object.keys(pages),
      found: [words],
    });
  });

  it('fails when it is not finished, or has no end', async () => {
    const walker = (await compile({ hydra: { walk: true } })).expectation.walk(variablesOf({}));
    let [url, pages] = ['http://app.test/events', 0];
    while ((url = walker.add(exchangeOf(page([], undefined, `?page=${++pages}`), { url }))) && pages === 1)
      expect(walker.verdicts()[0].failures).toHaveLength(1);
    while (url) url = walker.add(exchangeOf(page([], undefined, `?page=${++pages}`), { url }));
    expect(walker.verdicts()[0].failures[0].message).toContain('limit of 10000 pages');
  });
});
