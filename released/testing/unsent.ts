import type { Build } from './builds';
import { createDevice, type Tab } from './device';
import { startServer } from './server';
import { photo, RICH, site } from './site';

/** Has a release make a server, and a device with every kind of edit that is not yet settled. */
export async function leaveUnsent(build: Build) {
  const server = await startServer(build);
  const device = createDevice(server);
  const tab = await device.open(build);
  const { sites, orders, transact } = tab;
  await sites.putMany([
    RICH,
    site('pictured', { photo: photo('uploaded') }),
    site('stock', { count: 10 }),
    ...['clash', 'vanished', 'kept', 'locked', 'edited', 'removed', 'moved'].map((id) => site(id)),
  ]);
  await sites.sync();

  await server.sites.update('clash', { name: 'Theirs' });
  await sites.update('clash', { name: 'Mine', city: 'Oslo' });
  await server.sites.remove('vanished');
  await sites.update('vanished', { photo: photo('disputed') });
  await server.sites.update('kept', { name: 'Theirs' });
  await sites.remove('kept');
  await sites.put(site('refused', { city: 'Closed', photo: photo('refused') }));
  await sites.update('locked', { city: 'Closed', count: 3 });
  await transact(() => {
    void sites.update('stock', { count: 9 });
    void orders.put(site('refused-order', { city: 'Closed' }));
  });
  await sites.sync();

  await sites.put(site('resent'));
  await device.syncLosingReply(sites);
  await server.sites.remove('resent');

  await sites.put(site('new', { photo: photo('waiting') }));
  await sites.update('edited', { count: 1, findings: ['rust'] });
  await sites.update('edited', { count: 2, visited: new Date(5) });
  await sites.remove('removed');
  await transact(() => {
    void sites.update('moved', { city: 'Bergen' });
    void orders.put(site('order'));
  });
  return { server, device, tab };
}

/** Sends what is queued, takes the device's side in each conflict, and retries each rejected edit. */
export async function settleAll({ sites }: Tab) {
  await sites.sync();
  for (const conflict of sites.conflicts()) await sites.resolve(conflict, 'local');
  for (const entry of sites.rejected()) await sites.retry(entry);
  await sites.sync();
}

/** What the server has once every edit that `leaveUnsent` makes has gone through, and none twice. */
export const SETTLED = {
  sites: [
    RICH,
    site('pictured', { photo: photo('uploaded') }),
    site('stock', { count: 9 }),
    site('clash', { name: 'Mine', city: 'Oslo' }),
    site('vanished', { photo: photo('disputed') }),
    site('locked', { city: 'Closed', count: 3 }),
    site('refused', { city: 'Closed', photo: photo('refused') }),
    site('new', { photo: photo('waiting') }),
    site('edited', { count: 2, findings: ['rust'], visited: new Date(5) }),
    site('moved', { city: 'Bergen' }),
  ],
  orders: [site('order'), site('refused-order', { city: 'Closed' })],
};
