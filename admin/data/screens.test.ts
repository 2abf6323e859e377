import { defineCollections } from 'haversack/admin';
import { createHttpClient } from 'haversack/http';
import { defineModel } from 'haversack/model';
import { expect, it } from 'vitest';
import * as z from 'zod';

const model = defineModel({
  workOrders: { schema: z.object({ id: z.string(), crew: z.string() }), references: { crew: 'crews' } },
  crews: { schema: z.object({ id: z.string(), name: z.string() }) },
  counters: { schema: z.object({ id: z.string(), cents: z.number().transform((units) => units * 100) }) },
});
const http = createHttpClient();

it('lists the collections that have screens, in the order given and then that of the model', () => {
  const collections = defineCollections(model, http, { counters: false, crews: { path: 'teams' } });
  expect(Object.values(collections)).toMatchObject([
    { name: 'teams', label: 'Crews' },
    { name: 'workOrders', label: 'Work orders' },
  ]);
});

it.each<[string, any, any]>([
  ['admin/bad-name', http, { orders: {} }],
  ['admin/unknown-field', http, { workOrders: { columns: ['crew.size'] } }],
  ['admin/unknown-field', http, { workOrders: { filters: ['size'] } }],
  ['admin/no-source', {}, {}],
  ['admin/no-source', undefined, {}],
])('throws %s for a wrong name or source (%#)', (code, source, screens) => {
  expect(() => defineCollections(model, source, { counters: false, ...screens })).toThrow(
    expect.objectContaining({ code }),
  );
});
