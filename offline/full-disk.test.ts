import { afterEach, describe, expect, it, vi } from 'vitest';
import { createDevice, startServer } from './testing/harness';
import { digestOf, photoOf } from './testing/photos';
import { dump } from './testing/raw-storage';

afterEach(() => vi.restoreAllMocks());

/** From now on nothing can be stored, and deleting still works, as in a browser. */
function fillDisk() {
  for (const method of ['add', 'put'] as const) {
    vi.spyOn(IDBObjectStore.prototype, method).mockImplementation(() => {
      throw new DOMException('', 'QuotaExceededError');
    });
  }
}

describe('with no room at all on the device', () => {
  async function start(fields: (at: number) => object) {
    const server = await startServer();
    const device = createDevice(server);
    const tab = device.tab();
    const sites = tab.open();
    await sites.sync();
    const records = Array.from({ length: 34 }, (_, at) => ({ id: `s${at + 10}`, name: 'Site', ...fields(at) }));
    for (const record of records) await sites.put(record);
    fillDisk();
    await sites.sync().catch((error) => expect(error.code).toBe('offline/storage-full'));
    return { office: server.collection('team', 'sites'), device, tab, sites, records: records as any[] };
  }

  it('every photo is sent and leaves the device, and can still be read', async () => {
    const { office, device, sites, records } = await start((at) => ({ photo: photoOf(100_000, `${at}.jpg`) }));
    expect((await dump(device.database)).files).toEqual([]);
    for (const { id, photo } of records)
      expect(await digestOf((await office.get(id)).photo)).toBe(await digestOf(photo));
    expect(await digestOf(sites.get('s10')?.photo)).toBe(await digestOf(records[0].photo));
    vi.restoreAllMocks();
    await sites.sync();
    expect([sites.pending(), sites.items().length, sites.error()]).toEqual([0, 34, undefined]);
  });

  it('the first pull does not fill it again with those photos, and refetch() does', async () => {
    const device = createDevice(await startServer({ limits: { pageRecords: 2 } }));
    const sites = device.tab().open();
    for (const id of 'abcde') await sites.put({ id, name: 'Site', photo: photoOf(1000) });
    fillDisk();
    await expect(sites.sync()).rejects.toMatchObject({ code: 'offline/storage-full' });
    vi.restoreAllMocks();
    await sites.sync();
    expect([sites.pending(), sites.items().length, (await dump(device.database)).files]).toEqual([0, 5, []]);
    await sites.refetch();
    expect((await dump(device.database)).files).toHaveLength(5);
  });

  it('every long text is sent and leaves the outbox', async () => {
    const { office, device, sites, records } = await start(() => ({ city: 'x'.repeat(50_000) }));
    expect([await office.list(), (await dump(device.database)).outbox]).toEqual([records, []]);
    vi.restoreAllMocks();
    await sites.sync();
    expect(sites.query()()).toEqual(records);
  });

  it('every short edit is sent, and none takes effect twice after a reload', async () => {
    const { office, device, tab, sites, records } = await start(() => ({}));
    expect(await office.list()).toEqual(records);
    expect(sites.queued().map(({ waits }) => waits?.code)).toEqual(Array(34).fill('offline/storage-full'));
    await office.remove('s10');
    tab.close();
    vi.restoreAllMocks();
    const reloaded = device.tab().open();
    await reloaded.sync();
    expect([reloaded.query()(), await office.list()]).toEqual([records.slice(1), records.slice(1)]);
  });
});
