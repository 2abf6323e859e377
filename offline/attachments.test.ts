import { describe, expect, it, onTestFinished, vi } from 'vitest';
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

  it('that is too large is kept with its rejected edit, and deleted 30 days after that is discarded', async () => {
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
    await expectPhoto(sites.discarded()[0]?.record);
    const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 31 * 86_400_000);
    onTestFinished(() => clock.mockRestore());
    const later = device.tab().open();
    await later.ready;
    expect(later.discarded()).toEqual([]);
    await vi.waitFor(async () => expect((await dump(device.database)).files).toEqual([]));
  });
});

it('says that the session has ended when an upload is the first to meet that', async () => {
  const device = createDevice(await startServer());
  const sites = device.tab().open();
  await sites.put({ id: 'a', name: 'A', photo: new Blob([new Uint8Array(100_000)]) });
  device.link = async (request, forward) => {
    if (request.method !== 'HEAD') return forward(request);
    request.headers.delete('x-user');
    return new Response(null, await forward(request));
  };
  await expect(sites.sync()).rejects.toMatchObject({ code: 'sync/unauthenticated' });
});
