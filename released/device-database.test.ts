import { describe, expect, it } from 'vitest';
import { releases, today } from './testing/builds';
import { createDevice } from './testing/device';
import { startServer } from './testing/server';
import { contents, photo, RICH, site } from './testing/site';
import { leaveUnsent, SETTLED, settleAll } from './testing/unsent';
import { NONE, unsettled, viewOf } from './testing/view';

describe.each(releases)('a device database of $name', (old) => {
  it('shows the same records, photos, conflicts and rejected edits', async () => {
    const { device, tab } = await leaveUnsent(old);
    const before = [await viewOf(tab.sites), await viewOf(tab.orders)];
    expect(unsettled(tab.sites)).toEqual({ pending: 6, conflicts: 3, rejected: 3 });
    tab.close();

    for (const opening of ['the first opening', 'a reload']) {
      const { sites, orders, close } = await device.open(today);
      expect([await viewOf(sites), await viewOf(orders)], opening).toEqual(before);
      close();
    }
  });

  it.each([today, old])('has its edits sent, resolved and retried on the server of $name', async (build) => {
    const { server, device, tab } = await leaveUnsent(old);
    tab.close();
    await server.deploy(build);
    server.closed.clear();

    const now = await device.open(today);
    await settleAll(now);
    for (const name of ['sites', 'orders'] as const) {
      expect(await contents(await server[name].list())).toEqual(await contents(SETTLED[name]));
      expect(await contents(now[name].items())).toEqual(await contents(SETTLED[name]));
      expect(unsettled(now[name])).toEqual(NONE);
    }
  });

  it('keeps a queued transaction all or nothing', async () => {
    const { server, device, tab } = await leaveUnsent(old);
    tab.close();
    await server.deploy(today);
    await server.sites.update('moved', { city: 'Tromsø' });

    const { sites, orders } = await device.open(today);
    await sites.sync();
    expect(await server.orders.list()).toEqual([]);
    expect(orders.rejected().find(({ key }) => key === 'order')).toMatchObject({ code: 'sync/conflict' });
  });

  it('keeps a new edit of a record after those that were queued', async () => {
    const { server, device, tab } = await leaveUnsent(old);
    tab.close();
    await server.deploy(today);

    const { sites } = await device.open(today);
    await sites.update('edited', { count: 3 });
    await sites.sync();
    expect(await server.sites.get('edited')).toEqual(
      site('edited', { count: 3, findings: ['rust'], visited: new Date(5) }),
    );
    expect(sites.statusOf('edited')).toBe('synced');
  });

  it('keeps the later edit of a record whose create was applied and never answered', async () => {
    const server = await startServer(old);
    const device = createDevice(server);
    const tab = await device.open(old);
    await tab.sites.put(site('a', { count: 1 }));
    await device.syncLosingReply(tab.sites);
    await tab.sites.update('a', { count: 2 });
    tab.close();
    await server.deploy(today);

    // The database does not say that the create was sent, so it must not be folded with the edits after it.
    const { sites } = await device.open(today);
    await sites.update('a', { city: 'Oslo' });
    await sites.sync();
    expect([await server.sites.list(), unsettled(sites)]).toEqual([[site('a', { count: 2, city: 'Oslo' })], NONE]);
  });

  it('resolves a stored conflict over a list without dropping what either side added', async () => {
    const server = await startServer(old);
    await server.sites.put(site('a', { findings: ['leak'] }));
    const device = createDevice(server);
    const tab = await device.open(old);
    await tab.sites.sync();
    await server.sites.update('a', { findings: ['leak', 'rust'] });
    await tab.sites.update('a', { findings: ['leak', 'crack'] });
    await tab.sites.sync();
    tab.close();
    await server.deploy(today);

    const now = await device.open(today);
    await settleAll(now);
    const merged = site('a', { findings: ['leak', 'rust', 'crack'] });
    expect([await server.sites.get('a'), now.sites.get('a'), unsettled(now.sites)]).toEqual([merged, merged, NONE]);
  });

  it('keeps a local store, which takes further writes', async () => {
    const device = createDevice(await startServer(today));
    const tab = await device.open(old);
    const many = Array.from({ length: 2500 }, (_, count) => site(`n${count}`, { count }));
    await tab.notes.putMany([...many, RICH, site('pictured', { photo: photo('local') }), site('gone')]);
    await tab.notes.update('rich', { count: 1 });
    await tab.notes.remove('gone');
    tab.close();
    const stored = [...many, { ...RICH, count: 1 }, site('pictured', { photo: photo('local') })];

    const { notes, close } = await device.open(today);
    expect([await contents(notes.items()), notes.statusOf('rich')]).toEqual([await contents(stored), 'local']);
    await notes.put(site('later'));
    close();
    expect(await contents((await device.open(today)).notes.items())).toEqual(
      await contents([...stored, site('later')]),
    );
  });
});
