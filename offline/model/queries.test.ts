import { effect, signal } from 'haversack';
import { defineModel } from 'haversack/model';
import { transact } from 'haversack/offline';
import { expect, onTestFinished, test } from 'vitest';
import * as z from 'zod';
import { createDevice, offline } from '../testing/harness';
import { idsOf, openShop } from '../testing/shop';

async function openStocked() {
  const db = await openShop();
  await transact(() => {
    db.regions.put({ id: 'n', name: 'North' });
    db.customers.putMany([
      { id: 'c1', name: 'Zoe', region: 'n' },
      { id: 'c2', name: 'Abe' },
    ]);
    db.products.put({ id: 'p1', name: 'Bolt' });
    db.tags.put({ id: 't1', name: 'Rush' });
    const lines = [
      { id: 'a', product: 'p1', qty: 2 },
      { id: 'b', product: 'far', qty: 3 },
    ];
    db.orders.putMany([
      { id: 'o1', customer: 'c1', total: 0.1, tags: ['far', 't1'], lines },
      { id: 'o2', customer: 'c2', total: 0.2 },
      { id: 'o3', customer: 'far', total: 5, status: 'paid' },
    ]);
  });
  return db;
}

test('include gives the records, in lists and further on too, and undefined for those that the device lacks', async () => {
  const db = await openStocked();
  const rows = db.orders.query({ include: ['customer.region', 'tags', 'lines.product'], orderBy: 'customer.name' });
  expect(idsOf(rows())).toEqual(['o2', 'o1', 'o3']);
  expect(rows()[1]).toEqual({
    id: 'o1',
    status: 'open',
    total: 0.1,
    customer: { id: 'c1', name: 'Zoe', region: { id: 'n', name: 'North' } },
    tags: [undefined, { id: 't1', name: 'Rush' }],
    lines: [
      { id: 'a', product: { id: 'p1', name: 'Bolt' }, qty: 2 },
      { id: 'b', product: undefined, qty: 3 },
    ],
  });
  expect(db.orders.get('o1')?.customer).toBe('c1');

  const [o2, o1] = rows();
  await db.regions.update('n', { name: 'Far North' });
  expect(rows()[1]?.customer?.region?.name).toBe('Far North');
  expect(rows()[1]?.tags?.[1]).toBe(o1?.tags?.[1]);
  expect(rows()[0]).toBe(o2);
  await db.customers.put({ id: 'far', name: 'Aaron' });
  expect(rows().map(({ customer }) => customer?.name)).toEqual(['Aaron', 'Abe', 'Zoe']);
  expect(rows()[1]).toBe(o2);
});

test('a write that does not reach a query tells nobody, and tests only its own record', async () => {
  const db = await openStocked();
  let [runs, tests] = [0, 0];
  const rows = db.orders.query(() => ({ where: ({ status }) => ++tests && status === 'paid', include: ['customer'] }));
  onTestFinished(effect(() => void (rows() && runs++)));
  await db.customers.update('c1', { name: 'Zed' });
  await db.orders.update('o1', { total: 9 });
  expect([runs, tests]).toEqual([1, 4]);
});

test('where goes through references and lists, and follows signals', async () => {
  const db = await openStocked();
  const region = signal<string | undefined>('North');
  const rows = db.orders.query({ where: { 'customer.region.name': region } });
  expect(idsOf(rows())).toEqual(['o1']);
  await db.customers.update('c2', { region: 'n' });
  expect(idsOf(rows())).toEqual(['o1', 'o2']);
  await db.regions.update('n', { name: 'South' });
  expect(rows()).toEqual([]);
  region.set(undefined);
  expect(rows()).toHaveLength(3);
  for (const where of [{ tags: 't1' }, { tags: ['far', 't1'] }, { 'lines.product.name': 'Bolt' }, { 'lines.qty': 3 }])
    expect(idsOf(db.orders.query({ where })())).toEqual(['o1']);
  expect(idsOf(db.orders.query({ search: 'PAID' })())).toEqual(['o3']);
  const least = signal(1);
  const large = db.orders.query({
    where: ({ total = 0 }) => total > least(),
    orderBy: (a, b) => b.id.localeCompare(a.id),
  });
  expect(idsOf(large())).toEqual(['o3']);
  await db.orders.update('o1', { status: 'paid' });
  expect(idsOf(large())).toEqual(['o3']);
  least.set(0.15);
  expect(idsOf(large())).toEqual(['o3', 'o2']);
});

test("a record's children are live, as a query and as an include", async () => {
  const db = await openStocked();
  const key = signal<string | undefined>('c1');
  const orders = db.customers.children(key, 'orders', { orderBy: '-total' });
  const customers = db.customers.query({ include: ['orders.tags'] });
  const lists = () => customers().map(({ orders }) => idsOf(orders));
  expect([idsOf(orders()), lists()]).toEqual([['o1'], [['o1'], ['o2']]]);
  const [, abe] = customers();
  await db.tags.update('t1', { name: 'Slow' });
  expect(customers()[0]?.orders[0]?.tags?.[1]?.name).toBe('Slow');
  expect(customers()[1]).toBe(abe);
  await db.orders.update('o2', { customer: 'c1' });
  expect([idsOf(orders()), lists()]).toEqual([
    ['o2', 'o1'],
    [['o1', 'o2'], []],
  ]);
  key.set(undefined);
  expect(orders()).toEqual([]);
  expect(idsOf(db.products.children('p1', 'orders')())).toEqual(['o1']);
});

test('a joined row can be written back, and keeps the keys of the records that the device lacks', async () => {
  const db = await openStocked();
  const stored = structuredClone(db.orders.items());
  const rows = db.orders.query({ include: ['customer', 'tags', 'lines.product', 'invoices'] })() as any[];
  await db.orders.putMany(rows.map((row) => ({ ...row, total: 7 })));
  expect(db.orders.items()).toEqual(stored.map((order) => ({ ...order, total: 7 })));
  await db.orders.update('o1', { customer: rows[1].customer, lines: rows[0].lines.toReversed() });
  expect(db.orders.get('o1')).toMatchObject({ customer: 'c2', lines: [{ product: 'far' }, { product: 'p1' }] });
  await db.orders.update('o3', { customer: undefined });
  expect(db.orders.get('o3')?.customer).toBeUndefined();
});

test('aggregate counts and sums, and keeps the groups that have not changed', async () => {
  const db = await openStocked();
  const groups = db.orders.aggregate({ groupBy: 'status', sum: ['total', 'lines.qty'] });
  expect(groups()).toEqual([
    { status: 'open', count: 2, sum: { total: 0.3, 'lines.qty': 5 } },
    { status: 'paid', count: 1, sum: { total: 5, 'lines.qty': 0 } },
  ]);
  const [open] = groups();
  await db.orders.remove('o3');
  expect(groups()).toHaveLength(1);
  expect(groups()[0]).toBe(open);
  expect(db.orders.aggregate({ where: { status: 'paid' }, sum: ['total'] })()).toEqual([
    { count: 0, sum: { total: 0 } },
  ]);
  expect(db.orders.aggregate({ groupBy: ['customer.region.name', 'status'] })()).toEqual([
    { 'customer.region.name': 'North', status: 'open', count: 1, sum: {} },
    { 'customer.region.name': undefined, status: 'open', count: 1, sum: {} },
  ]);
});

test('a sum does not drift', async () => {
  const db = await openStocked();
  const totals = db.orders.aggregate({ sum: ['total'] });
  const sumWith = (total: number) => {
    void db.orders.update('o3', { total });
    return totals()[0]?.sum.total;
  };
  for (let turn = 1; turn < 200; turn++) sumWith((turn % 2 ? -1 : 1) * 1.37 ** (turn - 60));
  expect([1e21, 5e-7, 0, -0.3].map(sumWith)).toEqual([1e21, 0.3000005, 0.3, 0]);
});

test('a wrong name is a clear error', async () => {
  const db: any = await openShop();
  expect(db.orders.query({ include: ['status'] })).toThrow(
    '"orders" cannot include "status". It can include customer, lines.product, tags, invoices.',
  );
  expect(db.orders.query({ orderBy: 'customer.nmae' })).toThrow('"customers" has no field "nmae".');
  expect(db.orders.aggregate({ sum: ['totl'] })).toThrow('"orders" has no field "totl".');
  expect(() => db.tags.children('t', 'customers')).toThrow('No reference leads from "customers" to "tags".');
});

test('after any run of writes, live results are those of working them out anew', async () => {
  const db = await openShop();
  let seed = 7;
  const pick = (count: number) => {
    seed = (seed * 48271) % 2147483647;
    return seed % count;
  };
  const customer = (id = pick(20)) => ({ id: `c${id + 10}`, name: `N${pick(9)}` });
  const order = (id = pick(200)) => ({
    id: `o${id + 100}`,
    customer: `c${pick(24) + 10}`,
    status: pick(3) ? ('open' as const) : ('paid' as const),
    total: pick(9) ? pick(40) : undefined,
  });
  await db.customers.putMany(Array.from({ length: 20 }, (_, id) => customer(id)));
  await db.orders.putMany(Array.from({ length: 200 }, (_, id) => order(id)));
  const offset = signal(0);
  const where = { status: 'open' } as const;
  const byName = db.orders.query({ where, include: ['customer'], orderBy: 'customer.name', limit: 5, offset });
  const byTotal = db.orders.query({ where, orderBy: '-total', limit: 5, offset });
  const groups = db.orders.aggregate({ where, groupBy: 'customer.name', sum: ['total'] });
  const customers = db.customers.query({ include: ['orders'] });
  for (let turn = 0; turn < 300; turn++) {
    for (let writes = pick(3); writes >= 0; writes--) {
      const move = pick(20);
      if (move === 0) void db.customers.remove(customer().id);
      else if (move === 1) offset.set(pick(4) ? pick(10) : pick(120));
      else if (move < 5) void db.orders.remove((move % 2 ? byName : byTotal)()[0]?.id ?? 'none');
      else if (move < 9) void db.customers.put(customer());
      else db.orders.put(order()).catch(({ errors }) => expect(errors).toEqual({ customer: ['No such record'] }));
    }
    const all = db.orders.items().toSorted((a, b) => (a.id < b.id ? -1 : 1));
    const open = all.filter(({ status }) => status === 'open');
    const joined = open.map((row) => ({ ...row, customer: db.customers.get(row.customer as string) }));
    const nameOf = (row: (typeof joined)[number]) => row.customer?.name ?? 'Z';
    const page = <T>(rows: T[]) => rows.slice(offset(), offset() + 5);
    expect(byName()).toEqual(page(joined.toSorted((a, b) => nameOf(a).localeCompare(nameOf(b)))));
    expect(byTotal()).toEqual(page(open.toSorted((a, b) => (b.total ?? -1) - (a.total ?? -1))));
    expect(groups().map((group) => [group['customer.name'] ?? 'Z', group.count, group.sum.total])).toEqual(
      [...new Set(joined.map(nameOf))].sort().map((name) => {
        const rows = joined.filter((row) => nameOf(row) === name);
        return [name, rows.length, rows.reduce((sum, { total = 0 }) => sum + total, 0)];
      }),
    );
    expect(customers().map(({ orders }) => idsOf(orders).join())).toEqual(
      customers().map(({ id }) => idsOf(all.filter((row) => row.customer === id)).join()),
    );
  }
});

test('ISO times go by their moment, and bigints are added up, as on the server', async () => {
  const at = z.iso.datetime({ offset: true });
  const model = defineModel({
    visits: { schema: z.object({ id: z.string(), at, due: at, cents: z.bigint() }), indexes: ['due'] },
  });
  const { visits } = createDevice({ fetch: offline }).tab().openModel(model);
  const times = Array.from(
    { length: 20 },
    (_, hour) => `2024-03-05T${10 + (hour % 10)}:00:00${hour < 10 ? 'Z' : '+10:00'}`,
  );
  await visits.putMany(times.map((time, index) => ({ id: `v${index}`, at: time, due: time, cents: 5n })));
  for (const orderBy of ['at', 'due'] as const)
    expect(idsOf(visits.query({ orderBy, limit: 2 })())).toEqual(['v10', 'v11']);
  const totals = visits.aggregate({ sum: ['cents'] });
  expect(totals()).toEqual([{ count: 20, sum: { cents: 100 } }]);
  await visits.remove('v0');
  expect(totals()).toEqual([{ count: 19, sum: { cents: 95 } }]);
});
