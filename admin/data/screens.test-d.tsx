import { Admin, defineCollections, RecordList } from 'haversack/admin';
import { createHttpClient } from 'haversack/http';
import { defineModel } from 'haversack/model';
import { openModel } from 'haversack/offline';
import { expectTypeOf, test } from 'vitest';
import * as z from 'zod';

const model = defineModel({
  customers: { schema: z.object({ id: z.string(), name: z.string(), city: z.string() }) },
  orders: {
    schema: z.object({
      id: z.int(),
      number: z.int(),
      customer: z.string(),
      lines: z.array(z.object({ qty: z.int() })),
    }),
    references: { customer: 'customers' },
    generated: { number: 'sequence' },
  },
});
const [db, http] = [openModel(model), createHttpClient()];

test('the model types the screens, for either source', () => {
  <Admin
    model={model}
    source={db}
    screens={{
      customers: false,
      orders: {
        sort: '-customer.name',
        filters: ['customer.city', 'lines.qty'],
        columns: ['number', { key: 'customer', label: 'For' }, { key: 'size', show: ({ lines }) => lines.length }],
        actions: () => [
          { label: 'Ship', run: ([order]) => expectTypeOf(order?.number).toEqualTypeOf<number | undefined>() },
        ],
      },
    }}
    pages={[{ path: '', view: ({ collections }) => <RecordList collection={collections.orders} /> }]}
  />;
  expectTypeOf(defineCollections(model, http)).toHaveProperty('orders');
});

test('a wrong collection or field is an error', () => {
  // @ts-expect-error: no such collection
  <Admin model={model} source={http} screens={{ order: {} }} />;
  // @ts-expect-error: no such field
  <Admin model={model} source={db} screens={{ orders: { columns: ['numbr'] } }} />;
  // @ts-expect-error: no such field, and no `show`
  defineCollections(model, db, { orders: { columns: [{ key: 'numbr' }] } });
  // @ts-expect-error: no such field of a customer
  defineCollections(model, db, { orders: { filters: ['customer.town'] } });
  // @ts-expect-error: a field of another collection
  defineCollections(model, db, { orders: { sort: 'city' } });
  // @ts-expect-error: no such field
  defineCollections(model, db, { orders: { overrides: { city: { label: 'Town' } } } });
  // @ts-expect-error: it lacks the orders
  defineCollections(model, openModel(defineModel({ customers: model.definitions.customers })));
});
