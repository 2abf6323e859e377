import { increment, transact } from 'haversack/offline';
import { expect, test } from 'vitest';
import { connect, loseReply, startApi } from '../testing/rest-api';

async function setUp() {
  const api = await startApi({
    sites: [
      {
        id: 'n',
        name: 'North',
        count: 10,
        unsafe: false,
        tags: [],
        lines: [
          { id: 1, qty: 1 },
          { id: 2, qty: 2 },
        ],
      },
    ],
  });
  const [a, b] = [connect(api.url), connect(api.url)];
  for (const { sites } of [a, b]) await sites.sync();
  return { api, a: a.sites, b: b.sites, device: b.device, openTab: b.openTab };
}

test('lists merge by item, and increments add up', async () => {
  const { api, a, b } = await setUp();
  await a.update('n', {
    tags: ['rust'],
    count: increment(-1),
    lines: [
      { id: 1, qty: 5 },
      { id: 2, qty: 2 },
    ],
  });
  await b.update('n', {
    tags: ['crack'],
    count: increment(-1),
    lines: [
      { id: 1, qty: 1 },
      { id: 2, qty: 6 },
    ],
  });
  await b.update('n', { tags: ['crack', 'leak'] });
  for (const sites of [a, b]) await sites.sync();
  const [{ tags, count, lines }] = api.rows() as any;
  expect([tags.toSorted(), count, lines, b.conflicts()]).toEqual([
    ['crack', 'leak', 'rust'],
    8,
    [
      { id: 1, qty: 5 },
      { id: 2, qty: 6 },
    ],
    [],
  ]);
});

test('an increment whose reply is lost counts once, through a reload, and later edits build on the write', async () => {
  const { api, b, device, openTab } = await setUp();
  await b.update('n', { count: increment(-1), name: 'First' });
  await b.update('n', { name: 'Second' });
  loseReply(device, 'PATCH');
  await expect(b.sync()).rejects.toThrow();
  const { sites } = openTab();
  await sites.sync();
  expect([api.rows(), sites.conflicts()]).toMatchObject([[{ count: 9, name: 'Second' }], []]);
});

test('an increment that may or may not have counted is a conflict once the number has moved on', async () => {
  const { a, b, device } = await setUp();
  await b.update('n', { count: increment(-1) });
  loseReply(device, 'PATCH');
  await expect(b.sync()).rejects.toThrow();
  await a.update('n', { count: increment(-3) });
  for (const sites of [a, b]) await sites.sync();
  expect([b.get('n')?.count, b.conflicts()]).toMatchObject([6, [{ fields: ['count'] }]]);
});

test('the same change made twice is a conflict in a transaction', async () => {
  const { a, b } = await setUp();
  for (const sites of [a, b]) await transact(() => sites.update('n', { count: 9 }));
  for (const sites of [a, b]) await sites.sync();
  expect(b.conflicts()).toMatchObject([{ fields: ['count'] }]);
});

test('a field that the API takes and does not store is among the discarded', async () => {
  const { api, b } = await setUp();
  api.before = ({ body }, _response, next) => {
    delete body.gps;
    next();
  };
  await b.update('n', { name: 'Renamed', gps: '59.9' });
  await b.sync();
  expect([api.rows()[0]?.name, b.discarded()]).toMatchObject([
    'Renamed',
    [{ reason: 'not-stored', changes: [{ field: 'gps', to: '59.9' }] }],
  ]);
  api.before = (_request, _response, next) => next();
  await b.putBack(b.discarded()[0]!);
  await b.sync();
  expect(api.rows()).toMatchObject([{ gps: '59.9' }]);
});

test('a counter in an item that both add has the increments of both', async () => {
  const { api, a, b } = await setUp();
  for (const sites of [a, b])
    for (const qty of [0, increment(1)]) await sites.update('n', { tags: [{ id: 'x', qty }] });
  for (const sites of [a, b]) await sites.sync();
  expect([api.rows()[0]?.tags, b.conflicts()]).toEqual([[{ id: 'x', qty: 2 }], []]);
});

test.each(['exported', 'imported'])(
  'an increment in a rescue file counts once, if sent last where it was %s',
  async (last) => {
    const { api, a, b } = await setUp();
    for (const _ of [1, 2]) await a.update('n', { count: increment(1) });
    await b.importUnsent(await a.exportUnsent());
    const [first, second] = last === 'exported' ? [b, a] : [a, b];
    for (const sites of [first, second]) await sites.sync();
    expect([api.rows()[0]?.count, first.rejected(), second.rejected()]).toMatchObject([
      12,
      [],
      [{ code: 'sync/conflict' }, { code: 'sync/conflict' }],
    ]);
    await second.retry(second.rejected()[0]!);
    await second.sync();
    expect(api.rows()[0]?.count).toBe(13);
  },
);
