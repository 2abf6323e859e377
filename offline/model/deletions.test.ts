// The server decides what a deletion does, also to records that the device has not heard of.
import { effect } from 'haversack';
import { expect, onTestFinished, test } from 'vitest';
import { createDevice, offline, startServer } from '../testing/harness';
import { idsOf, problemsOf, shop } from '../testing/shop';

async function start() {
  const server = await startServer({ model: shop });
  const office = (name: string) => server.collection('team', name);
  await office('regions').put({ id: 'n', name: 'North' });
  await office('customers').put({ id: 'c', name: 'Zoe', region: 'n' });
  await office('tags').putMany(['t', 'u'].map((id) => ({ id, name: id })));
  await office('orders').put({ id: 'o', customer: 'c', tags: ['t', 'u'] });
  const device = createDevice(server);
  const [ann, bob] = [device.tab().openModel(shop), createDevice(server, 'bob').tab().openModel(shop)];
  await Promise.all([ann.sync(), bob.sync()]);
  return { office, device, ann, bob };
}

test('a cascade reaches every device, and its records do not come back between the push and the pull', async () => {
  const { office, device, ann, bob } = await start();
  await office('orders').put({ id: 'unheard', customer: 'c' });
  const seen: string[][] = [];
  onTestFinished(effect(() => void seen.push(idsOf(ann.orders.items()))));
  await ann.regions.remove('n');
  device.link = (request, forward) => (request.url.endsWith('/push') ? forward(request) : offline());
  await expect(ann.sync()).rejects.toMatchObject({ code: 'offline/network' });
  expect([ann.regions.pending(), ann.customers.items()]).toEqual([0, []]);
  device.link = (request, forward) => forward(request);
  await Promise.all([ann.sync(), bob.sync()]);
  expect(seen.slice(1).flat()).toEqual([]);
  expect([await office('orders').list(), bob.orders.items(), bob.customers.items()]).toEqual([[], [], []]);
});

test('a restriction that only the server knows brings the whole cascade back', async () => {
  const { office, ann } = await start();
  await office('invoices').put({ id: 'i', order: 'o' });
  await ann.regions.remove('n');
  expect(ann.orders.items()).toEqual([]);
  await ann.sync();
  expect(ann.regions.rejected()).toMatchObject([{ key: 'n', code: 'sync/referenced' }]);
  expect([ann.regions, ann.customers, ann.orders].map(({ items }) => items().length)).toEqual([1, 1, 1]);
});

test('an unset merges with the edits before and after it, here and elsewhere', async () => {
  const { office, ann, bob } = await start();
  await ann.orders.update('o', { total: 5 });
  await ann.tags.remove('t');
  await ann.tags.put({ id: 'v', name: 'v' });
  await ann.orders.update('o', { tags: ['u', 'v'] });
  await bob.orders.update('o', { status: 'paid' });
  for (const db of [ann, bob, ann]) await db.sync();
  const order = { id: 'o', customer: 'c', tags: ['u', 'v'], total: 5, status: 'paid' };
  expect([await office('orders').get('o'), ann.orders.get('o'), bob.orders.get('o')]).toEqual([order, order, order]);
  expect([problemsOf(ann), problemsOf(bob)]).toEqual([[], []]);
});

test('what someone typed under a record that was deleted meanwhile is kept for them', async () => {
  const { ann, bob } = await start();
  await bob.orders.update('o', { total: 5 });
  await bob.orders.put({ id: 'new', customer: 'c', total: 7 });
  await ann.customers.remove('c');
  await ann.sync();
  await bob.sync();
  expect(bob.orders.conflicts()).toMatchObject([{ key: 'o', local: { total: 5 }, remote: undefined }]);
  expect(bob.orders.rejected()).toMatchObject([{ errors: { customer: ['No such record'] }, record: { total: 7 } }]);
  expect(bob.orders.items()).toEqual([]);
});
