import { batch, createRoot, effect } from 'haversack';
import { createOfflineStore, InvalidRecordError, transact } from 'haversack/offline';
import { describe, expect, it, vi } from 'vitest';
import * as z from 'zod';
import { createDevice, offline, Site } from './testing/harness';

function setUp() {
  const device = createDevice({ fetch: offline });
  const open = (name = 'sites', options = {}) => device.tab().open<any>(name, { schema: Site, ...options });
  /** What a fresh tab finds. */
  const stored = async (name = 'sites', options = {}) => {
    const store = open(name, options);
    await store.ready;
    return store.items();
  };
  return { device, open, stored };
}

describe('a write', () => {
  it('is seen at once, and is there after a reload with no network', async () => {
    const { open, stored } = setUp();
    const sites = open();
    await sites.ready;
    const writes = [
      sites.putMany([
        { id: 'a', name: 'A', city: 'X' },
        { id: 'b', name: 'B' },
      ]),
      sites.update('a', { count: 1, city: undefined }),
      sites.remove('b'),
    ];
    expect([sites.items(), sites.pending(), sites.statusOf('a')]).toEqual([
      [{ id: 'a', name: 'A', count: 1 }],
      4,
      'pending',
    ]);
    await Promise.all(writes);
    await expect(sites.sync()).rejects.toMatchObject({ code: 'offline/network' });
    expect([sites.online(), sites.error()?.message]).toEqual([false, expect.stringContaining('cannot be reached')]);
    expect(await stored()).toStrictEqual([{ id: 'a', name: 'A', count: 1 }]);
  });

  it('made before the database has opened builds on what is stored', async () => {
    const { open, stored } = setUp();
    await open().putMany([
      { id: 'a', name: 'A', city: 'X' },
      { id: 'b', name: 'B' },
    ]);
    const sites = open();
    const writes = [
      sites.update('a', { count: 1 }),
      sites.remove('b'),
      sites.put({ id: 'c', name: 'C' }),
      sites.update('c', { count: 2 }),
    ];
    expect(sites.get('c')).toEqual({ id: 'c', name: 'C', count: 2 });
    await Promise.all(writes);
    expect(await stored()).toEqual([
      { id: 'a', name: 'A', city: 'X', count: 1 },
      { id: 'c', name: 'C', count: 2 },
    ]);
  });

  it('is still stored if the store is disposed straight after', async () => {
    const { open, stored } = setUp();
    const sites = open();
    const write = sites.put({ id: 'a', name: 'A' });
    sites.dispose();
    await write;
    await expect(sites.remove('a')).rejects.toMatchObject({ code: 'offline/disposed' });
    expect(await stored()).toHaveLength(1);
  });

  it('keeps dates, nested values and awkward keys, and is not changed through the object that it was given', async () => {
    const { open, stored } = setUp();
    const make = () => ({
      id: 7,
      at: new Date(0),
      deep: { list: [1, { on: new Date(5) }], $date: 'text' },
      tags: new Set(['a']),
      ...JSON.parse('{"__proto__":1}'),
    });
    const things = open('things', { schema: undefined });
    await things.ready;
    const record = make();
    const write = things.put(record);
    record.deep.list.push(2);
    await write;
    expect([things.get(7), ...(await stored('things', { schema: undefined }))]).toEqual([make(), make()]);
  });

  it.each<[string, (sites: any) => Promise<void>, object]>([
    [
      'an invalid record',
      (sites) =>
        sites.putMany([
          { id: 'b', name: 'B' },
          { id: 'c', name: '' },
        ]),
      { errors: { name: [expect.any(String)] } },
    ],
    ['an invalid patch', (sites) => sites.update('a', { count: 'many' }), { code: 'offline/invalid' }],
    ['another key', (sites) => sites.update('a', { id: 'z' }), { errors: { id: ['Cannot be changed'] } }],
    ['an empty key', (sites) => sites.put({ id: '', name: 'B' }), { code: 'offline/invalid' }],
    ['a missing record', (sites) => sites.update('z', { name: 'Z' }), { code: 'offline/not-found' }],
  ])('with %s is refused and leaves no trace, before or after opening', async (_name, write, error) => {
    const { open, stored } = setUp();
    await open().put({ id: 'a', name: 'A' });
    const sites = open();
    await expect(write(sites)).rejects.toMatchObject(error);
    await expect(write(sites)).rejects.toMatchObject(error);
    expect([sites.items(), sites.pending(), await stored()]).toEqual([
      [{ id: 'a', name: 'A' }],
      1,
      [{ id: 'a', name: 'A' }],
    ]);
  });

  it('keeps its order and stores the output under an async schema', async () => {
    const schema = z.object({
      id: z.string(),
      name: z
        .string()
        .trim()
        .refine(async (name) => name !== 'taken'),
      count: z.number().default(0),
    });
    const sites = setUp().open('sites', { schema });
    await sites.ready;
    const results = Promise.allSettled([
      sites.put({ id: 'a', name: ' A ' }),
      sites.update('a', { name: 'taken' }),
      sites.update('a', { count: 2 }),
    ]);
    expect(sites.get('a')).toMatchObject({ count: 2 });
    expect((await results).map((result: any) => result.reason?.constructor)).toEqual([
      undefined,
      InvalidRecordError,
      undefined,
    ]);
    expect(sites.items()).toEqual([{ id: 'a', name: 'A', count: 2 }]);
  });

  it('is stored even though an effect that it wakes throws', async () => {
    const log = vi.spyOn(console, 'error').mockImplementation(() => {});
    const { open, stored } = setUp();
    const sites = open();
    effect(() => {
      if (sites.get('a')) throw new Error('bad view');
    });
    await sites.ready;
    await sites.put({ id: 'a', name: 'A' });
    expect([await stored(), log.mock.calls]).toEqual([[{ id: 'a', name: 'A' }], [[new Error('bad view')]]]);
    log.mockRestore();
  });
});

it('wakes only the readers of the record that changed, once for a batch', async () => {
  const sites = setUp().open();
  await sites.putMany([
    { id: 'a', name: 'A' },
    { id: 'b', name: 'B' },
  ]);
  const [a, b] = [vi.fn(() => sites.get('a')), vi.fn(() => sites.get('b'))];
  effect(a);
  effect(b);
  await batch(() =>
    Promise.all([sites.update('a', { count: 1 }), sites.update('a', { count: 2 }), sites.update('b', { name: 'B' })]),
  );
  expect([a.mock.calls.length, b.mock.calls.length, sites.pending()]).toEqual([2, 1, 4]);
});

it('ends with its owner', async () => {
  const sites = createRoot((dispose) => {
    const store = createOfflineStore('sites', { database: 'owned' });
    dispose();
    return store;
  });
  await expect(sites.put({ id: 'a' })).rejects.toMatchObject({ code: 'offline/disposed' });
});

it('refuses options that cannot work', () => {
  expect(() => createOfflineStore('')).toThrow("store's name");
  expect(() => createOfflineStore('a', { version: 1.5 })).toThrow('"version"');
  expect(() => createOfflineStore('a', { sync: {} as any })).toThrow('"url"');
  expect(() => createOfflineStore('a', { sync: { url: '/', strategy: 'newest' as any } })).toThrow('"strategy"');
});

describe('transact', () => {
  async function twoStores() {
    const { device, stored } = setUp();
    const tab = device.tab();
    const [sites, notes] = [tab.open('sites', { schema: Site }), tab.open<any>('notes', { sync: false })];
    await Promise.all([sites.ready, notes.ready]);
    const both = async () => [await stored(), await stored('notes', { sync: false })];
    return { device, sites, notes, both };
  }

  it('writes to several stores as one change, each line reading those before', async () => {
    const { sites, notes, both } = await twoStores();
    const watcher = vi.fn(() => [sites.items(), notes.items()]);
    effect(watcher);
    await transact(() => {
      void sites.put({ id: 'a', name: 'A' });
      void sites.update('a', { count: 1 });
      void notes.put({ id: 'n', count: sites.get('a')?.count });
    });
    expect(watcher).toHaveBeenCalledTimes(2);
    expect(await both()).toEqual([[{ id: 'a', name: 'A', count: 1 }], [{ id: 'n', count: 1 }]]);
  });

  it('writes nothing if a record is invalid, the function throws, is async, or reaches another database', async () => {
    const { sites, notes, both } = await twoStores();
    const other = setUp().open();
    const noteThen = (fail: () => unknown) => () => [notes.put({ id: 'n' }), fail()];
    await expect(transact(noteThen(() => sites.put({ id: 'a', name: '' })))).rejects.toBeInstanceOf(InvalidRecordError);
    await expect(transact(noteThen(() => JSON.parse('')))).rejects.toBeInstanceOf(SyntaxError);
    await expect(transact(noteThen(() => other.remove('a')))).rejects.toThrow('different databases');
    await expect(transact(async () => notes.put({ id: 'n' }))).rejects.toThrow('must not be async');
    expect([notes.items(), await both()]).toEqual([[], [[], []]]);
  });
});
