import fc from 'fast-check';
import { effect, signal } from 'haversack';
import { expect, it, vi } from 'vitest';
import { createDevice, offline, startServer } from './testing/harness';

async function openWith(records: any[]) {
  const store = createDevice({ fetch: offline }).tab().open<any>('things', { sync: false });
  await store.putMany(records);
  return store;
}
const ids = (records: any[]) => records.map(({ id }) => id);

it('agrees with filtering and sorting afresh, after any writes', async () => {
  const write = fc.record({
    id: fc.nat(1400),
    rank: fc.nat(40),
    kind: fc.constantFrom('put', 'put', 'remove', 'window'),
  });
  const property = fc.asyncProperty(fc.array(write, { maxLength: 60, size: 'max' }), async (writes) => {
    const things = await openWith(Array.from({ length: 1300 }, (_, id) => ({ id, rank: id % 40 })));
    const offset = signal(0);
    const query = things.query({ where: ({ rank }) => rank % 7 > 0, orderBy: '-rank', offset, limit: 600 });
    for (const { id, rank, kind } of writes) {
      if (kind === 'window') offset.set(id);
      else void (kind === 'put' ? things.put({ id, rank }) : things.remove(id));
      const expected = things
        .items()
        .filter(({ rank }) => rank % 7 > 0)
        .sort((a, b) => b.rank - a.rank || a.id - b.id);
      expect(ids(query()).join()).toBe(ids(expected.slice(offset(), offset() + 600)).join());
    }
    things.dispose();
  });
  await fc.assert(property, { seed: 3, numRuns: 15 });
});

it('stays right as many records pile into one place and leave again', async () => {
  const things = await openWith([{ id: 0, rank: 0 }]);
  const query = things.query({ orderBy: 'rank' });
  query();
  await things.putMany(Array.from({ length: 2500 }, (_, at) => ({ id: at + 1, rank: -at - 1 })));
  expect(ids(query())).toEqual(Array.from({ length: 2501 }, (_, at) => 2500 - at));
  await Promise.all(ids(query().slice(1)).map((id) => things.remove(id)));
  expect(ids(query())).toEqual([2500]);
});

it('tests only the record that changed, and is silent when its rows are the same', async () => {
  const things = await openWith(Array.from({ length: 100 }, (_, id) => ({ id, rank: id })));
  const where = vi.fn(({ rank }) => rank >= 0);
  const watcher = vi.fn(things.query({ where, orderBy: 'rank', limit: 3 }));
  effect(() => watcher());
  where.mockClear();
  await things.update(50, { rank: 60 });
  expect([where.mock.calls.length, watcher.mock.calls.length]).toEqual([2, 1]);
  await things.update(50, { rank: 0.5 });
  expect(ids(watcher.mock.results.at(-1)!.value)).toEqual([0, 50, 1]);
});

it('follows a signal that its test reads, even if first for a record that came later', async () => {
  const things = await openWith([]);
  const kind = signal('a');
  const query = things.query({ where: (thing) => thing.kind === kind() });
  let seen: number[] = [];
  effect(() => {
    seen = ids(query());
  });
  await things.putMany([
    { id: 1, kind: 'a' },
    { id: 2, kind: 'b' },
  ]);
  expect(seen).toEqual([1]);
  kind.set('b');
  expect(seen).toEqual([2]);
});

it('matches by fixed or live values, and sorts text, numbers, dates and blanks as people expect', async () => {
  const things = await openWith([
    { id: 1, name: 'gate 10', on: new Date(2), open: true },
    { id: 2, name: 'Gate 9', on: new Date(1), open: true },
    { id: 3, name: '', on: new Date(2), open: false },
    { id: 4, name: 'Écluse', open: true },
  ]);
  const open = signal<boolean | undefined>(false);
  const filtered = things.query({ where: { open } });
  expect(ids(filtered())).toEqual([3]);
  open.set(undefined);
  expect(ids(filtered())).toEqual([1, 2, 3, 4]);
  const sorted = (orderBy: any) => ids(things.query({ orderBy })());
  expect([sorted('name'), sorted('-name'), sorted(['-on', 'open'])]).toEqual([
    [4, 2, 1, 3],
    [1, 2, 4, 3],
    [3, 1, 2, 4],
  ]);
  expect(things.query({ limit: -1 })).toThrow('whole number');
});

it('searches all text, live, whatever its case and accents', async () => {
  const sites = createDevice(await startServer())
    .tab()
    .open();
  await sites.putMany([
    { id: 'a', name: 'Café Nord', address: { zip: '0150' } },
    { id: 'b', name: 'Nordøy', count: 15 },
  ]);
  const search = signal('CAFE 015');
  const found = sites.query({ search });
  const ids = () => found().map(({ id }) => id);
  expect(ids()).toEqual(['a']);
  search.set('nordoy');
  expect(ids()).toEqual(['b']);
  await sites.update('a', { city: 'NORDØY' });
  expect(ids()).toEqual(['a', 'b']);
});

it('tells an empty collection from one that has not been fetched yet, also after a reload', async () => {
  const device = createDevice(await startServer());
  const [sites, local] = [device.tab().open(), device.tab().open('local', { sync: false })];
  await Promise.all([sites.ready, local.ready]);
  expect([sites.fetched(), local.fetched()]).toEqual([false, true]);
  await sites.sync();
  const again = device.tab().open();
  await again.ready;
  expect([sites.fetched(), again.fetched()]).toEqual([true, true]);
});
