import { isDeferredFile, loadFile } from 'haversack/offline';
import { describe, expect, it } from 'vitest';
import { createDevice, eventually, offline, Site, startServer } from './testing/harness';
import { digestOf, photoOf } from './testing/photos';
import { dump } from './testing/raw-storage';

const SIZE = 100_000;
const photo = (id: string, size = SIZE) => photoOf(size, `${id}.jpg`);

async function start(ids: string[], attachmentBudget?: number, size = SIZE) {
  const server = await startServer();
  const office = server.collection('team', 'sites');
  for (const id of ids) await office.put({ id, name: id, photo: photo(id, size) });
  const device = createDevice(server);
  const link = { isUp: true, bytes: 0 };
  device.link = async (request, forward) => {
    const response = await (link.isUp ? forward(request) : offline());
    link.bytes += (await response.clone().arrayBuffer()).byteLength;
    return response;
  };
  const open = (options = {}) =>
    device.tab().open('sites', { schema: Site, attachments: 'on-demand', attachmentBudget, ...options });
  const sites = open();
  await sites.sync();
  /** The records whose photo a new page can read with the link down. */
  const held = async () => {
    const page = open();
    await page.ready;
    link.isUp = false;
    const kept: string[] = [];
    for (const { id, photo } of page.items()) if (await loadFile(photo!).catch(() => {})) kept.push(id);
    link.isUp = true;
    page.dispose();
    return kept.sort();
  };
  const storedFiles = async () => (await dump(device.database)).files!.length;
  return { office, device, link, sites, open, held, storedFiles };
}

describe("with attachments: 'on-demand'", () => {
  it('200 records with 1 MB photos are shown after less than 1 MB', async () => {
    const { office, link, sites } = await start(['a'], undefined, 1_000_000);
    const first = await office.get('a');
    await office.putMany(Array.from({ length: 199 }, (_, at) => ({ ...first, id: `s${at}` })));
    await sites.sync();
    expect(sites.items().map(({ photo }) => photo?.size)).toEqual(Array(200).fill(1_000_000));
    expect(link.bytes).toBeLessThan(100_000);
  });

  it('a file is fetched when it is read, once, and is then there offline', async () => {
    const { link, sites, held } = await start(['a', 'b']);
    const file = sites.get('a')!.photo!;
    expect([isDeferredFile(file), file]).toMatchObject([true, { name: 'a.jpg', type: 'image/jpeg', size: SIZE }]);
    const [loaded, bytes] = await Promise.all([loadFile(file), file.arrayBuffer()]);
    expect([isDeferredFile(loaded), bytes.byteLength]).toEqual([false, SIZE]);
    expect(await digestOf(loaded)).toBe(await digestOf(photo('a')));
    expect(link.bytes).toBeLessThan(SIZE * 1.1);
    expect(await held()).toEqual(['a']);
  });

  it('a file that the device lacks fails clearly offline, and its record can still be edited', async () => {
    const { office, link, sites } = await start(['a']);
    link.isUp = false;
    await expect(loadFile(sites.get('a')!.photo!)).rejects.toMatchObject({ code: 'offline/network' });
    await sites.update('a', { city: 'Oslo' });
    await sites.put({ ...sites.get('a')!, count: 1 });
    link.isUp = true;
    await sites.sync();
    expect(link.bytes).toBeLessThan(SIZE / 10);
    expect(await office.get('a')).toMatchObject({ city: 'Oslo', count: 1 });
    expect(await digestOf((await office.get('a')).photo)).toBe(await digestOf(photo('a')));
  });

  it('the least recently used files go beyond the budget, and pinned ones stay', async () => {
    const { sites, held } = await start(['a', 'b', 'c', 'p'], 2.5 * SIZE);
    await sites.pin('p');
    for (const id of ['a', 'b', 'a', 'c']) await loadFile(sites.get(id)!.photo!);
    expect([await held(), sites.pinned()]).toEqual([['a', 'c', 'p'], ['p']]);
    await sites.unpin('p');
    expect([(await held()).length, sites.pinned()]).toEqual([2, []]);
    expect(await digestOf(sites.get('b')?.photo)).toBe(await digestOf(photo('b')));
  });

  it("a pin outlasts a reload, and brings the record's later files", async () => {
    const { office, sites, open, held } = await start(['a', 'b'], 0);
    await sites.pin('a');
    sites.dispose();
    await office.update('a', { photo: photo('later') });
    const reloaded = open();
    await reloaded.sync();
    expect([await held(), reloaded.get('a')?.photo]).toMatchObject([['a'], { name: 'later.jpg' }]);
  });

  it('a file that is not sent is never evicted, and one that is sent is', async () => {
    const { office, sites, held, storedFiles } = await start([], 0);
    await sites.put({ id: 'mine', name: 'Mine', photo: photo('mine') });
    await sites.unpin('mine');
    expect(await held()).toEqual(['mine']);
    await sites.sync();
    await eventually(async () => expect(await storedFiles()).toBe(0));
    for (const record of [await office.get('mine'), sites.get('mine')])
      expect(await digestOf(record.photo)).toBe(await digestOf(photo('mine')));
  });

  it('a file can be attached to another record once it is loaded', async () => {
    const { office, sites } = await start(['a']);
    const file = sites.get('a')!.photo!;
    await expect(sites.put({ id: 'b', name: 'B', photo: file })).rejects.toThrow('loadFile');
    await sites.put({ id: 'b', name: 'B', photo: await loadFile(file) });
    await sites.remove('a');
    await sites.sync();
    expect(await digestOf((await office.get('b')).photo)).toBe(await digestOf(photo('a')));
  });

  it('a store that goes back to the default gets real Blobs', async () => {
    const { sites, open } = await start(['a']);
    sites.dispose();
    const eager = open({ attachments: undefined });
    await eager.sync();
    expect(isDeferredFile(eager.get('a')!.photo)).toBe(false);
    expect(await digestOf(eager.get('a')?.photo)).toBe(await digestOf(photo('a')));
  });
});
