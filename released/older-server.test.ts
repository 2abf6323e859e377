// What today's devices make up for, or wait for, on a server that is older than they are.
import { increment } from 'haversack/model';
import { describe, expect, it } from 'vitest';
import { release, releases, today } from './testing/builds';
import { createDevice, openSynced } from './testing/device';
import { startServer } from './testing/server';
import { Site, site } from './testing/site';
import { NONE, unsettled } from './testing/view';

describe.each(releases)("today's devices with the server of $name", (old) => {
  async function start(record: Site) {
    const server = await startServer(old);
    await server.sites.put(record);
    return { server, ann: await openSynced(today, server), bob: await openSynced(today, server, 'bob') };
  }

  it('merge their appends to a list, with no conflict', async () => {
    const { server, ann, bob } = await start(site('a', { findings: ['leak'], lines: [] }));
    await ann.sites.update('a', { findings: ['leak', 'rust'], lines: [{ id: 'l1', qty: 1 }] });
    await bob.sites.update('a', { findings: ['leak', 'crack'], lines: [{ id: 'l2', qty: 2 }] });
    for (const { sites } of [ann, bob, ann]) await sites.sync();

    const lines = [1, 2].map((qty) => ({ id: `l${qty}`, qty }));
    const merged = site('a', { findings: ['leak', 'rust', 'crack'], lines });
    expect([await server.sites.get('a'), ann.sites.get('a'), bob.sites.get('a')]).toEqual([merged, merged, merged]);
    expect([unsettled(ann.sites), unsettled(bob.sites)]).toEqual([NONE, NONE]);
  });

  it("leave one person's tick standing when another ticks and unticks offline", async () => {
    const { server, ann, bob } = await start(site('a', { done: false }));
    await ann.sites.update('a', { done: true });
    await bob.sites.update('a', { done: true });
    await bob.sites.update('a', { done: false });
    for (const { sites } of [ann, bob, ann]) await sites.sync();

    const ticked = site('a', { done: true });
    expect([await server.sites.get('a'), ann.sites.get('a'), bob.sites.get('a')]).toEqual([ticked, ticked, ticked]);
    expect([unsettled(ann.sites), unsettled(bob.sites)]).toEqual([NONE, NONE]);
  });

  it("hold a field that the server's schema lacks until a server knows it", async () => {
    const server = await startServer(old, { schema: Site.omit({ owner: true }) });
    await server.sites.put(site('a'));
    const device = createDevice(server);
    const tab = await device.open(today);
    await tab.sites.sync();
    await tab.sites.update('a', { owner: 'ann', count: 1 });
    await tab.sites.put(site('mine'));
    await server.sites.put(site('theirs'));

    await expect(tab.sites.sync()).rejects.toMatchObject({ code: 'offline/unknown-field' });
    expect(tab.sites.error()).toMatchObject({
      code: 'offline/unknown-field',
      message: expect.stringContaining('owner'),
    });
    expect(await server.sites.list()).toEqual([site('a', { count: 1 }), site('mine'), site('theirs')]);
    const whole = site('a', { owner: 'ann', count: 1 });
    expect([tab.sites.get('a'), tab.sites.statusOf('a'), tab.sites.statusOf('theirs')]).toEqual([
      whole,
      'pending',
      'synced',
    ]);
    tab.close();

    await server.deploy(today);
    const { sites } = await device.open(today);
    await sites.sync();
    expect([await server.sites.get('a'), unsettled(sites), sites.error()]).toEqual([whole, NONE, undefined]);
  });
});

it("holds an increment on the server of 0.1.0, which cannot add, until today's is deployed", async () => {
  const server = await startServer(release('0.1.0'));
  await server.sites.put(site('a', { count: 10 }));
  const { sites } = await openSynced(today, server);
  await sites.update('a', { count: increment(-1) });
  await sites.put(site('mine'));
  await server.sites.put(site('theirs'));

  await expect(sites.sync()).rejects.toMatchObject({ code: 'offline/outdated-server' });
  expect(sites.error()).toMatchObject({ code: 'offline/outdated-server' });
  expect(await server.sites.list()).toEqual([site('a', { count: 10 }), site('mine'), site('theirs')]);
  expect([sites.get('a')?.count, sites.statusOf('a'), sites.statusOf('theirs')]).toEqual([9, 'pending', 'synced']);

  await server.sites.update('a', { count: 20 });
  await server.deploy(today);
  await sites.sync();
  const added = site('a', { count: 19 });
  expect([await server.sites.get('a'), sites.get('a')]).toEqual([added, added]);
  expect([unsettled(sites), sites.error()]).toEqual([NONE, undefined]);
});

it('holds an edit to a collection that the server of 0.1.0 refuses as unknown, until a server knows it', async () => {
  const server = await startServer(release('0.1.0'), null);
  const { sites, orders } = await createDevice(server).open(today);
  await sites.put(site('a'));
  await orders.put(site('order'));
  await expect(sites.sync()).rejects.toMatchObject({ code: 'sync/unknown-collection' });
  expect([orders.statusOf('order'), unsettled(sites)]).toEqual(['synced', { ...NONE, pending: 1 }]);

  await server.deploy(today);
  await sites.sync();
  expect([await server.sites.list(), unsettled(sites)]).toEqual([[site('a')], NONE]);
});
