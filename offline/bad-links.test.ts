// Attachments over real sockets, through links and proxies that misbehave.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { NGINX, startNginx } from '../testing/nginx.js';
import { listen } from '../testing/page-server.js';
import { startRelay } from '../testing/relay.js';
import { createDevice, eventually, startServer } from './testing/harness';
import { digestOf, photoOf } from './testing/photos';

const MB = 1_000_000;

async function closing<T extends { close(): unknown }>(started: Promise<T>): Promise<T> {
  const thing = await started;
  onTestFinished(async () => void (await thing.close()));
  return thing;
}

async function serve(serverOptions?: object) {
  const server = await startServer();
  const { url } = await closing(listen(server.fetch, 0, serverOptions));
  return { url, office: server.collection('team', 'sites') };
}

/** A device that syncs in the background through `url`. Each call of `open` is a page load. */
function deviceAt(url: string, user = 'ann') {
  const device = createDevice({ fetch: (request) => fetch(request) }, user);
  return () => {
    const { open, close } = device.tab();
    return { sites: open('sites', { sync: { url: `${url}/sync`, auto: true, interval: 200 } }), close };
  };
}

describe('on a link that drops after each megabyte', () => {
  it('a note goes ahead of a photo, pulls go on, and the photo is sent about once', async () => {
    const { url, office } = await serve();
    const relay = await closing(startRelay(url, { dropsAfter: MB, bytesPerSecond: 2 * MB }));
    const { sites } = deviceAt(relay.url)();
    const photo = photoOf(5 * MB);
    await sites.put({ id: 'a', name: 'A', photo });
    await eventually(() => expect(sites.transfers()[0]?.loaded).toBeGreaterThan(0));
    // From here no piece gets through, however long the rest takes.
    relay.dropsAfter = 12_000;
    await sites.put({ id: 'note', name: 'Note' });
    await office.put({ id: 'news', name: 'News' });
    await eventually(() => expect([sites.statusOf('note'), sites.statusOf('news')]).toEqual(['synced', 'synced']));
    expect(sites.queued()).toMatchObject([{ key: 'a', waits: { code: 'offline/uploading' } }]);
    // Between two tries, none is under way.
    const upload = { direction: 'upload', key: 'a', name: 'photo.jpg', size: 5 * MB };
    await eventually(() => expect(sites.transfers()).toMatchObject([upload]));

    Object.assign(relay, { dropsAfter: MB, bytesPerSecond: Infinity, drops: 0 });
    await eventually(() => expect([sites.statusOf('a'), sites.transfers()]).toEqual(['synced', []]));
    expect(await digestOf((await office.get('a')).photo)).toBe(await digestOf(photo));
    expect(relay.drops).toBeGreaterThanOrEqual(3);
    expect(relay.up).toBeLessThan(8 * MB);
  });

  it('records that fill more than that arrive in smaller pages', async () => {
    const { url, office } = await serve();
    await office.putMany(Array.from({ length: 1200 }, (_, at) => ({ id: `n${at}`, name: 'x'.repeat(2000) })));
    const relay = await closing(startRelay(url, { dropsAfter: MB }));
    const { sites } = deviceAt(relay.url)();
    await eventually(() => expect(sites.items()).toHaveLength(1200));
    expect(relay.drops).toBeGreaterThanOrEqual(2);
    expect(relay.down).toBeLessThan(5 * MB);
  });

  it('a photo comes down about once, and only its record waits', async () => {
    const { url, office } = await serve();
    const photo = photoOf(5 * MB);
    await office.put({ id: 'a', name: 'A', photo });
    await office.put({ id: 'b', name: 'B' });
    const relay = await closing(startRelay(url, { dropsAfter: MB, bytesPerSecond: 100_000 }));
    const { sites } = deviceAt(relay.url)();
    await eventually(() => expect(sites.transfers()[0]?.loaded).toBeGreaterThan(0));
    expect(sites.items()).toEqual([{ id: 'b', name: 'B' }]);
    relay.bytesPerSecond = Infinity;
    await eventually(() => expect(sites.get('a')).toBeDefined());
    expect(await digestOf(sites.get('a')?.photo)).toBe(await digestOf(photo));
    expect(relay.drops).toBeGreaterThanOrEqual(5);
    expect(relay.down).toBeLessThan(6.5 * MB);
  });
});

it.each(['up', 'down'] as const)('after a reload, a photo on its way %s goes on from where it was', async (way) => {
  const { url, office } = await serve();
  const relay = await closing(startRelay(url, { bytesPerSecond: 2 * MB }));
  const load = deviceAt(relay.url);
  const [first, record] = [load(), { id: 'a', name: 'A', photo: photoOf(8 * MB) }];
  await (way === 'up' ? first.sites : office).put(record);
  await eventually(() => expect(first.sites.transfers()[0]?.loaded).toBeGreaterThan(3.5 * MB));
  first.close();
  relay.bytesPerSecond = Infinity;
  const { sites } = load();
  await sites.sync();
  for (const photo of [sites.get('a')?.photo, (await office.get('a')).photo])
    expect(await digestOf(photo)).toBe(await digestOf(record.photo));
  expect(relay[way]).toBeLessThan(10 * MB);
});

it("a photo arrives on a link too slow for it to fit the server's time for one request", async () => {
  const { url, office } = await serve({ requestTimeout: 1000, headersTimeout: 1000, connectionsCheckingInterval: 50 });
  const relay = await closing(startRelay(url, { bytesPerSecond: 200_000 }));
  const { sites } = deviceAt(relay.url)();
  const photo = photoOf(700_000);
  await sites.put({ id: 'a', name: 'A', photo });
  await eventually(() => expect(sites.statusOf('a')).toBe('synced'));
  expect(await digestOf((await office.get('a')).photo)).toBe(await digestOf(photo));
});

describe('behind a proxy that ends downloads without an error', () => {
  /** It drops the length, as one that sends chunks does, and passes on what `damage` makes of each file's bytes. */
  async function startProxy(target: string) {
    const proxy = { url: '', damage: (bytes: Buffer) => bytes };
    const server = createServer(async (request, response) => {
      const body = request.method === 'POST' ? Buffer.concat(await request.toArray()) : undefined;
      const reply = await fetch(target + request.url, {
        method: request.method,
        headers: request.headers as any,
        body,
      });
      const bytes = Buffer.from(await reply.arrayBuffer());
      response.writeHead(reply.status, [...reply.headers].filter(([name]) => name !== 'content-length').flat());
      response.end(request.url!.includes('/files/') ? proxy.damage(bytes) : bytes);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close().closeAllConnections());
    proxy.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/sync`;
    return proxy;
  }

  it.each([
    ['nothing', 200_000, () => Buffer.alloc(0)],
    ['nothing of a small file', 2000, () => Buffer.alloc(0)],
    ['a changed byte', 200_000, (bytes: Buffer) => bytes.fill(bytes[9]! ^ 1, 9, 10)],
    ['a changed byte of a small file', 2000, (bytes: Buffer) => bytes.fill(bytes[9]! ^ 1, 9, 10)],
  ])('a photo of which it passes %s is not kept, and is fetched again', async (_, size, damage) => {
    const { url, office } = await serve();
    const photo = photoOf(size);
    await office.putMany([
      { id: 'a', name: 'A', photo },
      { id: 'b', name: 'B' },
    ]);
    const proxy = Object.assign(await startProxy(url), { damage });
    const sites = createDevice({ fetch })
      .tab()
      .open('sites', { sync: { url: proxy.url } });
    await expect(sites.sync()).rejects.toMatchObject({ code: 'offline/damaged-file' });
    expect(sites.items().map(({ id }) => id)).toEqual(['b']);
    proxy.damage = (bytes) => bytes;
    await sites.sync();
    expect(await digestOf(sites.get('a')?.photo)).toBe(await digestOf(photo));
  });

  it('the rest of a photo that it cuts short is fetched', async () => {
    const { url, office } = await serve();
    const photo = photoOf(300_000);
    await office.put({ id: 'a', name: 'A', photo });
    const proxy = Object.assign(await startProxy(url), { damage: (bytes: Buffer) => bytes.subarray(0, 50_000) });
    const sites = createDevice({ fetch })
      .tab()
      .open('sites', { sync: { url: proxy.url } });
    await sites.sync();
    expect(await digestOf(sites.get('a')?.photo)).toBe(await digestOf(photo));
  });
});

describe.skipIf(!NGINX)('behind nginx', () => {
  it.each([
    ['its defaults', ''],
    ['a limit of 32 kB', 'client_max_body_size 32k;'],
    ['compression of every type', 'gzip on; gzip_types *; gzip_proxied any; gzip_min_length 1;'],
  ])('with %s, photos of 3 MB and 60 kB, and 2 MB of edits reach another device', async (_, directives) => {
    const nginx = await closing(startNginx((await serve()).url, directives));
    const [ann, bo] = ['ann', 'bo'].map((user) => deviceAt(nginx.url, user)().sites);
    const photo = photoOf(3 * MB);
    await ann!.put({ id: 'b', name: 'B', photo: photoOf(60_000) });
    await ann!.sync();
    await ann!.put({ id: 'a', name: 'A', photo });
    await ann!.putMany(Array.from({ length: 100 }, (_, at) => ({ id: `n${at}`, name: '道'.repeat(7000) })));
    await ann!.sync();
    await bo!.sync();
    expect([ann!.rejected(), bo!.items().length]).toEqual([[], 102]);
    expect(await digestOf(bo!.get('a')?.photo)).toBe(await digestOf(photo));
  });
});
