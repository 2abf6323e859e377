import { expect, test } from 'vitest';
import * as z from 'zod';
import { type Site, startServer } from '../../testing/harness';
import { connect, failure } from '../testing/client';
import { idsOf, startOrders } from '../testing/orders';

async function setUp() {
  const server = await startServer({ collections: { sites: { schema: z.looseObject({ id: z.string() }) } } });
  await server.collection('team', 'sites').putMany([
    {
      id: 'a',
      name: 'Café Nord',
      count: 10,
      tags: ['x', 'y'],
      at: { city: 'Oslo' },
      on: new Date('2024-03-05T23:00Z'),
    },
    { id: 'b', name: 'apple yard', count: 9, done: true, at: { city: 'Bergen' }, on: new Date('2024-03-06T00:00Z') },
    { id: 'c', name: 'Dock ΟΔΟΣΤΡΩΜΑ', count: 9, tags: ['y'], $ref: 'r' },
    { id: 'd', name: null },
  ]);
  return connect(server);
}

async function expectLists(expected: Record<string, string>) {
  const ann = await setUp();
  for (const [query, ids] of Object.entries(expected)) {
    const { body } = await ann.get(`rest/sites?${query}`);
    expect(body.items.map(({ id }: Site) => id).join(''), query).toBe(ids);
  }
}

test('search finds all its words in values, whatever their case and accents', () =>
  expectLists({
    'q=CAFE': 'a',
    'q=oslo+nord': 'a',
    'q=oslo+yard': '',
    'q=øslø': 'a',
    'q=name': '',
    'q=10': 'a',
    'q=ΟΔΟΣ': 'c',
    'q=': 'abcd',
  }));

test('filters', () =>
  expectLists({
    'filter[count]=9': 'bc',
    'filter[count]=9&filter[count]=10': 'abc',
    'filter[count][ne]=9': 'ad',
    'filter[count][gt]=9': 'a',
    'filter[name][contains]=YARD': 'b',
    'filter[name][contains]=%25': '',
    'filter[count][lt]=many': '',
    'filter[count][gte]=9&filter[tags]=y': 'ac',
    'filter[at.city]=Oslo': 'a',
    'filter[done]=true': 'b',
    'filter[name]=': 'd',
    'filter[$ref]=r': 'c',
    'filter[on][lte]=2024-03-05': 'a',
    'filter[on][gt]=2024-03-05': 'b',
  }));

test('sorting goes by number, date or text, with empty values last and ties by key', () =>
  expectLists({
    'sort=name': 'bacd',
    'sort=-name': 'cabd',
    'sort=count': 'bcad',
    'sort=count,-name': 'cbad',
    'sort=-on': 'bacd',
  }));

test('pages', async () => {
  const ann = await setUp();
  expect((await ann.get('rest/sites?pageSize=3&page=2')).body).toEqual({
    items: [{ id: 'd', name: null }],
    total: 4,
    page: 2,
    pageSize: 3,
  });
  expect((await ann.get('rest/sites?page=1000000000&pageSize=2000')).body).toMatchObject({ items: [], total: 4 });
  for (const query of ['page=0', 'page=x', 'pageSize=2001', 'filter=1', 'filter[a][like]=1', `q=${'a+'.repeat(201)}`]) {
    expect(await ann.get(`rest/sites?${query}`)).toMatchObject(failure(400, 'bad-request'));
  }
});

test('server code finds a page by the same query', async () => {
  const server = await startServer({ collections: { sites: { schema: z.object({ id: z.string(), on: z.date() }) } } });
  const sites = server.collection('team', 'sites');
  await sites.putMany([1, 2, 3, 4].map((day) => ({ id: `site ${day}`, on: new Date(Date.UTC(2024, 0, day)) })));
  const query = { search: 'SITE', filters: { on: { gte: new Date('2024-01-02'), lt: undefined } }, sort: ['-on'] };
  expect(await sites.find({ ...query, page: 2, pageSize: 2 })).toEqual({
    items: [{ id: 'site 2', on: new Date('2024-01-02') }],
    total: 3,
  });
});

test('a moment lies in its day in UTC and equals itself in any zone, as a date or as text', async () => {
  const { office, orders } = await startOrders();
  const moments = ['2024-03-05T09:00:00Z', '2024-03-06T01:00:00+03:00', '2024-03-05T23:00:00-02:00'];
  await orders.putMany(moments.map((due) => ({ due, placed: new Date(due) })));
  const filters = {
    '=2024-03-05': [1, 2],
    '[ne]=2024-03-05': [3],
    '[lte]=2024-03-05': [1, 2],
    '[gt]=2024-03-05': [3],
    '=2024-03-05T22:00': [2],
    '=2024-03-05T11:00:00%2B02:00': [1],
  };
  for (const field of ['due', 'placed'])
    for (const [filter, ids] of Object.entries(filters))
      expect(idsOf((await office.get(`rest/orders?filter[${field}]${filter}`)).body.items), field + filter).toEqual(
        ids,
      );
});
