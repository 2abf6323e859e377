import { defineModel } from 'haversack/model';
import { increment, type OfflineStore, openModel } from 'haversack/offline';
import { expectTypeOf, test } from 'vitest';
import * as z from 'zod';

const Region = z.object({ id: z.uuid(), name: z.string() });
const Customer = z.object({ id: z.string(), name: z.string(), region: z.string().nullable() });
const Order = z.object({
  id: z.int(),
  number: z.int(),
  customer: z.string(),
  status: z.enum(['open', 'paid']),
  total: z.number(),
  areas: z.array(z.string()).optional(),
  lines: z.array(z.object({ to: z.string(), qty: z.number() })),
});
type Region = z.output<typeof Region>;
type Customer = z.output<typeof Customer>;

const model = defineModel({
  regions: { schema: Region },
  customers: { schema: Customer, references: { region: { to: 'regions', onDelete: 'unset' } } },
  orders: {
    schema: Order,
    references: { customer: 'customers', areas: 'regions', 'lines.to': 'customers' },
    generated: { number: 'sequence' },
  },
});
const db = openModel(model, { collections: { regions: { strategy: ({ local }) => local } } });

test('a store knows what the server gives', () => {
  expectTypeOf(db.customers).toExtend<OfflineStore<Customer>>();
  expectTypeOf(db.orders.get(1)!.number).toEqualTypeOf<number | undefined>();
  expectTypeOf(db.orders.get(1)!.id).toEqualTypeOf<number>();
  expectTypeOf(db.orders.newKey()).toEqualTypeOf<number>();
  expectTypeOf(db.regions.newKey()).toEqualTypeOf<string>();
  db.orders.put({ customer: 'c', status: 'open', total: 1, lines: [] });
  db.orders.update(1, { total: increment(1) });
  // @ts-expect-error a field is missing
  db.orders.put({ status: 'open', total: 1, lines: [] });
  // @ts-expect-error no such collection
  db.clients;
  // @ts-expect-error no such collection
  openModel(model, { collections: { clients: {} } });
});

test('types follow include', () => {
  const plain = db.orders.query({
    where: { 'customer.name': 'A', areas: 'r' },
    orderBy: '-customer.region.name',
  })()[0]!;
  expectTypeOf(plain.customer).toEqualTypeOf<string>();
  const row = db.orders.query({ include: ['customer', 'areas', 'lines.to.region'] })()[0]!;
  expectTypeOf(row.customer).toEqualTypeOf<Customer | undefined>();
  expectTypeOf(row.areas).toEqualTypeOf<(Region | undefined)[] | undefined>();
  expectTypeOf(row.lines[0]!.to!.region).toEqualTypeOf<Region | null | undefined>();
  expectTypeOf(row.lines[0]!.qty).toEqualTypeOf<number>();
  const live = db.orders.query(() => ({ include: ['customer'], where: { status: 'open' }, orderBy: 'total' }))()[0]!;
  expectTypeOf(live.customer).toEqualTypeOf<Customer | undefined>();
  const region = db.regions.query({ include: ['customers.orders'], where: ({ name }) => name })()[0]!;
  expectTypeOf(region.customers[0]!.orders[0]!.total).toEqualTypeOf<number>();
  expectTypeOf(db.regions.children('r', 'customers')()).toEqualTypeOf<Customer[]>();
});

test('types follow groupBy and sum', () => {
  expectTypeOf(db.orders.aggregate({ groupBy: 'status', sum: ['total', 'lines.qty'] })()).toEqualTypeOf<
    { status: 'open' | 'paid'; count: number; sum: { total: number; 'lines.qty': number } }[]
  >();
  const group = db.orders.aggregate({ groupBy: ['status', 'customer.name'] })()[0]!;
  expectTypeOf(group['customer.name']).toEqualTypeOf<string | undefined>();
});

test('a wrong name is an error', () => {
  // @ts-expect-error no reference
  db.orders.query({ include: ['status'] });
  // @ts-expect-error no such field
  db.orders.query({ orderBy: 'customer.nmae' });
  // @ts-expect-error no such field
  db.orders.query({ where: { 'customer.nmae': 'A' } });
  // @ts-expect-error not one of its values
  db.orders.query({ where: { status: 'lost' } });
  // @ts-expect-error it does not refer here
  db.orders.children(1, 'regions');
  // @ts-expect-error not a number
  db.orders.aggregate({ sum: ['status'] });
  // @ts-expect-error no such field
  db.orders.aggregate({ groupBy: 'state' });
});
