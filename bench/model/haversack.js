import * as z from 'zod';
import { defineModel } from '../../dist/model/index.js';
import { openModel } from '../../dist/offline/index.js';
import { createScope, effect } from '../../dist/runtime/index.js';

const text = z.string();
const model = defineModel({
  customers: { schema: z.object({ id: text, name: text, email: text }) },
  orders: {
    schema: z.object({ id: text, customer: text, status: text, total: z.number(), note: text }),
    references: { customer: 'customers' },
    indexes: ['total'],
  },
});

/** The records come from a server, and the writes stay queued over them, as on a device with no network. */
export async function load(records) {
  const transport = {
    name: 'bench',
    pull: async ({ collection }) => ({
      records: records[collection].map((record) => [record.id, record]),
      cursor: 'all',
      reset: true,
      more: false,
    }),
    push: () => Promise.reject(new Error('Nothing is sent.')),
  };
  const db = openModel(model, { persist: false, sync: { transport, auto: false } });
  await db.sync();
  const joined = (orderBy) => db.orders.query({ where: { status: 'open' }, include: ['customer'], orderBy, limit: 50 });
  const queries = {
    total: () => joined('-total'),
    name: () => joined(['customer.name', '-total']),
    sum: () => db.orders.aggregate({ groupBy: 'status', sum: ['total'] }),
  };
  return {
    // A query builds what it needs.
    index() {},
    open: (name, show) =>
      createScope((dispose) => {
        const rows = queries[name]();
        effect(() => show(rows()));
        return dispose;
      }),
    writes: { update: (collection, id, patch) => db[collection].update(id, patch) },
    totalOf: ({ sum }) => sum.total,
  };
}
