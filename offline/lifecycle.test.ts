import { transact } from 'haversack/offline';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { effect } from '../runtime/index';
import { createDevice, offline, Site, startServer } from './testing/harness';

afterEach(() => vi.restoreAllMocks());

const migrate = ({ name, ...rest }: any) => ({ ...rest, title: name });
const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
const SlowSite = Site.refine(() => pause(20).then(() => true));

async function withConflict() {
  const server = await startServer();
  const office = server.collection('team', 'sites');
  await office.put({ id: 'a', name: 'A' });
  const device = createDevice(server);
  const tab = device.tab();
  const sites = tab.open();
  await sites.sync();
  await sites.update('a', { name: 'mine' });
  await office.update('a', { name: 'theirs' });
  await sites.sync();
  return { device, tab, sites, office };
}

describe('a store that opens after another of its database', () => {
  it("gives its strategy the server's record", async () => {
    const { device, tab } = await withConflict();
    tab.close();
    const next = device.tab();
    await next.open('notes', { sync: false }).ready;
    const strategy = ({ local, remote }: any) => ({ ...local, name: `${local.name} and ${remote?.name}` });
    const sites = next.open('sites', { sync: { strategy } });
    await sites.sync();
    expect(sites.get('a')?.name).toBe('mine and theirs');
  });

  it('shows no queued edit before it is migrated', async () => {
    const device = createDevice({ fetch: offline });
    await device.tab().open().put({ id: 'a', name: 'A' });
    const tab = device.tab();
    await tab.open('notes').ready;
    const sites = tab.open('sites', { version: 2, migrate });
    const all = sites.query();
    expect([sites.items(), all(), sites.get('a')]).toEqual([[], [], undefined]);
    await sites.ready;
    expect([sites.items(), all()]).toEqual(Array(2).fill([{ id: 'a', title: 'A' }]));
  });

  it('and fails to, leaves its records alone', async () => {
    const device = createDevice({ fetch: offline });
    const first = device.tab();
    await first
      .open('sites', { sync: false })
      .putMany(Array.from({ length: 300 }, (_, at) => ({ id: `s${at}`, name: 'S' })));
    await pause(200);
    first.close();

    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => void vi.useRealTimers());
    const tab = device.tab();
    const notes = tab.open('notes', { sync: false });
    await notes.ready;
    vi.spyOn(IDBObjectStore.prototype, 'getAll').mockImplementationOnce(() => {
      // The upkeep comes due while the records are being read.
      vi.runOnlyPendingTimers();
      throw new DOMException('', 'UnknownError');
    });
    await expect(tab.open('sites', { sync: false }).ready).rejects.toMatchObject({ code: 'offline/storage-lost' });
    await notes.put({ id: 'n', name: 'N' });
    const reloaded = device.tab().open('sites', { sync: false });
    await reloaded.ready;
    expect(reloaded.items()).toHaveLength(300);
  });
});

describe('writes keep their order', () => {
  it('across disposing and opening again', async () => {
    const device = createDevice({ fetch: offline });
    const tab = device.tab();
    const first = tab.open('sites', { schema: SlowSite });
    const earlier = first.put({ id: 'a', name: 'earlier' });
    first.dispose();
    await Promise.all([earlier, tab.open().put({ id: 'a', name: 'later' })]);
    const reloaded = device.tab().open();
    await reloaded.ready;
    expect(reloaded.get('a')?.name).toBe('later');
  });

  it('when an effect answers one that has yet to be checked', async () => {
    const sites = createDevice({ fetch: offline }).tab().open();
    let answer: Promise<void> | undefined;
    onTestFinished(
      effect(() => {
        if (sites.get('a')) answer ??= sites.update('a', { count: 1 });
      }),
    );
    await sites.put({ id: 'a', name: 'A' });
    await answer;
    expect(sites.items()).toEqual([{ id: 'a', name: 'A', count: 1 }]);
  });
});

it('refuses a write that a migration in the same tab has overtaken', async () => {
  const tab = createDevice({ fetch: offline }).tab();
  const older = tab.open();
  await older.put({ id: 'a', name: 'A' });
  const newer = tab.open('sites', { version: 2, migrate });
  await expect(older.put({ id: 'b', name: 'B' })).rejects.toMatchObject({ code: 'offline/newer-data' });
  await newer.ready;
  expect(newer.items()).toEqual([{ id: 'a', title: 'A' }]);
});

it('keeps showing an outdated tab the records that its code knows', async () => {
  const device = createDevice({ fetch: offline });
  const tab = device.tab();
  const older = tab.open();
  await older.put({ id: 'a', name: 'A' });
  await device.tab().open('sites', { version: 2, migrate }).ready;
  await vi.waitFor(() => expect(older.error()).toMatchObject({ code: 'offline/newer-data' }));
  expect([older.items(), older.get('a')]).toEqual([[{ id: 'a', name: 'A' }], { id: 'a', name: 'A' }]);
  const newer = tab.open('sites', { version: 2, migrate });
  await newer.ready;
  expect(newer.items()).toEqual([{ id: 'a', title: 'A' }]);
});

it('takes a patch as it was given, though its check has to wait', async () => {
  const sites = createDevice({ fetch: offline }).tab().open();
  const address = { street: 'given' };
  const writes = [sites.put({ id: 'a', name: 'A', city: 'X' }), sites.update('a', { address, city: undefined })];
  address.street = 'changed';
  await Promise.all(writes);
  expect(sites.get('a')).toEqual({ id: 'a', name: 'A', address: { street: 'given' } });
});

it('counts a resolution as made once it is stored, though reading it back fails', async () => {
  const { sites, office } = await withConflict();
  const { put } = IDBObjectStore.prototype;
  vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementationOnce(function (this: IDBObjectStore, ...args) {
    vi.spyOn(IDBObjectStore.prototype, 'getAllKeys').mockImplementation(function (this: IDBObjectStore, ...rest) {
      if (this.name !== 'outbox') return getAllKeys.apply(this, rest);
      vi.restoreAllMocks();
      throw new DOMException('', 'UnknownError');
    });
    return put.apply(this, args);
  });
  const { getAllKeys } = IDBObjectStore.prototype;
  await sites.resolve(sites.conflicts()[0]!, 'local');
  expect([sites.get('a')?.name, sites.conflicts(), sites.pending()]).toEqual(['mine', [], 1]);
  await sites.sync();
  expect([await office.get('a'), sites.pending()]).toEqual([{ id: 'a', name: 'mine' }, 0]);
});

it('makes none of a transaction when one inside it fails, even if that is caught', async () => {
  const sites = createDevice({ fetch: offline }).tab().open();
  const halfDone = () => {
    void sites.put({ id: 'a', name: 'A' });
    throw new Error('Stopped');
  };
  await expect(transact(() => expect(() => transact(halfDone)).toThrow())).rejects.toThrow('Stopped');
  await expect(transact(() => transact(async () => sites.put({ id: 'b', name: 'B' })))).rejects.toMatchObject({
    code: 'offline/bad-transaction',
  });
  expect(sites.items()).toEqual([]);
});
