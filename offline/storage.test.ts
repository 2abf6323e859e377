import { deleteDB, openDB } from 'idb';
import { afterEach, describe, expect, it, vi } from 'vitest';
import * as z from 'zod';
import { createDevice, offline, Site, startServer } from './testing/harness';
import { databaseName, dump, restore } from './testing/raw-storage';

afterEach(() => vi.restoreAllMocks());

const storedRecords = async (database: string) =>
  (await dump(database)).segments!.flatMap(([, { text }]) => JSON.parse(text));

describe('a write rejects clearly, and damages nothing,', () => {
  async function withOneRecord() {
    const device = createDevice({ fetch: offline });
    const sites = device.tab().open();
    await sites.put({ id: 'a', name: 'A' });
    return { device, sites };
  }

  it('when storage is full, and a later edit does not carry it along', async () => {
    const { device, sites } = await withOneRecord();
    let later: Promise<void> | undefined;
    vi.spyOn(IDBObjectStore.prototype, 'add').mockImplementationOnce(() => {
      later = sites.update('a', { city: 'later' });
      throw new DOMException('', 'QuotaExceededError');
    });
    await expect(sites.update('a', { name: 'lost' })).rejects.toMatchObject({ code: 'offline/storage-full' });
    await later;
    const reloaded = device.tab().open();
    await reloaded.ready;
    expect([sites.items(), reloaded.items()]).toEqual(Array(2).fill([{ id: 'a', name: 'A', city: 'later' }]));
  });

  it('when the connection is lost, and the next write connects again', async () => {
    const { sites } = await withOneRecord();
    const transaction = vi.spyOn(IDBDatabase.prototype, 'transaction');
    await sites.update('a', { count: 1 });
    (transaction.mock.contexts[0] as IDBDatabase).close();
    await expect(sites.update('a', { count: 2 })).rejects.toMatchObject({ code: 'offline/storage-lost' });
    expect(sites.get('a')?.count).toBe(1);
    await sites.update('a', { count: 3 });
  });

  it('when the data was cleared, and what was unsent can still be exported', async () => {
    const { device, sites } = await withOneRecord();
    await deleteDB(databaseName(device.database));
    await expect(sites.remove('a')).rejects.toThrow('stored data was cleared');
    expect(await (await sites.exportUnsent()).text()).toContain('"name":"A"');
  });

  it('when newer code has changed the storage format', async () => {
    const { device, sites } = await withOneRecord();
    const before = await dump(device.database);
    (await openDB(databaseName(device.database), 99)).close();
    await expect(sites.remove('a')).rejects.toMatchObject({ code: 'offline/newer-data' });
    await expect(device.tab().open().ready).rejects.toMatchObject({ code: 'offline/newer-data' });
    expect(await dump(device.database)).toEqual(before);
  });

  it('when newer code has migrated the records', async () => {
    const { device, sites } = await withOneRecord();
    await device.tab().open('sites', { version: 2 }).ready;
    const before = await dump(device.database);
    await vi.waitFor(() => expect(sites.error()).toMatchObject({ code: 'offline/newer-data' }));
    for (const older of [sites, device.tab().open()]) {
      await expect(older.put({ id: 'b', name: 'B' })).rejects.toThrow(
        'stored at version 2, and this code knows version 1',
      );
    }
    expect(await dump(device.database)).toEqual(before);
  });
});

describe('a new version', () => {
  const Renamed = z.object({ id: z.string(), title: z.string(), city: z.string().optional() });
  const migrate = ({ name, ...rest }: any, from: number) => ({ ...rest, title: `${name} v${from}` });

  async function withUnsentWork() {
    const server = await startServer({ collections: { sites: { schema: Site, version: 1 } } });
    const device = createDevice(server);
    const tab = device.tab();
    const sites = tab.open();
    await sites.putMany([
      { id: 'a', name: 'A' },
      { id: 'b', name: 'B' },
      { id: 'bad', name: '' },
    ]);
    await sites.sync();
    await sites.update('a', { name: 'edited' });
    tab.close();
    return device;
  }

  it('migrates records, queued edits and rejected ones, once, and waits for the server to match', async () => {
    const device = await withUnsentWork();
    await device.tab().open('sites', { version: 2, migrate }).ready;
    const sites = device.tab().open<any>('sites', { version: 2 });
    await expect(sites.sync()).rejects.toMatchObject({ code: 'sync/version' });
    const migrated = [
      { id: 'a', title: 'edited v1' },
      { id: 'b', title: 'B v1' },
    ];
    expect([sites.items(), sites.rejected()[0]?.record, sites.pending()]).toEqual([
      migrated,
      { id: 'bad', title: ' v1' },
      1,
    ]);

    const server = await startServer({ collections: { sites: { schema: Renamed, version: 2 } } });
    await server.collection('team', 'sites').putMany([{ id: 'a', title: 'A v1', city: 'X' }, migrated[1]]);
    device.server = server;
    await sites.sync();
    expect([sites.get('a'), sites.conflicts()]).toEqual([{ id: 'a', title: 'edited v1', city: 'X' }, []]);
  });

  it('whose migration fails leaves the data as it was, and other stores working', async () => {
    const device = await withUnsentWork();
    const before = await dump(device.database);
    const tab = device.tab();
    const broken = tab.open('sites', { version: 2, migrate: (site) => (site.name === 'edited' ? undefined : site) });
    await expect(broken.ready).rejects.toMatchObject({ code: 'offline/migration-failed' });
    expect(await dump(device.database)).toEqual(before);
    await tab.open('notes', { sync: false }).put({ id: 'n', name: 'N' });
  });
});

describe('a store with no sync', () => {
  it('folds its log into segments, compacts them, and has nothing pending', async () => {
    const device = createDevice({ fetch: offline });
    const [notes, other] = [0, 1].map(() => device.tab().open('notes', { sync: false }));
    const version = (count: number) => Array.from({ length: 300 }, (_, at) => ({ id: `n${at}`, name: 'N', count }));
    for (const count of [1, 2, 3]) {
      await notes!.putMany(version(count));
      await vi.waitFor(async () => expect((await dump(device.database)).outbox).toEqual([]));
    }
    await vi.waitFor(async () => expect(await storedRecords(device.database)).toHaveLength(300));
    const reloaded = device.tab().open('notes', { sync: false });
    await reloaded.ready;
    await vi.waitFor(() =>
      expect([reloaded.items(), other!.items(), notes!.items()]).toEqual(Array(3).fill(version(3))),
    );
    expect([notes!.pending(), notes!.statusOf('n1')]).toEqual([0, 'local']);
  });

  it('sends what it has when it gains a sync', async () => {
    const server = await startServer();
    const device = createDevice(server);
    const local = device.tab().open('sites', { sync: false });
    await local.putMany(Array.from({ length: 300 }, (_, at) => ({ id: `s${at}`, name: 'S' })));
    await vi.waitFor(async () => expect((await dump(device.database)).outbox).toEqual([]));
    await local.remove('s0');
    await local.update('s1', { name: 'edited' });
    const synced = device.tab().open();
    await synced.sync();
    const sent = await server.collection('team', 'sites').list();
    expect([sent.length, sent[0], synced.items().length]).toEqual([299, { id: 's1', name: 'edited' }, 299]);
  });
});

it('has no second effect when an older copy of the profile comes back, and syncs its new edits', async () => {
  const server = await startServer();
  const [device, copy] = [createDevice(server), createDevice(server)];
  const sites = device.tab().open();
  await sites.put({ id: 'a', name: 'A' });
  await restore(copy.database, await dump(device.database));
  await sites.remove('a');
  await sites.sync();
  const revived = copy.tab().open();
  await revived.put({ id: 'b', name: 'B' });
  await revived.sync();
  expect([await server.collection('team', 'sites').list(), revived.items()]).toEqual(
    Array(2).fill([{ id: 'b', name: 'B' }]),
  );
});
