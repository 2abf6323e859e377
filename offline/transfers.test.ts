// How the attachments share the link with each other.
import { expect, it, onTestFinished, vi } from 'vitest';
import * as z from 'zod';
import { AUTO, createDevice, eventually, startServer } from './testing/harness';
import { digestOf, photoOf } from './testing/photos';

const PATIENT = { sync: { ...AUTO.sync, timeout: 600_000 } };
const large = (id: string) => ({ id, name: id, photo: photoOf(1_000_000, id) });

/** A device whose requests for pieces hang while `link.stalls`. */
async function start() {
  const server = await startServer();
  const device = createDevice(server);
  const link = { stalls: true, hanging: new Set<Request>() };
  device.link = (request, forward) => {
    if (request.method !== 'PATCH' || !link.stalls) return forward(request);
    link.hanging.add(request);
    request.signal.addEventListener('abort', () => link.hanging.delete(request));
    return new Promise(() => {});
  };
  return { office: server.collection('team', 'sites'), device, link };
}

it('a small photo goes ahead of large ones that are under way, which then go on', async () => {
  const { office, device, link } = await start();
  const sites = device.tab().open('sites', PATIENT);
  await sites.putMany(['a', 'b'].map(large));
  await eventually(() => expect(link.hanging.size).toBe(2));
  link.stalls = false;
  await sites.put({ id: 'small', name: 'Small', photo: photoOf(20_000) });
  await eventually(() => expect(sites.pending()).toBe(1));
  const arrived = (await office.list()).find(({ id }) => id !== 'small');
  expect(await digestOf(arrived.photo)).toBe(await digestOf(large(arrived.id).photo));
});

it('uploads begin anew when the browser has another network', async () => {
  const events = new EventTarget();
  for (const name of ['addEventListener', 'removeEventListener'] as const)
    vi.stubGlobal(name, events[name].bind(events));
  onTestFinished(() => void vi.unstubAllGlobals());
  const { device, link } = await start();
  const sites = device.tab().open('sites', PATIENT);
  await sites.put(large('a'));
  await eventually(() => expect(link.hanging.size).toBe(1));
  link.stalls = false;
  events.dispatchEvent(new Event('online'));
  await eventually(() => expect([sites.statusOf('a'), link.hanging.size]).toEqual(['synced', 0]));
});

it("the files of all a tab's databases take three connections", async () => {
  const { device, link } = await start();
  const tab = device.tab();
  const stores = ['x', 'y', 'z'].map((database) => tab.open('sites', { ...PATIENT, database }));
  for (const [at, store] of stores.entries()) await store.putMany([`a${at}`, `b${at}`].map(large));
  for (const store of stores) {
    await eventually(() => expect(store.transfers().map(({ state }) => state)).toEqual(['active', 'active']));
    await store.verdict(store.put({ id: 'note', name: 'Note' }));
  }
  await eventually(() => expect(link.hanging.size).toBe(3));
});

it('a Retry-After for one file holds for those that follow', async () => {
  const { device } = await start();
  let requests = 0;
  device.link = async (request, forward) => {
    if (!request.url.includes('/files/')) return forward(request);
    requests++;
    return new Response('', { status: 429, headers: { 'retry-after': '600' } });
  };
  const sites = device.tab().open('sites', AUTO);
  for (const [at, id] of ['a', 'b', 'c'].entries()) {
    await sites.put(large(id));
    await eventually(() => expect(sites.transfers().filter(({ state }) => state === 'failed')).toHaveLength(at + 1));
  }
  expect(requests).toBe(1);
});

it('a record with many files takes a round to announce them and one to go', async () => {
  const schema = z.object({ id: z.string(), photos: z.array(z.file()) });
  const device = createDevice(await startServer({ collections: { sites: { schema } } }));
  let pulls = 0;
  device.link = (request, forward) => {
    if (request.url.endsWith('/pull')) pulls++;
    return forward(request);
  };
  const sites = device.tab().open<any>();
  await sites.put({ id: 'a', photos: Array.from({ length: 40 }, (_, at) => photoOf(100, `${at}.jpg`)) });
  await sites.sync();
  expect([sites.statusOf('a'), pulls]).toEqual(['synced', 2]);
});
