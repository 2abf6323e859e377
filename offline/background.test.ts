import { afterEach, describe, expect, it, vi } from 'vitest';
import { AUTO, createDevice, eventually, offline, startServer } from './testing/harness';

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

it("pushes after a write, and pulls at the server's word, with no polling", async () => {
  const server = await startServer();
  const [mine, theirs] = ['ann', 'bo'].map((user) => createDevice(server, user).tab().open('sites', AUTO));
  for (const name of ['first', 'second']) {
    await mine!.put({ id: 'a', name });
    await eventually(() => expect(theirs!.get('a')?.name).toBe(name));
  }
});

it('polls where there is no event stream, though the browser claims to be offline', async () => {
  vi.stubGlobal('navigator', { onLine: false });
  const server = await startServer();
  const sites = createDevice(server)
    .tab()
    .open('sites', { sync: { auto: true, interval: 20, events: false } });
  expect(sites.online()).toBe(false);
  await eventually(() => expect(sites.online()).toBe(true));
  await server.collection('team', 'sites').put({ id: 'a', name: 'A' });
  await eventually(() => expect(sites.items()).toHaveLength(1));
});

it('exposes the answer to its request for persistent storage', async () => {
  const persist = vi.fn(async () => true);
  vi.stubGlobal('navigator', { storage: { persist, persisted: async () => false } });
  const tab = createDevice({ fetch: offline }).tab();
  const [asked, modest] = [tab.open('a'), tab.open('b', { persist: false })];
  expect(asked.persisted()).toBeUndefined();
  await eventually(() => expect([asked.persisted(), modest.persisted()]).toEqual([true, false]));
  expect(persist).toHaveBeenCalledOnce();
});

it('sends an imported rescue file without being asked', async () => {
  const broken = createDevice({ fetch: offline }).tab().open();
  await broken.put({ id: 'a', name: 'A' });
  const server = await startServer();
  const sites = createDevice(server)
    .tab()
    .open('sites', { sync: { ...AUTO.sync, events: false } });
  await sites.sync();
  await sites.importUnsent(await broken.exportUnsent());
  await eventually(async () => expect(await server.collection('team', 'sites').list()).toHaveLength(1));
});

it('gives up on headers that never come', async () => {
  const sites = createDevice({ fetch: offline })
    .tab()
    .open('sites', { sync: { headers: () => new Promise(() => {}), timeout: 20 } });
  await expect(sites.sync()).rejects.toMatchObject({ code: 'offline/network' });
  expect(sites.syncing()).toBe(false);
});

describe('with several tabs', () => {
  const hanging = { fetch: () => new Promise<Response>(() => {}) };

  it('none stays syncing once the tab that was has closed', async () => {
    const device = createDevice(hanging);
    const [closing, follower, manual] = [device.tab(), device.tab().open('sites', AUTO), device.tab().open()];
    const leader = closing.open('sites', AUTO);
    await Promise.all([leader.ready, follower.ready, manual.ready]);
    leader.pause();
    await eventually(() => expect(follower.paused()).toBe(true));
    const round = leader.sync().catch(() => {});
    await eventually(() => expect(follower.syncing()).toBe(true));
    closing.close();
    await round;
    await eventually(() => expect([follower.syncing(), manual.syncing()]).toEqual([false, false]));
  });

  it('a pause outlasts a new tab that syncs at once', async () => {
    const device = createDevice(await startServer());
    const first = device.tab().open('sites', AUTO);
    first.pause();
    await first.sync();
    const second = device.tab().open('sites', AUTO);
    await second.sync();
    await eventually(() => expect([first.paused(), second.paused()]).toEqual([true, true]));
  });

  it('one whose code is out of date leaves the syncing to a newer one', async () => {
    const device = createDevice(await startServer());
    const older = device.tab().open('sites', { sync: { ...AUTO.sync, fetch: offline } });
    await older.sync().catch(() => {});
    const newer = device.tab().open('sites', { ...AUTO, version: 2 });
    await newer.put({ id: 'a', name: 'A' });
    await eventually(() => expect(newer.statusOf('a')).toBe('synced'));
  });
});

describe('on a fake clock', () => {
  /** A store whose every request gets `reply`. `next` runs the clock to the end of the next attempt. */
  async function failing(reply: () => Promise<Response>, options = {}) {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
    const events = new EventTarget();
    vi.stubGlobal('addEventListener', events.addEventListener.bind(events));
    const attempts: number[] = [];
    const fetch = () => {
      attempts.push(Date.now());
      return reply();
    };
    const sites = createDevice({ fetch })
      .tab()
      .open('sites', { sync: { ...AUTO.sync, ...options } });
    await sites.put({ id: 'a', name: 'A' });
    const settle = async () => {
      for (let turns = 0; turns < 50; turns++) await new Promise((resolve) => setImmediate(resolve));
    };
    const next = async () => {
      const count = attempts.length;
      while (attempts.length === count) {
        vi.advanceTimersToNextTimer();
        await settle();
      }
      return attempts[count]! - attempts[count - 1]!;
    };
    await next();
    return { sites, attempts, next, settle, goOnline: () => events.dispatchEvent(new Event('online')) };
  }

  it('backs off with jitter up to a minute, and tries at once when the network returns', async () => {
    const { next, goOnline } = await failing(offline);
    const shares: number[] = [];
    for (const ceiling of [1, 2, 4, 8, 16, 32, 60, 60]) shares.push((await next()) / (ceiling * 1000));
    expect(shares.filter((share) => share < 0.499 || share > 1)).toEqual([]);
    expect(new Set(shares).size).toBeGreaterThan(1);
    goOnline();
    expect(await next()).toBe(0);
  });

  it.each([
    { 'retry-after': '120' },
    { 'retry-after': 'Wed, 01 Jan 2020 00:02:00 GMT', date: 'Wed, 01 Jan 2020 00:00:00 GMT' },
  ])('waits out %j, whatever happens meanwhile', async (headers) => {
    const { sites, next, goOnline } = await failing(
      async () => new Response(null, { status: 429, headers: headers as any }),
    );
    goOnline();
    await sites.put({ id: 'b', name: 'B' });
    expect(Math.floor((await next()) / 10_000)).toBe(12);
  });

  it('makes no attempt while paused, and one on resuming', async () => {
    const { sites, attempts, next, settle } = await failing(offline);
    sites.pause();
    await sites.put({ id: 'b', name: 'B' });
    vi.advanceTimersByTime(600_000);
    await settle();
    expect([sites.paused(), attempts.length]).toEqual([true, 1]);
    sites.resume();
    expect(await next()).toBe(600_000);
  });

  it('gives up on a request that hangs', async () => {
    const { sites, next } = await failing(() => new Promise(() => {}), { timeout: 5000 });
    expect(Math.floor((await next()) / 2000)).toBeOneOf([2, 3]);
    expect(sites.error()?.message).toContain('stopped answering');
  });

  it('leaves no timer behind when disposed', async () => {
    const { sites, settle } = await failing(offline);
    sites.dispose();
    await settle();
    expect(vi.getTimerCount()).toBe(0);
  });
});

it("never stores a slow tab's old reply over a newer one", async () => {
  const server = await startServer();
  const office = server.collection('team', 'sites');
  await office.put({ id: 'a', name: 'old' });
  const device = createDevice(server);
  const [slow, quick] = [device.tab().open(), device.tab().open()];
  const names = new Set();
  device.link = async (request, forward) => {
    device.link = (next) => {
      names.add(slow.get('a')?.name);
      return forward(next);
    };
    const response = await forward(request);
    await office.update('a', { name: 'new' });
    await quick.sync();
    return response;
  };
  await slow.sync();
  expect([slow.get('a')?.name, names.has('old')]).toEqual(['new', false]);
});
