import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { increment } from 'haversack/model';
import { type BeforeWrite, RefusedError } from 'haversack/offline/server';
import { expect, test } from 'vitest';
import { sql } from '../../../testing/postgres.js';
import { newDatabase } from '../../testing/harness';
import { create, mutation, update } from '../testing/client';
import { startOrders } from '../testing/orders';

async function ship({ before, after, collection }: BeforeWrite<any, any, any>) {
  if (after?.status !== 'shipped' || before?.status === 'shipped') return;
  const take = async ({ product, qty }: any, at: number) => {
    const { stock } = await collection('products').update(product, { stock: increment(-qty) });
    if (stock < 0)
      throw new RefusedError('sync/invalid', 'Too little in stock.', {
        [`lines.${at}.qty`]: [`Only ${stock + qty} left`],
      });
  };
  await Promise.all(after.lines.map(take));
  return { ...after, note: 'Shipped' };
}

test('shipping takes its lines from stock in the same transaction, or is refused on the line', async () => {
  const { office, orders, products } = await startOrders({ rules: { orders: { beforeWrite: ship } } });
  await products.put({ id: 'nut', name: 'Nut', stock: 10 });
  const lines = [
    { product: 'nut', qty: 1 },
    { product: 'nut', qty: 3 },
  ];
  await orders.putMany([{ lines }, { lines }, { lines }]);
  const { body } = await office.push(
    ...['1', '2', '3'].map((key) => mutation(update(key, 'status', 'open', 'shipped', 'orders'))),
  );
  expect(body.outcomes[0].results[0].adjusted).toContainEqual({ path: ['note'], to: 'Shipped' });
  const errors = { 'lines.1.qty': ['Only 1 left'] };
  expect(body.outcomes[2].refusal.errors).toEqual(errors);
  expect((await office.send('PATCH', 'rest/orders/3', { status: 'shipped' })).body.errors).toEqual(errors);
  await expect(orders.update(3, { status: 'shipped' })).rejects.toMatchObject({ errors });
  expect([(await products.get('nut')).stock, (await orders.get(3)).status]).toEqual([2, 'open']);
});

test("a hook's writes keep the rules, one that fails leaves nothing, and what it returns is checked", async () => {
  const seen: unknown[] = [];
  const rules = {
    tags: {
      async beforeWrite({ after, collection }: BeforeWrite<any, any, any>) {
        if (after.id === 'bad') return { id: 7 };
        if (after.id === 'loop') return void (await collection('tags').put(after));
        if (after.id === 'dangling') return void (await collection('orders').put({ customer: 'nobody' }));
        await collection('orders')
          .putMany([{ note: 'undone' }, { status: 'lost' }])
          .catch(() => {});
        await collection('orders').put({ tags: [after.id] });
        seen.push((await collection('orders').find({ filters: { tags: after.id } })).total);
      },
    },
  };
  const { of, orders } = await startOrders({ rules });
  await expect(of('tags').put({ id: 'bad' })).rejects.toMatchObject({ code: 'sync/invalid' });
  await expect(of('tags').put({ id: 'loop' })).rejects.toMatchObject({ code: 'sync/nested-write' });
  await expect(of('tags').put({ id: 'dangling' })).rejects.toThrow('No such record');
  await of('tags').put({ id: 'x' });
  await of('tags').put({ id: 'x' });
  expect([seen, await orders.list()]).toMatchObject([[1], [{ id: 1, number: 1000, tags: ['x'] }]]);
});

test('afterWrite comes after the commit, is tried again under its id, and holds up neither writes nor other calls', async () => {
  const [calls, errors]: [any[], any[]] = [[], []];
  let release = () => {};
  const afterWrite = async (call: any) => {
    calls.push({ ...call, stored: await started.of('tags').get(call.key) });
    if (call.key === 'hangs') await new Promise<void>((resolve) => (release = resolve));
    if (call.key === 'fails' && errors.length === 0) throw new Error('No mail today.');
  };
  const started = await startOrders({
    rules: { tags: { afterWrite } },
    onError: (error: unknown) => errors.push(error),
  });
  await started.office.apply(create({ id: 'refused' }, 'tags'), create({ id: 1, order: 9 }, 'notes'));
  for (const id of ['hangs', 'fails', 'fine'])
    expect((await started.office.send('POST', 'rest/tags', { id })).status).toBe(201);
  await expect
    .poll(() => calls.map(({ key }) => key).sort(), { timeout: 30_000 })
    .toEqual(['fails', 'fails', 'fine', 'hangs']);
  release();
  const [first, second] = calls.filter(({ key }) => key === 'fails');
  expect([second, first]).toMatchObject([
    first,
    { before: undefined, after: { id: 'fails' }, stored: { id: 'fails' }, session: { user: 'office', isOffice: true } },
  ]);
  expect(errors).toMatchObject([{ code: 'sync/after-write', cause: { message: 'No mail today.' } }]);
  await started.server.close();
  expect(await sql(started.database, 'TABLE haversack_after_writes')).toEqual([]);
});

test('a call that a killed process was making is made by another', async () => {
  const database = await newDatabase();
  const script = fileURLToPath(new URL('../testing/dying-process.ts', import.meta.url));
  const { signal, stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', script, database]).catch(
    (error) => error,
  );
  const ids: string[] = [];
  await startOrders({ database, rules: { tags: { afterWrite: ({ id }) => ids.push(id) } } });
  await expect.poll(() => [signal, ids], { timeout: 30_000 }).toEqual(['SIGKILL', [stdout]]);
});

test('a call that one server could not make is made by the next', async () => {
  const calls: string[] = [];
  const first = await startOrders({
    rules: { tags: { afterWrite: () => Promise.reject(new Error('Down')) } },
    onError() {},
  });
  await first.of('tags').put({ id: 'x' });
  await first.server.close();
  await startOrders({ database: first.database, rules: { tags: { afterWrite: ({ key }) => calls.push(key) } } });
  await expect.poll(() => calls, { timeout: 30_000 }).toEqual(['x']);
});

test('what a hook sets off in its own record stands, and a clash with its own write is an error', async () => {
  const rules = {
    orders: {
      async beforeWrite({ before, after, collection }: BeforeWrite<any, any, any>) {
        if (after.note !== before?.note) await collection('notes').put({ order: after.id, text: 'Surcharge' });
      },
    },
    notes: {
      async beforeWrite({ after, collection }: BeforeWrite<any, any, any>) {
        await collection('orders').update(after.order, { total: increment(100) });
      },
    },
  };
  const { office, orders, of } = await startOrders({ rules });
  await orders.put({ total: 5 });
  expect((await office.send('PATCH', 'rest/orders/1', { note: 'Rush' })).body).toMatchObject({
    note: 'Rush',
    total: 105,
  });
  expect((await office.apply(update('1', 'note', 'Rush', 'Now', 'orders'))).results[0].record.total).toBe(205);
  await expect(orders.update(1, { note: 'Free', total: 0 })).rejects.toMatchObject({
    code: 'sync/nested-write',
    message: expect.stringContaining('"total" of "1"'),
  });
  expect([(await orders.get(1)).total, (await of('notes').list()).length]).toEqual([205, 2]);
});
