import { defineModel, type RecordOf } from 'haversack/model';
import { expectTypeOf, test } from 'vitest';
import * as z from 'zod';

const Customer = z.object({ id: z.string(), name: z.string(), address: z.object({ city: z.string() }).optional() });
const Order = z.object({ id: z.int(), customer: z.string(), lines: z.array(z.object({ product: z.string() })) });

test('a model keeps its names and its records', () => {
  const { definitions } = defineModel({
    customers: { schema: Customer, unique: ['name', ['name', 'address.city']], title: ({ name }) => name.trim() },
    orders: {
      schema: Order,
      references: { customer: 'customers', 'lines.product': { to: 'orders', onDelete: 'unset' } },
      generated: { id: 'sequence' },
      migrate: (record, from) => (from < 2 ? record : { ...record }),
    },
  });
  expectTypeOf(definitions.orders.references.customer).toEqualTypeOf<'customers'>();
  expectTypeOf<RecordOf<typeof definitions.orders>>().toEqualTypeOf<z.output<typeof Order>>();
  expectTypeOf<RecordOf<typeof definitions.customers>>().toEqualTypeOf<z.output<typeof Customer>>();
});

test('a wrong name is an error', () => {
  // @ts-expect-error no such collection
  defineModel({ orders: { schema: Order, references: { customer: 'clients' } } });
  // @ts-expect-error no such collection
  defineModel({ orders: { schema: Order, references: { customer: { to: 'clients' } } } });
  // @ts-expect-error no such field
  defineModel({ orders: { schema: Order, references: { customer: 'orders', 'lines.item': 'orders' } } });
  // @ts-expect-error no such field
  defineModel({ orders: { schema: Order, generated: { id: 'sequence', placed: 'createdAt' } } });
  // @ts-expect-error no such field
  defineModel({ orders: { schema: Order, unique: [['customer', 'number']] } });
  // @ts-expect-error no such field
  defineModel({ orders: { schema: Order, indexes: ['status'] } });
  // @ts-expect-error no such field
  defineModel({ orders: { schema: Order, keyField: 'number' } });
  // @ts-expect-error no such option
  defineModel({ orders: { schema: Order, uniqe: ['customer'] } });
});
