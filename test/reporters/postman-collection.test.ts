import { expect, it } from 'vitest';
import { isPostmanCollection, itemsIn, readPostmanCollection } from '../../core/postman-collection.js';
import { collection, projectWith } from './samples.js';

const read = (content) => readPostmanCollection(projectWith({ 'shop.json': content }).path('shop.json'));

it('reads version 1, with the requests and folders that its orders forget', () => {
  const request = (id, more) => ({ id, name: id, url: `http://shop.example/${id}`, method: 'GET', ...more });
  const converted = read({
    ...{ id: 'c', name: 'Shop', order: ['top'], folders_order: ['outer'] },
    folders: [
      { id: 'inner', name: 'inner', order: ['deep'] },
      { id: 'outer', name: 'outer', order: [], folders_order: ['inner'] },
      { id: 'forgotten', name: 'forgotten', order: [] },
    ],
    requests: [
      request('top', { tests: 'tests.ok = true;' }),
      request('deep'),
      request('stray', { folder: 'forgotten' }),
    ],
  });
  expect(converted.info).toMatchObject({ name: 'Shop', schema: expect.stringContaining('v2.1.0') });
  const [, ...items] = itemsIn(converted);
  expect(items.map(({ name }) => name)).toEqual(['outer', 'inner', 'deep', 'forgotten', 'stray', 'top']);
  expect(items[5].event).toMatchObject([{ listen: 'test', script: { exec: ['tests.ok = true;'] } }]);
});

it('reads a wrapped version 2.0, and keeps what it does not know', () => {
  const item = {
    request: { auth: { type: 'basic', basic: { username: 'ada' } } },
    protocolProfileBehavior: { a: 1 },
  };
  expect(read({ collection: { info: { name: 'Shop' }, item: [item] } }).item).toEqual([
    { ...item, request: { auth: { type: 'basic', basic: [{ key: 'username', value: 'ada' }] } } },
  ]);
});

it('does not take results that hold a collection for one', () => {
  expect(isPostmanCollection({ collection: collection([]) })).toBe(true);
  expect(isPostmanCollection({ collection: collection([]), run: {} })).toBe(false);
  expect(
    isPostmanCollection({ id: 'e', collection: { id: 'c', requests: [] }, requests: [], results: [] }),
  ).toBe(false);
});

it.each([
  [{ name: 'local', values: [] }, 'this is a Postman environment, not a Postman collection'],
  [
    collection([{ item: [{ request: { header: 7 } }] }]),
    'at item[0].item[0].request.header: `header` must be',
  ],
  [
    {
      id: 'c',
      requests: [],
      folders: [{ id: 'a' }, { id: 'b', folders_order: ['c'] }, { id: 'c', folders_order: ['b'] }],
    },
    'contain each other',
  ],
])('says what is wrong with %j', (content, message) => {
  expect(() => read(content)).toThrow(message);
});
