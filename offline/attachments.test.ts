import { describe, expect, it, vi } from 'vitest';
import { createDevice, offline, Site, startServer } from './testing/harness';
import { dump } from './testing/raw-storage';

const BYTES = Uint8Array.from({ length: 20_000 }, (_, at) => at % 256);
const photo = () => new File([BYTES], 'crack ü.jpg', { type: 'image/jpeg' });

async function expectPhoto(site: Site | undefined) {
  expect(site?.photo).toMatchObject({ name: 'crack ü.jpg', type: 'image/jpeg', size: BYTES.length });
  expect(Buffer.from(await site!.photo!.arrayBuffer()).equals(BYTES)).toBe(true);
}

describe('an attachment', () => {
  it('is kept offline, holds its record back until it is uploaded, and reaches other devices', async () => {
    const server = await startServer();
    const device = createDevice(server);
    await device.tab().open('sites', { schema: Site }).put({ id: 'a', name: 'A', photo: photo() });
    const sites = device.tab().open('sites', { schema: Site });
    device.link = (request, forward) => (request.method === 'PUT' ? offline() : forward(request));
    await expect(sites.sync()).rejects.toThrow();
    await expectPhoto(sites.get('a'));
    expect([sites.statusOf('a'), await server.collection('team', 'sites').list()]).toEqual(['pending', []]);

    const link = vi.fn((request, forward) => forward(request));
    device.link = link;
    await sites.update('a', { name: 'renamed' });
    await sites.sync();
    expect([
      sites.statusOf('a'),
      link.mock.calls.filter(([request]) => request.url.includes('/files/')).length,
    ]).toEqual(['synced', 1]);
    await expectPhoto(await server.collection('team', 'sites').get('a'));
    const other = createDevice(server, 'bo').tab().open('sites', { schema: Site });
    await other.sync();
    await expectPhoto(other.get('a'));
    await other.remove('a');
    await other.sync();
    expect(other.conflicts()).toEqual([]);
  });

  it("is not taken from a captive portal's page", async () => {
    const server = await startServer();
    await server.collection('team', 'sites').put({ id: 'a', name: 'A', photo: photo() });
    const device = createDevice(server);
    const sites = device.tab().open();
    device.link = async (request, forward) =>
      request.url.includes('/files/') ? new Response('<html>') : forward(request);
    await expect(sites.sync()).rejects.toMatchObject({ code: 'offline/bad-reply' });
    device.link = (request, forward) => forward(request);
    await sites.sync();
    await expectPhoto(sites.get('a'));
  });

  it('that is too large is kept with its rejected edit, and deleted when that is discarded', async () => {
    const device = createDevice(await startServer({ limits: { attachmentBytes: 1000 } }));
    const sites = device.tab().open();
    await sites.putMany([
      { id: 'a', name: 'A', photo: photo() },
      { id: 'b', name: 'B' },
    ]);
    await sites.sync();
    expect([sites.rejected()[0]?.code, sites.statusOf('b')]).toEqual(['sync/too-large', 'synced']);
    await expectPhoto(sites.rejected()[0]?.record);
    await sites.discard(sites.rejected()[0]!);
    expect((await dump(device.database)).files).toEqual([]);
  });
});

describe('a rescue file', () => {
  async function exported() {
    const server = await startServer();
    const sites = createDevice(server).tab().open();
    await sites.put({ id: 'bad', name: '' });
    await sites.sync();
    await sites.put({ id: 'a', name: 'A', count: 0, visited: new Date(9), photo: photo() });
    await sites.update('a', { count: 1 });
    return { server, sites, file: await sites.exportUnsent() };
  }

  it('carries everything unsent to another device, and nothing is applied twice', async () => {
    const { server, sites, file } = await exported();
    const spare = createDevice(server).tab().open();
    expect([await spare.importUnsent(file), await spare.importUnsent(`\ufeff${await file.text()}`)]).toEqual([3, 0]);
    await spare.sync();
    const office = server.collection('team', 'sites');
    await expectPhoto(await office.get('a'));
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
});
