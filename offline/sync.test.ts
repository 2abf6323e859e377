import { transact } from 'haversack/offline';
import { describe, expect, it, vi } from 'vitest';
import * as z from 'zod';
import { createDevice, newDatabase, offline, Site, startServer } from './testing/harness';

async function setUp(options = {}) {
  const server = await startServer(options);
  const device = createDevice(server);
  return { server, device, sites: device.tab().open(), office: server.collection('team', 'sites') };
}
const isTo = (request: Request, path: string) => request.url.endsWith(`/${path}`);
const many = (count: number) => Array.from({ length: count }, (_, at) => ({ id: `s${at}`, name: `Site ${at}` }));

it('takes edits to the server and on to other devices, with dates and nested values', async () => {
  const { server, sites, office } = await setUp();
  const site = { id: 'a', name: 'A\u0000\ud800', visited: new Date(1e12), address: { zip: '01234' } };
  void sites.put(site);
  await sites.sync();
  expect([sites.pending(), sites.statusOf('a'), sites.statusOf('z'), await office.list()]).toEqual([
    0,
    'synced',
    undefined,
    [site],
  ]);
  const other = createDevice(server, 'bo').tab().open();
  await other.sync();
  expect(other.items()).toEqual([site]);
  await other.remove('a');
  await other.sync();
  await sites.sync();
  expect(sites.items()).toEqual([]);
});

it.each(['push', 'pull'])('keeps a write made during a %s', async (path) => {
  const { device, sites, office } = await setUp();
  await sites.put({ id: 'a', name: 'A' });
  device.link = async (request, forward) => {
    const response = await forward(request);
    if (isTo(request, path)) await sites.update('a', { name: 'typed meanwhile' });
    return response;
  };
  await sites.sync();
  expect([sites.get('a')?.name, sites.pending()]).toEqual(['typed meanwhile', 1]);
  await sites.sync();
  expect([await office.get('a'), sites.conflicts()]).toEqual([{ id: 'a', name: 'typed meanwhile' }, []]);
});

it('has one effect when the server commits and the reply is lost', async () => {
  const { device, sites, office } = await setUp();
  await sites.put({ id: 'a', name: 'A' });
  device.link = (request, forward) => forward(request).then(offline);
  await expect(sites.sync()).rejects.toThrow();
  await office.remove('a');
  device.link = (request, forward) => forward(request);
  await sites.sync();
  expect([await office.list(), sites.items(), sites.pending()]).toEqual([[], [], 0]);
});

it.each<[string, () => Response, string]>([
  ["a captive portal's page", () => new Response('<html>Sign in</html>'), 'offline/bad-reply'],
  ['JSON of another kind', () => Response.json({ ok: true }), 'offline/bad-reply'],
  [
    'an answer to another edit',
    () =>
      Response.json({
        format: 1,
        identity: { user: 'ann', space: 'team' },
        outcomes: [{ id: 'x', results: [{ record: null }] }],
      }),
    'offline/bad-reply',
  ],
  ['a 401', () => new Response(null, { status: 401 }), 'offline/http'],
  ["a proxy's 422", () => new Response(null, { status: 422 }), 'offline/http'],
  ['a 503', () => new Response(null, { status: 503 }), 'offline/http'],
])('takes nothing out of the outbox for %s', async (_name, reply, code) => {
  const { device, sites, office } = await setUp();
  await sites.put({ id: 'a', name: 'A' });
  device.link = async () => reply();
  await expect(sites.sync()).rejects.toMatchObject({ code });
  expect([sites.pending(), sites.rejected()]).toEqual([1, []]);
  device.link = (request, forward) => forward(request);
  await sites.sync();
  expect([await office.list(), sites.error(), sites.online()]).toEqual([[{ id: 'a', name: 'A' }], undefined, true]);
});

describe('a refused edit', () => {
  it('waits with its reason and data, through a reload, while others go on; then it is mended', async () => {
    const { device, sites, office } = await setUp();
    await sites.putMany([
      { id: 'a', name: 'A' },
      { id: 'b', name: '', city: 'typed' },
      { id: 'c', name: 'C' },
    ]);
    await sites.sync();
    expect([await office.list(), sites.pending(), sites.statusOf('b')]).toEqual([
      [
        { id: 'a', name: 'A' },
        { id: 'c', name: 'C' },
      ],
      0,
      'rejected',
    ]);
    const reloaded = device.tab().open();
    await reloaded.ready;
    expect(reloaded.rejected()).toMatchObject([
      {
        key: 'b',
        code: 'sync/invalid',
        reason: expect.stringContaining('name'),
        errors: { name: [expect.any(String)] },
        record: { city: 'typed' },
      },
    ]);
    await reloaded.retry(reloaded.rejected()[0]!, { name: 'B' });
    await reloaded.sync();
    expect([await office.get('b'), reloaded.rejected()]).toEqual([{ id: 'b', name: 'B', city: 'typed' }, []]);
  });

  it('removes only itself from later edits of the record, and can be discarded once', async () => {
    const { sites, office } = await setUp();
    await sites.put({ id: 'a', name: 'A' });
    for (const patch of [{ name: '' }, { city: 'X' }, { name: 'mended' }]) await sites.update('a', patch);
    await sites.sync();
    expect([await office.get('a'), sites.conflicts()]).toEqual([{ id: 'a', name: 'mended', city: 'X' }, []]);
    const [entry, ...others] = sites.rejected();
    await sites.discard(entry!);
    expect([others, sites.rejected(), sites.statusOf('a')]).toEqual([[], [], 'synced']);
    await expect(sites.discard(entry!)).rejects.toMatchObject({ code: 'offline/already-settled' });
  });

  it('that made the record gives way to a later edit that mends it', async () => {
    const { sites, office } = await setUp();
    await sites.put({ id: 'a', name: '', city: 'X' });
    await sites.update('a', { name: 'A' });
    await sites.sync();
    expect([await office.list(), sites.conflicts()]).toEqual([[{ id: 'a', name: 'A', city: 'X' }], []]);
  });
});

it('applies a transaction whole or not at all on the server, and retries it whole', async () => {
  const server = await startServer({ collections: { sites: { schema: Site }, visits: { schema: Site } } });
  const tab = createDevice(server).tab();
  const [sites, visits] = [tab.open(), tab.open('visits')];
  await sites.put({ id: 'a', name: 'A', count: 0 });
  await sites.sync();
  await server.collection('team', 'sites').update('a', { count: 5 });
  await transact(() => [visits.put({ id: 'v', name: 'V' }), sites.update('a', { count: 1 })]);
  await sites.sync();
  expect([await server.collection('team', 'visits').list(), visits.items()]).toEqual([[], []]);
  expect(visits.rejected()).toMatchObject([{ code: 'sync/conflict', edits: [{ key: 'v' }, { key: 'a' }] }]);
  await sites.retry(sites.rejected()[0]!, { count: 6 });
  await sites.sync();
  expect([visits.statusOf('v'), (await server.collection('team', 'sites').get('a')).count, visits.rejected()]).toEqual([
    'synced',
    6,
    [],
  ]);
});

it('splits pushes to fit the server, and sets aside only a record that cannot fit', async () => {
  const { sites, office } = await setUp({ limits: { bodyBytes: 8000, recordBytes: 2000 } });
  await sites.putMany([...many(150), { id: 'huge', name: 'x'.repeat(3000) }, { id: 'last', name: 'L' }]);
  await sites.sync();
  expect([(await office.list()).length, sites.rejected()]).toMatchObject([
    151,
    [{ key: 'huge', code: 'sync/too-large' }],
  ]);
});

it('resumes a pull at the page where it broke off, and reports progress', async () => {
  const { device, sites, office } = await setUp({ limits: { pageRecords: 10 } });
  await office.putMany(many(35));
  const progress: unknown[] = [];
  device.link = (request, forward) => (progress.push(sites.progress()) > 2 ? offline() : forward(request));
  await expect(sites.sync()).rejects.toThrow();
  expect(progress.at(-1)).toEqual({ phase: 'pull', done: 20, total: 35 });
  const link = vi.fn((request, forward) => forward(request));
  device.link = link;
  const reloaded = device.tab().open();
  await reloaded.sync();
  expect([reloaded.items().length, link.mock.calls.length, reloaded.progress().phase]).toEqual([35, 2, 'idle']);
});

it('gives a collection first opened later its whole history, and pushes one that is not open', async () => {
  const server = await startServer({ collections: { sites: { schema: Site }, visits: { schema: Site } } });
  await server.collection('team', 'visits').putMany(many(3));
  const device = createDevice(server);
  const sites = device.tab().open();
  await sites.put({ id: 'a', name: 'A' });
  await sites.sync();
  await sites.put({ id: 'b', name: 'B' });
  sites.dispose();
  const visits = device.tab().open('visits');
  await visits.sync();
  expect([visits.items().length, (await server.collection('team', 'sites').list()).length]).toEqual([3, 2]);
});

it("drops a record that leaves the user's view, and sends no deletion", async () => {
  const canRead = (site: Site, { user, view }: any) => site.owner === user || view === 'chief';
  const { device, sites, office } = await setUp({ collections: { sites: { schema: Site, canRead } } });
  await office.put({ id: 'a', name: 'A', owner: 'ann' });
  await sites.sync();
  expect(sites.items()).toHaveLength(1);
  await office.update('a', { owner: 'bo' });
  const link = vi.fn((request, forward) => forward(request));
  device.link = link;
  for (const [view, count] of [
    ['', 0],
    ['chief', 1],
    ['', 0],
  ] as const) {
    device.headers['x-view'] = view;
    await sites.sync();
    expect(sites.items()).toHaveLength(count);
  }
  expect([await office.list(), link.mock.calls.some(([request]) => isTo(request, 'push'))]).toEqual([
    [{ id: 'a', name: 'A', owner: 'bo' }],
    false,
  ]);
});

describe('a resync keeps the outbox', () => {
  it('after the server is restored from a backup and has moved past the cursor again', async () => {
    const database = await newDatabase();
    const first = await startServer({ database });
    await first.collection('team', 'sites').put({ id: 'old', name: 'in the backup' });
    await first.close();
    const backup = await newDatabase(database);
    const { device, sites, office } = await setUp({ database });
    await office.put({ id: 'lost', name: 'after the backup' });
    await sites.sync();
    await sites.put({ id: 'mine', name: 'unsent' });
    const restored = await startServer({ database: backup });
    await restored.collection('team', 'sites').putMany(many(3));
    device.server = restored;
    await sites.sync();
    expect(
      sites
        .query()()
        .map(({ id }) => id),
    ).toEqual(['s0', 's1', 's2', 'old', 'mine']);
    expect(await restored.collection('team', 'sites').get('mine')).toBeDefined();
  });

  it('after a prune past the cursor, showing the old records until the last page is in', async () => {
    const { server, device, sites, office } = await setUp({ limits: { pageRecords: 10 } });
    await office.putMany(many(25));
    await sites.sync();
    await office.remove('s24');
    expect(await server.prune({ olderThanMs: 0 })).toMatchObject({ tombstones: 1 });
    let pulls = 0;
    device.link = async (request, forward) => {
      await sites.update('s23', { city: 'typed meanwhile' });
      return ++pulls > 1 ? offline() : forward(request);
    };
    await expect(sites.sync()).rejects.toThrow();
    const reloaded = device.tab().open();
    await reloaded.ready;
    expect([reloaded.items().length, reloaded.pending()]).toEqual([25, 1]);
    device.link = (request, forward) => forward(request);
    await reloaded.sync();
    expect([reloaded.items().length, reloaded.get('s24'), (await office.get('s23')).city]).toEqual([
      24,
      undefined,
      'typed meanwhile',
    ]);
    await vi.waitFor(() => expect(sites.items()).toHaveLength(24));
  });
});

describe('two users on one device', () => {
  it("never see or send each other's data", async () => {
    const { device, office } = await setUp();
    const anns = device.tab().open('sites', { user: 'ann' });
    await anns.put({ id: 'a', name: 'A' });
    device.headers['x-user'] = 'bo';
    const bos = device.tab().open('sites', { user: 'bo' });
    await bos.sync();
    await expect(anns.sync()).rejects.toMatchObject({ code: 'sync/wrong-identity' });
    expect([bos.items(), bos.pending(), anns.pending(), await office.list()]).toEqual([[], 0, 1, []]);
  });

  it.each(['x-user', 'x-space'])('are kept apart by the first sync when the app names neither (%s)', async (header) => {
    const { device, sites } = await setUp();
    await sites.sync();
    await sites.put({ id: 'a', name: 'A' });
    device.headers[header] = 'other';
    await expect(sites.sync()).rejects.toMatchObject({ code: 'sync/wrong-identity' });
    expect([sites.pending(), sites.rejected()]).toEqual([1, []]);
  });
});

it("never conflicts with its own earlier edit, though the server's schema changed that", async () => {
  const schema = Site.extend({ name: z.string().toUpperCase(), count: z.number().default(0) });
  const { sites, office } = await setUp({ collections: { sites: { schema } } });
  await sites.put({ id: 'a', name: 'one' });
  for (const patch of [{ city: 'X' }, { name: 'two' }, { count: 3 }, { name: 'three' }]) await sites.update('a', patch);
  await sites.put({ id: 'b', name: 'gone' });
  await sites.remove('b');
  await sites.sync();
  expect([await office.list(), sites.conflicts(), sites.rejected()]).toEqual([
    [{ id: 'a', name: 'THREE', city: 'X', count: 3 }],
    [],
    [],
  ]);
});

it('lets no part of a refused transaction through by way of a later edit', async () => {
  const { sites, office } = await setUp();
  await transact(() => [sites.put({ id: 'a', name: 'A' }), sites.put({ id: 'b', name: '' })]);
  await sites.update('a', { city: 'later' });
  await sites.sync();
  expect([await office.list(), sites.rejected().map(({ code }) => code)]).toEqual([
    [],
    ['sync/invalid', 'offline/depends-on-rejected'],
  ]);
  await sites.retry(sites.rejected()[0]!, { name: 'B' });
  await sites.retry(sites.rejected()[0]!);
  await sites.sync();
  expect(await office.list()).toEqual([
    { id: 'a', name: 'A', city: 'later' },
    { id: 'b', name: 'B' },
  ]);
});

it('goes on in other spaces while many writes wait for one', async () => {
  let release!: (allowed: boolean) => void;
  const gate = new Promise<boolean>((resolve) => {
    release = resolve;
  });
  const canWrite = vi.fn((_site: Site, { space }: any) => space === 'calm' || gate);
  const server = await startServer({ collections: { sites: { schema: Site, canWrite } } });
  const write = async (space: string, id: string) => {
    const sites = createDevice(server, 'ann', space).tab().open();
    await sites.put({ id, name: 'A' });
    await sites.sync();
  };
  const waiting = Array.from({ length: 15 }, (_, at) => write('busy', `s${at}`));
  await vi.waitUntil(() => canWrite.mock.calls.length > 0, 20_000);
  await write('calm', 'a');
  release(true);
  await Promise.all(waiting);
  expect(await server.collection('busy', 'sites').list()).toHaveLength(15);
});
