import { openAsBlob } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deleteDB } from 'idb';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createDevice, offline, startServer } from './testing/harness';
import { digestOf, photoOf } from './testing/photos';
import { databaseName } from './testing/raw-storage';

describe('a rescue file', () => {
  async function exported() {
    const server = await startServer();
    const sites = createDevice(server).tab().open();
    await sites.put({ id: 'bad', name: '' });
    await sites.sync();
    await sites.put({ id: 'a', name: 'A', count: 0, visited: new Date(9), photo: photoOf(20_000) });
    await sites.update('a', { count: 1 });
    return { server, sites, file: await sites.exportUnsent() };
  }

  it('carries everything unsent to another device, and nothing is applied twice', async () => {
    const { server, sites, file } = await exported();
    const spare = createDevice(server).tab().open();
    expect([await spare.importUnsent(file), await spare.importUnsent(`\ufeff${await file.text()}`)]).toEqual([3, 0]);
    await spare.sync();
    const office = server.collection('team', 'sites');
    expect(await digestOf((await office.get('a')).photo)).toBe(await digestOf(photoOf(20_000)));
    expect([await office.get('a'), spare.rejected()]).toMatchObject([
      { count: 1, visited: new Date(9) },
      [{ key: 'bad' }],
    ]);
    await office.update('a', { count: 0 });
    await sites.sync();
    expect([sites.get('a')?.count, sites.conflicts()]).toEqual([0, []]);
  });

  it("is refused whole when it is damaged, newer or someone else's", async () => {
    const { server, file } = await exported();
    const text = await file.text();
    const spare = createDevice(server).tab().open();
    const cases = [
      [text.slice(0, -50), 'JSON'],
      ['{}', 'not made by exportUnsent'],
      [text.replace('"format":1', '"format":2'), 'format 2'],
      [text.replace('"edits"', '"other"'), 'damaged'],
      [text.replace(/"files":.*/, '"files":[]}'), 'attachment'],
      [text.replaceAll('"sites"', '"visits"'), 'Open that store'],
    ];
    for (const [bad, cause] of cases) await expect(spare.importUnsent(bad!)).rejects.toThrow(cause);
    await expect(createDevice(server, 'bo').tab().open('sites', { user: 'bo' }).importUnsent(file)).rejects.toThrow(
      'belongs to user "ann"',
    );
    expect(spare.pending()).toBe(0);
  });

  it('carries photos too large for one line of text each', async () => {
    const server = await startServer();
    const sites = createDevice({ fetch: offline }).tab().open();
    const records = [0, 1, 3 * 2 ** 20, 7_000_001].map((size) => ({ id: `s${size}`, name: 'A', photo: photoOf(size) }));
    await sites.putMany(records);
    const file = await sites.exportUnsent();
    expect([file.missing, JSON.parse(await file.text()).files.length]).toEqual([[], 4]);
    const spare = createDevice(server).tab().open();
    expect(await spare.importUnsent(file)).toBe(4);
    await spare.sync();
    for (const { id, photo } of records)
      expect(await digestOf((await server.collection('team', 'sites').get(id)).photo)).toBe(await digestOf(photo));
  });

  it('names a photo that cannot be read, and carries all the rest', async () => {
    const folder = await mkdtemp(join(tmpdir(), 'haversack-'));
    onTestFinished(() => rm(folder, { recursive: true }));
    await writeFile(join(folder, 'gone.jpg'), 'picked');
    const gone = new File([await openAsBlob(join(folder, 'gone.jpg'))], 'gone.jpg');
    const device = createDevice({ fetch: offline });
    const sites = device.tab().open();
    await sites.put({ id: 'a', name: 'Typed', photo: gone });
    await sites.put({ id: 'b', name: 'B', photo: photoOf(100) });
    await writeFile(join(folder, 'gone.jpg'), '');
    await deleteDB(databaseName(device.database));
    const file = await sites.exportUnsent();
    expect(file.missing).toEqual([{ collection: 'sites', key: 'a', name: 'gone.jpg', size: 6 }]);

    const server = await startServer();
    const office = server.collection('team', 'sites');
    const spare = createDevice(server).tab().open();
    await spare.importUnsent(file);
    await spare.sync();
    expect(await office.get('a')).toEqual({ id: 'a', name: 'Typed' });
    expect(await digestOf((await office.get('b')).photo)).toBe(await digestOf(photoOf(100)));
    expect(spare.rejected()).toMatchObject([
      { key: 'a', code: 'offline/unreadable-file', errors: { photo: ['Choose the file again'] } },
    ]);
  });
});
