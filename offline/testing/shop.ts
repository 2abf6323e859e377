import { defineModel } from 'haversack/model';
import * as z from 'zod';
import { createDevice, offline } from './harness';

/** A model with text keys and every kind of reference. */
export const shop = defineModel({
  regions: { schema: z.object({ id: z.string(), name: z.string() }) },
  customers: {
    schema: z.object({ id: z.string(), name: z.string(), email: z.string().optional(), region: z.string().optional() }),
    references: { region: { to: 'regions', onDelete: 'cascade' } },
    unique: ['email'],
  },
  products: {
    schema: z.object({ id: z.string(), name: z.string(), supplier: z.string().optional(), sku: z.string().optional() }),
    unique: [['supplier', 'sku']],
  },
  tags: { schema: z.object({ id: z.string(), name: z.string() }) },
  orders: {
    schema: z.strictObject({
      id: z.string(),
      customer: z.string().optional(),
      status: z.enum(['open', 'paid']).default('open'),
      total: z.number().optional(),
      tags: z.array(z.string()).optional(),
      lines: z.array(z.object({ id: z.string(), product: z.string().optional(), qty: z.number() })).optional(),
    }),
    references: {
      customer: { to: 'customers', onDelete: 'cascade' },
      'lines.product': 'products',
      tags: { to: 'tags', onDelete: 'unset' },
    },
    indexes: ['total'],
  },
  invoices: { schema: z.object({ id: z.string(), order: z.string() }), references: { order: 'orders' } },
});

/** A model whose keys the server numbers. */
export const depot = defineModel({
  sites: {
    schema: z.object({ id: z.int32(), name: z.string().min(1), parent: z.int32().nullable().default(null) }),
    references: { parent: { to: 'sites', onDelete: 'unset' } },
    unique: ['name'],
  },
  jobs: {
    schema: z.object({
      id: z.int().min(100).max(9999),
      site: z.int32(),
      note: z.string().optional(),
      hours: z.number().optional(),
      route: z.object({ via: z.array(z.int32()) }).optional(),
      stops: z.array(z.object({ site: z.int32() })).optional(),
      number: z.int().min(1000),
      raised: z.date(),
      editor: z.string(),
    }),
    references: { site: { to: 'sites', onDelete: 'cascade' }, 'route.via': 'sites', 'stops.site': 'sites' },
    generated: { number: 'sequence', raised: 'createdAt', editor: 'updatedBy' },
  },
});

/** The shop on a device whose server is out of reach, so that every edit stays queued. */
export async function openShop() {
  const db = createDevice({ fetch: offline }).tab().openModel(shop);
  await db.ready;
  return db;
}

export const idsOf = <T>(rows: { id: T }[]): T[] => rows.map(({ id }) => id);

/** All that is unsent or waits for a person, in any store of an open model. */
export function problemsOf(db: object): unknown[] {
  return Object.values(db).flatMap((store) => [...store.queued(), ...store.conflicts(), ...store.rejected()]);
}
