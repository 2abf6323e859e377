import { describe, expect, it } from 'vitest';
import { releases, today } from './testing/builds';
import { openSynced } from './testing/device';
import { contents } from './testing/site';
import { leaveUnsent, SETTLED, settleAll } from './testing/unsent';
import { NONE, unsettled, viewOf } from './testing/view';

describe.each(releases)('a rescue file of $name', (old) => {
  async function rescue() {
    const { server, tab } = await leaveUnsent(old);
    const file = await tab.sites.exportUnsent();
    await server.deploy(today);
    return { server, file, first: tab, second: await openSynced(today, server) };
  }

  it('brings every edit and photo to another device, once', async () => {
    const { server, file, first, second } = await rescue();
    expect([await second.sites.importUnsent(file), await second.sites.importUnsent(file)]).toEqual([12, 0]);
    expect(await viewOf(second.sites)).toEqual(await viewOf(first.sites));

    server.closed.clear();
    await settleAll(second);
    expect(await contents(await server.sites.list())).toEqual(await contents(SETTLED.sites));
    expect([await server.orders.list(), unsettled(second.sites)]).toEqual([SETTLED.orders, NONE]);
  });

  it.each([
    ['first', 'second'],
    ['second', 'first'],
  ] as const)('has no edit applied twice when the %s device syncs before the %s', async (early, late) => {
    const { server, file, ...tabs } = await rescue();
    await tabs.second.sites.importUnsent(file);
    await tabs[early].sites.sync();
    expect([(await server.sites.get('edited'))?.count, (await server.orders.list()).length]).toEqual([2, 1]);
    // Back to where the edits started from, so that each would apply cleanly a second time.
    await server.sites.remove('new');
    await server.orders.remove('order');
    await server.sites.putMany(['edited', 'moved', 'removed'].map((id) => ({ id, name: id })));
    const before = await contents(await server.sites.list());

    await tabs[late].sites.sync();
    expect([await contents(await server.sites.list()), await server.orders.list()]).toEqual([before, []]);
    expect(unsettled(tabs[late].sites)).toEqual({ pending: 0, conflicts: 3, rejected: 3 });
  });
});
