// After a restore, the server may give out a key that a device knows as another record's.
import { defineModel } from 'haversack/model';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { createDevice, newDatabase, startServer } from '../testing/harness';
import { problemsOf } from '../testing/shop';

async function backUp(Key: z.ZodType, { old = [] as object[], hasSynced = true } = {}) {
  const model = defineModel({
    before: { schema: z.object({ id: z.string(), customer: Key }), references: { customer: 'customers' } },
    customers: { schema: z.object({ id: Key, name: z.string(), city: z.string().optional() }) },
    orders: { schema: z.object({ id: z.string(), customer: Key }), references: { customer: 'customers' } },
  });
  const database = await newDatabase();
  const first = await startServer({ model, database });
  await first.collection('team', 'customers').putMany(old);
  const device = createDevice(first);
  const db: any = device.tab().openModel(model);
  if (hasSynced) await db.sync();
  await first.close();
  const backup = await newDatabase(database);
  const serve = async (database: string) => {
    const server = await startServer({ model, database });
    device.server = server;
    return (name: string) => server.collection('team', name);
  };
  return { db, lost: await serve(database), restore: () => serve(backup) };
}

test.each([
  [[], true],
  [[{ name: 'Old' }], true],
  [[{ name: 'Old' }], false],
])('a record whose number was given again gets a new one, and references follow (%j, %s)', async (old, hasSynced) => {
  const { db, restore } = await backUp(z.int(), { old, hasSynced });
  const id = old.length + 1;
  await db.customers.put({ name: 'Alice', city: 'Oslo' });
  await db.sync();
  for (const store of [db.before, db.orders]) await store.put({ id: 'sent', customer: id });
  await db.sync();
  await db.orders.put({ id: 'queued', customer: id });
  await db.customers.put({ name: 'Carol' });
  const of = await restore();
  await of('customers').put({ name: 'Bob' });
  await of('orders').put({ id: 'bobs', customer: id });
  await db.sync();
  expect(await of('orders').list()).toEqual([{ id: 'bobs', customer: id }]);
  for (const store of [db.customers, db.before, db.orders]) await store.putBack(store.discarded()[0]);
  await db.orders.retry(db.orders.rejected()[0]);
  await db.sync();
  expect((await of('customers').list()).slice(old.length)).toEqual([
    { id, name: 'Bob' },
    { id: id + 1, name: 'Carol' },
    { id: id + 2, name: 'Alice', city: 'Oslo' },
  ]);
  const orders = [...(await of('before').list()), ...(await of('orders').list())];
  expect([orders.map(({ customer }) => customer - id), problemsOf(db)]).toEqual([[2, 0, 2, 2], []]);
});

test("a queued reference does not land on the device's own next record", async () => {
  const { db, restore } = await backUp(z.int());
  await db.customers.put({ name: 'Alice' });
  await db.sync();
  await db.customers.put({ name: 'Carol' });
  await db.orders.put({ id: 'queued', customer: 1 });
  const of = await restore();
  await db.sync();
  await db.customers.putBack(db.customers.discarded()[0]);
  await db.orders.retry(db.orders.rejected()[0]);
  await db.sync();
  expect([await of('customers').get(2), await of('orders').list()]).toMatchObject([
    { name: 'Alice' },
    [{ customer: 2 }],
  ]);
});

test('a record whose number is still free keeps it', async () => {
  const { db, restore } = await backUp(z.int());
  await db.customers.putMany([{ name: 'Alice' }, { name: 'Bea' }]);
  await db.sync();
  const of = await restore();
  await db.sync();
  await db.customers.putBack(db.customers.discarded().find(({ key }: any) => key === '2'));
  await db.sync();
  expect(await of('customers').list()).toEqual([{ id: 2, name: 'Bea' }]);
});

test('a text key that was used again is a conflict', async () => {
  const { db, restore } = await backUp(z.string());
  await db.customers.put({ id: 'k', name: 'Alice' });
  await db.sync();
  const of = await restore();
  await of('customers').put({ id: 'k', name: 'Bob' });
  await db.sync();
  await db.customers.putBack(db.customers.discarded()[0]);
  await db.sync();
  expect([await of('customers').list(), db.customers.conflicts()]).toMatchObject([
    [{ name: 'Bob' }],
    [{ local: { name: 'Alice' }, remote: { name: 'Bob' } }],
  ]);
});

test('the deletion of an undone record does not take the one that has its number now', async () => {
  const { db, restore } = await backUp(z.int());
  await db.customers.put({ name: 'Alice' });
  await db.sync();
  await db.customers.remove(1);
  await db.sync();
  const of = await restore();
  await of('customers').put({ name: 'Bob' });
  await db.sync();
  for (const offer of db.customers.discarded()) await db.customers.putBack(offer);
  await db.sync();
  expect(await of('customers').list()).toEqual([{ id: 1, name: 'Bob' }]);
});

test('a record that was first fetched after the backup keeps its number', async () => {
  const { db, lost, restore } = await backUp(z.int(), { old: [{ name: 'Old' }], hasSynced: false });
  await lost('customers').update(1, { name: 'Renamed' });
  await db.sync();
  await db.orders.put({ id: 'queued', customer: 1 });
  const of = await restore();
  await db.sync();
  expect(await of('orders').list()).toEqual([{ id: 'queued', customer: 1 }]);
  await db.customers.putBack(db.customers.discarded()[0]);
  await db.sync();
  expect(await of('customers').list()).toEqual([{ id: 1, name: 'Renamed' }]);
});
