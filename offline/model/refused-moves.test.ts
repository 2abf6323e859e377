// A deletion must not cascade to a record that the person had moved out of its way.
import { defineModel } from 'haversack/model';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { createDevice, offline, startServer } from '../testing/harness';
import { problemsOf } from '../testing/shop';

const model = defineModel({
  customers: { schema: z.object({ id: z.int(), name: z.string() }), unique: ['name'] },
  orders: {
    schema: z
      .object({ id: z.int(), customer: z.int(), from: z.int(), to: z.int() })
      .refine(({ from, to }) => from <= to),
    references: { customer: { to: 'customers', onDelete: 'cascade' } },
  },
  lines: {
    schema: z.object({ id: z.int(), order: z.int() }),
    references: { order: { to: 'orders', onDelete: 'cascade' } },
  },
});

async function start() {
  const server = await startServer({ model });
  const of = (name: string) => server.collection('team', name);
  await of('customers').putMany(['a', 'b', 'c'].map((name) => ({ name })));
  await of('orders').putMany([1, 3].map((customer) => ({ customer, from: 0, to: 9 })));
  await of('lines').put({ order: 1 });
  const device = createDevice(server);
  const db = device.tab().openModel(model);
  await db.sync();
  return { device, db, of };
}

const HELD = [{ key: '1', code: 'offline/depends-on-rejected' }];

test.each([false, true])('the deletion waits behind a refused move (reply lost: %s)', async (isLost) => {
  const { device, db, of } = await start();
  await db.orders.update(1, { customer: 2 });
  await db.customers.remove(1);
  await of('customers').remove(2);
  if (isLost) {
    const { link } = device;
    device.link = (request, forward) => forward(request).then(offline);
    await expect(db.sync()).rejects.toThrow();
    device.link = link;
  }
  await db.sync();
  expect([await of('lines').list(), db.lines.items()]).toMatchObject([[{ order: 1 }], [{ order: 1 }]]);
  expect(db.customers.rejected()).toMatchObject(HELD);
  await db.orders.retry(db.orders.rejected()[0]!, { customer: 3 });
  await db.customers.retry(db.customers.rejected()[0]!);
  await db.sync();
  expect([problemsOf(db), await of('customers').list(), await of('lines').list()]).toMatchObject([
    [],
    [{ id: 3 }],
    [{ order: 1 }],
  ]);
});

test('it waits behind a move to a new record that is refused', async () => {
  const { db, of } = await start();
  const id = db.customers.newKey();
  await db.customers.put({ id, name: 'd' });
  await db.orders.update(1, { customer: id });
  await db.customers.remove(1);
  await of('customers').put({ name: 'd' });
  await db.sync();
  expect([await of('lines').list(), db.customers.rejected()]).toMatchObject([[{ order: 1 }], [{}, ...HELD]]);
});

test('it waits for a move further down its cascade', async () => {
  const { db, of } = await start();
  await db.lines.update(1, { order: 2 });
  await db.customers.remove(1);
  await of('orders').remove(2);
  await db.sync();
  expect([await of('lines').list(), db.customers.rejected()]).toMatchObject([[{ order: 1 }], HELD]);
});

test('it waits behind a move that a conflict holds back', async () => {
  const { db, of } = await start();
  await db.orders.update(1, { customer: 2, from: 8, to: 10 });
  await db.customers.remove(1);
  await of('orders').update(1, { to: 5 });
  await db.sync();
  expect([await of('lines').list(), db.customers.rejected()]).toMatchObject([[{ order: 1 }], HELD]);
});

test('it goes once a later move has been taken, and past a refusal that moves nothing', async () => {
  const { db, of } = await start();
  await db.orders.update(1, { customer: 2 });
  await db.orders.update(1, { customer: 3 });
  await db.customers.update(1, { name: 'taken' });
  await db.customers.remove(1);
  await of('customers').remove(2);
  await of('customers').update(3, { name: 'taken' });
  await db.sync();
  expect([await of('customers').list(), await of('lines').list()]).toMatchObject([[{ id: 3 }], [{ order: 1 }]]);
});
