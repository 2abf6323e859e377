import { createOfflineStore, findUnsentWork, wipeOfflineData } from 'haversack/offline';
import { expect, it, vi } from 'vitest';
import { createDevice, startServer } from './testing/harness';

async function signIn(user: string) {
  const device = createDevice(await startServer(), user);
  const open = () => device.tab().open('sites', { user });
  const sites = open();
  await sites.put({ id: 'a', name: 'A', photo: new Blob(['pixels']) });
  await sites.sync();
  const names = async () => (await indexedDB.databases()).filter(({ name }) => name!.includes(device.database));
  return { device, sites, open, names };
}

it('refuses to wipe unsent work, tells the next user of it, and wipes once it is sent or given up', async () => {
  const { device, sites, open, names } = await signIn('a/b');
  await sites.put({ id: 'bad', name: '' });
  await sites.sync();
  await sites.update('a', { name: 'Unsent' });
  const work = [{ user: 'a/b', database: device.database, queued: 1, conflicts: 0, rejected: 1, undone: 0 }];
  await expect(wipeOfflineData({ user: 'a/b' })).rejects.toMatchObject({ code: 'offline/unsent-work', work });
  expect([await findUnsentWork(), sites.get('a')?.name]).toEqual([work, 'Unsent']);
  await sites.sync();
  await sites.discard(sites.rejected()[0]!);
  await wipeOfflineData({ user: 'a/b' });
  await expect(sites.put({ id: 'late', name: 'Late' })).rejects.toMatchObject({ code: 'offline/wiped' });
  await vi.waitFor(() =>
    expect([sites.items(), sites.discarded(), sites.error()]).toMatchObject([[], [], { code: 'offline/wiped' }]),
  );
  expect(await findUnsentWork()).toEqual([]);
  const again = open();
  await again.ready;
  expect([again.items(), again.lastSynced(), (await names()).length]).toEqual([[], undefined, 1]);
});

it("wipes by force, and leaves other users' data", async () => {
  const [cy, di] = [await signIn('cy'), await signIn('di')];
  await cy.sites.update('a', { name: 'Unsent' });
  await wipeOfflineData({ user: 'cy', force: true });
  expect([await cy.names(), di.sites.items().length, (await di.names()).length]).toEqual([[], 1, 1]);
});

it('counts a write that is not on disk yet, and lets this tab open the store anew', async () => {
  const open = () => createOfflineStore('sites', { user: 'ed', sync: { url: '/sync', auto: false } });
  const sites = open();
  void sites.put({ id: 'a' });
  await expect(wipeOfflineData({ user: 'ed' })).rejects.toMatchObject({ code: 'offline/unsent-work' });
  await wipeOfflineData({ user: 'ed', force: true });
  const again = open();
  sites.dispose();
  await again.put({ id: 'b' });
  expect([sites.items(), again.items()]).toEqual([[], [{ id: 'b' }]]);
  again.dispose();
});
