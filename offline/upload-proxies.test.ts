// Uploads through proxies that turn some requests away.
import { expect, it } from 'vitest';
import { createDevice, offline, startServer } from './testing/harness';
import { digestOf, photoOf } from './testing/photos';

type Proxy = (request: Request, bytes: number) => Promise<Response> | false;
const answer = async (status: number) => new Response(null, { status });

/** A device with a photo to send. `proxy` may answer a request for it in the server's place. */
async function start(size: number, proxy: Proxy) {
  const server = await startServer();
  const device = createDevice(server);
  const link = { proxy, methods: [] as string[] };
  device.link = async (request, forward) => {
    if (!request.url.includes('/files/')) return forward(request);
    link.methods.push(request.method);
    return link.proxy(request, (await request.clone().arrayBuffer()).byteLength) || forward(request);
  };
  const sites = device.tab().open();
  await sites.put({ id: 'a', name: 'A', photo: photoOf(size) });
  async function expectArrival() {
    await sites.sync();
    expect(sites.rejected()).toEqual([]);
    const { photo } = await server.collection('team', 'sites').get('a');
    expect(await digestOf(photo)).toBe(await digestOf(photoOf(size)));
  }
  return { sites, link, expectArrival };
}

it('after one 403 to a piece, a photo goes on in pieces', async () => {
  let pieces = 0;
  const { link, expectArrival } = await start(300_000, (_, bytes) =>
    bytes > 200_000 ? answer(413) : bytes > 0 && ++pieces === 2 && answer(403),
  );
  await expectArrival();
  expect(link.methods).not.toContain('PUT');
});

it.each([300_000, 60_000])("while pieces are turned away, a proxy's 413 to all %i bytes is not final", async (size) => {
  const limit: Proxy = (_, bytes) => bytes > 40_000 && answer(413);
  const { sites, link, expectArrival } = await start(size, (request, bytes) => limit(request, bytes) || answer(403));
  await expect(sites.sync()).rejects.toMatchObject({ code: 'offline/http', status: 403 });
  expect([sites.statusOf('a'), sites.rejected()]).toEqual(['pending', []]);
  link.proxy = limit;
  await expectArrival();
});

it('a photo goes whole through a proxy that takes nothing but PUT', async () => {
  const { expectArrival } = await start(100_000, ({ method }) => method !== 'PUT' && answer(405));
  await expectArrival();
});

// From another origin, a proxy's refusal has no CORS headers, and looks like a broken link.
it.each<[string, Proxy]>([
  ['PATCH', ({ method }) => method === 'PATCH' && offline()],
  ['all but POST', ({ method }) => method !== 'POST' && offline()],
  ['PATCH and more than 20 kB', ({ method }, bytes) => (method === 'PATCH' || bytes > 20_000) && offline()],
  ['POST and more than 20 kB', ({ method }, bytes) => (method === 'POST' || bytes > 20_000) && offline()],
])('a photo arrives through a proxy that gives no answer to %s', async (_, proxy) => {
  const { expectArrival } = await start(100_000, proxy);
  await expectArrival();
});

it.each([0, 2000, 60_000])('a file of %i bytes arrives through a proxy that takes only POST', async (size) => {
  const told = await start(size, ({ method }) => method !== 'POST' && answer(405));
  await told.expectArrival();
  const untold = await start(size, ({ method }) => method !== 'POST' && offline());
  for (const _ of [1, 2]) await untold.sites.sync().catch(() => {});
  await untold.expectArrival();
});

it('after a break, a photo arrives through a proxy that drops X-HTTP-Method-Override', async () => {
  let requests = 0;
  const { expectArrival } = await start(100_000, ({ headers }) => {
    headers.delete('x-http-method-override');
    return ++requests === 1 && offline();
  });
  await expectArrival();
});
