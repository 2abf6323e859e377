// An edit that cannot go holds up only itself and those that depend on it.
import { setTimeout as sleep } from 'node:timers/promises';
import { transact } from 'haversack/offline';
import { describe, expect, it, vi } from 'vitest';
import * as z from 'zod';
import { AUTO, createDevice, eventually, newDatabase, offline, Site, startServer } from './testing/harness';
import { digestOf, photoOf } from './testing/photos';
import { connect, startApi } from './testing/rest-api';

const site = (id: string, fields = {}) => ({ id, name: id, ...fields });
const idsOf = (records: { id: unknown }[]) => records.map(({ id }) => id).sort();
const waitsOf = (store: any) => store.queued().map(({ key, waits }: any) => [key, waits?.code]);

const OBSTACLES = {
  'a hook that throws': undefined,
  "a firewall's 403": async () => new Response('<h1>Blocked</h1>', { status: 403 }),
  "a firewall's 406": async () => new Response('', { status: 406 }),
  "a firewall's page with status 200": async () => new Response('<h1>Request rejected</h1>'),
  'a firewall that cuts the request off': offline,
};

describe.each(Object.entries(OBSTACLES))('with %s on one record', (_, answer) => {
  async function start() {
    const state = { isStuck: true, requests: 0 };
    const canWrite = ({ city }: Site) => {
      if (!answer && state.isStuck && city === 'DROP TABLE') throw new Error('A bug');
      return true;
    };
    const server = await startServer({ collections: { sites: { schema: Site, canWrite } }, onError() {} });
    const device = createDevice(server);
    device.link = async (request, forward) => {
      state.requests++;
      const isSuspect = answer && state.isStuck && (await request.clone().text()).includes('DROP TABLE');
      return isSuspect ? answer() : forward(request);
    };
    const sites = device.tab().open();
    const office = server.collection('team', 'sites');
    await office.put(site('news'));
    /** A request with no answer may be the link's fault, so it takes a second sync to tell. */
    const sync = async () => {
      if (answer === offline) await sites.sync().catch(() => {});
      await sites.sync();
    };
    return { state, device, sites, office, sync };
  }

  it('the rest are sent and pulled, and that edit is named and goes later', async () => {
    const { state, sites, office, sync } = await start();
    for (const record of [site('a'), site('bad', { city: 'DROP TABLE' }), site('c')]) await sites.put(record);
    await sites.update('bad', { count: 1 });
    await sites.put(site('child', { owner: 'bad' }));
    await expect(sync()).rejects.toThrow('"bad" in "sites"');
    expect([idsOf(await office.list()), sites.statusOf('news'), sites.online()]).toEqual([
      ['a', 'c', 'news'],
      'synced',
      true,
    ]);
    expect(waitsOf(sites)).toEqual([
      ['bad', 'offline/blocked'],
      ['bad', 'offline/depends-on-waiting'],
      ['child', 'offline/depends-on-waiting'],
    ]);

    state.isStuck = false;
    await sites.sync();
    expect([await office.get('bad'), sites.statusOf('child'), sites.error()]).toEqual([
      site('bad', { city: 'DROP TABLE', count: 1 }),
      'synced',
      undefined,
    ]);
  });

  it('it can be cancelled, which frees the later edits of its record', async () => {
    const { sites, office, sync } = await start();
    await sites.sync();
    await sites.update('news', { city: 'DROP TABLE' });
    await sites.update('news', { count: 1 });
    await expect(sync()).rejects.toThrow('"news"');
    await sites.cancel(sites.queued()[0]!);
    await sites.sync();
    expect([await office.get('news'), sites.error()]).toEqual([site('news', { count: 1 }), undefined]);
    expect(sites.discarded()).toMatchObject([{ reason: 'cancelled', record: { city: 'DROP TABLE' } }]);
  });

  it('it is found among 1,000 with few requests', async () => {
    const { state, sites, office, sync } = await start();
    await sites.putMany(
      Array.from({ length: 1000 }, (_, at) => site(`s${at}`, at === 421 ? { city: 'DROP TABLE' } : {})),
    );
    await expect(sync()).rejects.toThrow('"s421"');
    expect([(await office.list()).length, waitsOf(sites)]).toEqual([1000, [['s421', 'offline/blocked']]]);
    expect(state.requests).toBeLessThan(80);
  });

  it('it goes once it is corrected, and not at all once its record is deleted', async () => {
    const { sites, office } = await start();
    await sites.sync();
    await sites.update('news', { city: 'DROP TABLE', count: 1 });
    await sites.putMany(['new', 'gone'].map((id) => site(id, { city: 'DROP TABLE' })));
    // An edit with no answer may have arrived, so it takes more to be sure.
    for (let tries = answer === offline ? 5 : 1; tries > 0; tries--) await expect(sites.sync()).rejects.toThrow();
    for (const key of ['news', 'new']) await sites.update(key, { city: 'Oslo' });
    await sites.remove('gone');
    await sites.sync();
    expect(await office.list()).toEqual([site('new', { city: 'Oslo' }), site('news', { city: 'Oslo', count: 1 })]);
    expect([sites.pending(), sites.rejected(), sites.conflicts()]).toEqual([0, [], []]);
  });

  it('a transaction waits whole', async () => {
    const { sites, office, sync } = await start();
    await transact(() => {
      void sites.put(site('a'));
      void sites.put(site('bad', { city: 'DROP TABLE' }));
    });
    await sites.put(site('c'));
    await expect(sync()).rejects.toThrow('transaction');
    expect(idsOf(await office.list())).toEqual(['c', 'news']);
  });

  it('a transaction that is corrected, and then refused, is listed whole', async () => {
    const { sites, office } = await start();
    await sites.put(site('a'));
    await sites.sync();
    await transact(() => {
      void sites.update('a', { name: '', count: 1 });
      void sites.update('news', { city: 'DROP TABLE' });
    });
    for (let tries = answer === offline ? 5 : 1; tries > 0; tries--) await sites.sync().catch(() => {});
    await sites.update('news', { city: 'Oslo' });
    await sites.sync();
    expect([await office.list(), sites.rejected()]).toMatchObject([
      [site('a'), site('news')],
      [{ edits: [{ after: { count: 1 } }, { after: expect.objectContaining({ city: expect.any(String) }) }] }],
    ]);
    expect((await office.get('a')).count).toBeUndefined();
  });

  it('it is tried again in the background, and every tab says why it waits', async () => {
    const { state, device, office } = await start();
    const tabs = [device.tab().open('sites', AUTO), device.tab().open('sites', AUTO)];
    await tabs[1]!.putMany([site('bad', { city: 'DROP TABLE' }), site('c')]);
    for (const tab of tabs) await eventually(() => expect(waitsOf(tab)).toEqual([['bad', 'offline/blocked']]));
    state.isStuck = false;
    await eventually(async () => expect(idsOf(await office.list())).toEqual(['bad', 'c', 'news']));
  });
});

describe('a push that gets no answer, long before its timeout,', () => {
  async function start(hold: (forward: () => Promise<Response>) => Promise<Response>) {
    const device = createDevice(await startServer());
    device.link = async (request, forward) =>
      (await request.clone().text()).includes('DROP TABLE') ? hold(() => forward(request)) : forward(request);
    const sites = device.tab().open('sites', { sync: { ...AUTO.sync, timeout: 600_000 } });
    await sites.putMany([site('bad', { city: 'DROP TABLE' }), site('b')]);
    return sites;
  }

  it('lets the others pass', async () => {
    const sites = await start(() => new Promise(() => {}));
    await eventually(() => expect(waitsOf(sites)).toEqual([['bad', 'offline/blocked']]));
  });

  it('gets through if it is only slow', async () => {
    const sites = await start((forward) => sleep(5500).then(forward));
    await eventually(() => expect(sites.pending()).toBe(0));
  });
});

it.each([401, 403, 500, 503])('a server that answers %i to everything has no edit blamed', async (status) => {
  const link = vi.fn(async () => new Response('', { status }));
  const sites = createDevice({ fetch: link }).tab().open();
  await sites.putMany(Array.from({ length: 50 }, (_, at) => site(`s${at}`)));
  await expect(sites.sync()).rejects.toMatchObject({ status });
  expect(sites.queued().filter(({ waits }) => waits)).toEqual([]);
  expect(link.mock.calls.length).toBeLessThanOrEqual(3);
});

it('a collection whose pull fails holds up no other', async () => {
  const canRead = () => Promise.reject(new Error('A bug'));
  const server = await startServer({
    collections: { sites: { schema: Site }, visits: { schema: Site, canRead } },
    onError() {},
  });
  await server.collection('team', 'sites').put(site('a'));
  // More than a pull goes on past.
  await server.collection('team', 'visits').putMany(Array.from({ length: 21 }, (_, at) => site(`v${at}`)));
  const tab = createDevice(server).tab();
  const [visits, sites] = [tab.open('visits'), tab.open()];
  await visits.ready;
  await expect(sites.sync()).rejects.toMatchObject({ code: 'sync/server-error' });
  expect(sites.items()).toEqual([site('a')]);
});

it('an edit for an old version of a store that is not open waits alone, until that store opens', async () => {
  const Visit = z.object({ id: z.string(), title: z.string() });
  const server = await startServer({ collections: { sites: { schema: Site }, visits: { schema: Visit, version: 2 } } });
  const device = createDevice(server);
  const old = device.tab();
  await old.open('visits').put(site('v'));
  old.close();
  const tab = device.tab();
  const sites = tab.open();
  await sites.put(site('a'));
  await server.collection('team', 'sites').put(site('news'));
  await expect(sites.sync()).rejects.toMatchObject({ code: 'sync/version' });
  expect([sites.statusOf('a'), sites.statusOf('news')]).toEqual(['synced', 'synced']);
  await tab.open('visits', { version: 2, migrate: ({ id, name }) => ({ id, title: name }) }).sync();
  expect(await server.collection('team', 'visits').list()).toEqual([{ id: 'v', title: 'v' }]);
});

describe('a collection that the server does not know yet', () => {
  async function start() {
    const database = await newDatabase();
    const before = await startServer({ database });
    const after = await startServer({ database, collections: { sites: { schema: Site }, visits: { schema: Site } } });
    const device = createDevice(before);
    const tab = device.tab();
    return { before, after, device, sites: tab.open(), visits: tab.open('visits') };
  }

  it('waits for the deploy, while the others sync', async () => {
    const { after, device, sites, visits } = await start();
    await visits.putMany([site('v'), site('w')]);
    await sites.put(site('a'));
    await expect(sites.sync()).rejects.toMatchObject({ code: 'sync/unknown-collection' });
    expect([sites.statusOf('a'), visits.rejected(), waitsOf(visits)]).toEqual([
      'synced',
      [],
      ['v', 'w'].map((key) => [key, 'sync/unknown-collection']),
    ]);
    device.server = after;
    await sites.sync();
    expect(idsOf(await after.collection('team', 'visits').list())).toEqual(['v', 'w']);
  });

  it('keeps a record whose resend meets a server without it', async () => {
    const { before, after, device, visits } = await start();
    await visits.put(site('v'));
    device.link = (request) => after.fetch(request).then(offline);
    await expect(visits.sync()).rejects.toMatchObject({ code: 'offline/network' });
    device.link = (request) => before.fetch(request);
    await expect(visits.sync()).rejects.toMatchObject({ code: 'sync/unknown-collection' });
    expect([visits.items(), visits.statusOf('v')]).toEqual([[site('v')], 'pending']);
  });
});

it('over REST, a record that gets a 500 holds up no other', async () => {
  const api = await startApi({ sites: [site('news')] });
  api.before = (request, response, next) => (request.body?.id === 'bad' ? response.sendStatus(500) : next());
  const { sites } = connect(api.url);
  await sites.putMany([site('a'), site('bad'), site('c')]);
  await expect(sites.sync()).rejects.toThrow('"bad"');
  expect([idsOf(api.rows() as any), sites.statusOf('news')]).toEqual([['a', 'c', 'news'], 'synced']);
  api.before = (_request, _response, next) => next();
  await sites.sync();
  expect(idsOf(api.rows() as any)).toEqual(['a', 'bad', 'c', 'news']);
});

describe.each([
  ['before it was announced', false],
  ['after its upload has failed', true],
])('a photo that is not sent yet is dropped, %s,', (_, hasTried) => {
  async function start() {
    const server = await startServer();
    const office = server.collection('team', 'sites');
    await office.put(site('old'));
    const device = createDevice(server);
    const sites = device.tab().open();
    await sites.sync();
    await sites.put(site('new', { photo: photoOf(500_000) }));
    await sites.update('old', { city: 'Oslo', photo: photoOf(500_000) });
    device.link = (request, forward) => (request.url.includes('/files/') ? offline() : forward(request));
    if (hasTried) await expect(sites.sync()).rejects.toMatchObject({ code: 'offline/network' });
    const link = { bytes: 0 };
    device.link = async (request, forward) => {
      if (request.url.includes('/files/')) link.bytes += (await request.clone().arrayBuffer()).byteLength;
      return forward(request);
    };
    return { office, sites, link };
  }

  it('when it is replaced', async () => {
    const { office, sites, link } = await start();
    const better = (key: string) => photoOf(1000, `${key}.jpg`);
    for (const key of ['new', 'old']) await sites.update(key, { count: 1 });
    for (const key of ['new', 'old']) await sites.update(key, { photo: better(key) });
    await sites.sync();
    expect([link.bytes, sites.pending()]).toEqual([2000, 0]);
    expect(await office.get('old')).toMatchObject({ city: 'Oslo', count: 1 });
    for (const key of ['new', 'old'])
      expect(await digestOf((await office.get(key)).photo)).toBe(await digestOf(better(key)));
  });

  it('when its record is deleted', async () => {
    const { office, sites, link } = await start();
    for (const key of ['new', 'old']) await sites.remove(key);
    await sites.sync();
    expect([link.bytes, await office.list(), sites.pending(), sites.conflicts()]).toEqual([0, [], 0, []]);
  });

  it('when its edit is cancelled', async () => {
    const { sites, link } = await start();
    for (const entry of sites.queued()) await sites.cancel(entry);
    await sites.sync();
    expect([link.bytes, sites.transfers(), sites.items()]).toEqual([0, [], [site('old')]]);
  });
});

describe("the server's own code", () => {
  const never = () => new Promise<never>(() => {});

  it.each([
    ['canWrite', { schema: Site, canWrite: ({ id }: Site) => id !== 'bad' || never() }],
    ['The schema', { schema: Site.refine(async ({ id }) => id !== 'bad' || never()) }],
  ])('holds up only one edit where %s never answers on it', async (hook, sites) => {
    const onError = vi.fn();
    const server = await startServer({ collections: { sites }, limits: { hookMs: 300 }, onError });
    const store = createDevice(server).tab().open();
    for (const id of ['a', 'bad', 'c']) await store.put(site(id));
    await expect(store.sync()).rejects.toThrow('"bad" in "sites"');
    expect([idsOf(await server.collection('team', 'sites').list()), waitsOf(store)]).toEqual([
      ['a', 'c'],
      [['bad', 'offline/blocked']],
    ]);
    expect(onError.mock.calls[0]?.[0].message).toContain(`${hook} of "sites" has not answered`);
  });

  it('holds up only one record where canRead throws on it, and that one comes once it is mended', async () => {
    let isBroken = true;
    const canRead = ({ id }: Site) => {
      if (isBroken && id.startsWith('bad')) throw new Error('A bug');
      return true;
    };
    const onError = vi.fn();
    const server = await startServer({
      collections: { sites: { schema: Site, canRead } },
      limits: { pageRecords: 2 },
      onError,
    });
    const office = server.collection('team', 'sites');
    await office.putMany(['a', 'bad', 'bad2', 'c'].map((id) => site(id)));
    const sites = createDevice(server).tab().open();
    await expect(sites.sync()).rejects.toMatchObject({ code: 'sync/server-error' });
    await office.put(site('d'));
    await expect(sites.sync()).rejects.toThrow('2 of the records in "sites"');
    expect([idsOf(sites.items()), onError.mock.calls[0]?.[0].message]).toEqual([
      ['a', 'c', 'd'],
      expect.stringContaining('"bad" of "sites"'),
    ]);
    isBroken = false;
    await office.remove('bad2');
    await sites.sync();
    expect([idsOf(sites.items()), sites.error()]).toEqual([['a', 'bad', 'c', 'd'], undefined]);
  });
});
