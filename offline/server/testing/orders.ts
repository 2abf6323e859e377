import { defineModel } from 'haversack/model';
import { type CollectionRules, createSyncServer, type SyncServer } from 'haversack/offline/server';
import { onTestFinished } from 'vitest';
import * as z from 'zod';
import { newDatabase } from '../../testing/harness';
import { connect } from './client';

const Line = z.object({
  id: z.string().optional(),
  product: z.string(),
  qty: z.number(),
  margin: z.number().optional(),
});

/** An order system with every kind of rule. */
export const DEFINITIONS = {
  customers: {
    schema: z.object({
      id: z.string(),
      name: z.string(),
      email: z.string().optional(),
      city: z.string().optional(),
      crew: z.string().optional(),
      boss: z.string().nullable().optional(),
    }),
    unique: ['email'],
    references: { boss: { to: 'customers', onDelete: 'unset' } },
  },
  products: {
    schema: z.object({
      id: z.string(),
      name: z.string(),
      stock: z.number().optional(),
      supplier: z.string().optional(),
      sku: z.string().optional(),
    }),
    unique: [['supplier', 'sku']],
  },
  tags: { schema: z.object({ id: z.string() }) },
  orders: {
    schema: z.object({
      id: z.int(),
      number: z.int().min(1000),
      placed: z.date(),
      changed: z.iso.datetime(),
      editor: z.string(),
      customer: z.string().optional(),
      crew: z.string().optional(),
      status: z.enum(['open', 'shipped']).default('open'),
      note: z.string().optional(),
      total: z.number().optional(),
      cost: z.number().optional(),
      due: z.iso.datetime({ offset: true }).optional(),
      tags: z.array(z.string()).optional(),
      lines: z.array(Line).optional(),
      office: z.object({ remark: z.string().optional(), scan: z.file().optional() }).optional(),
      photo: z.file().optional(),
    }),
    references: { customer: 'customers', 'lines.product': 'products', tags: { to: 'tags', onDelete: 'unset' } },
    generated: { number: 'sequence', placed: 'createdAt', changed: 'updatedAt', editor: 'updatedBy' },
    indexes: ['status', 'placed'],
    history: true,
  },
  notes: {
    schema: z.object({ id: z.int(), order: z.int(), text: z.string().optional() }),
    references: { order: { to: 'orders', onDelete: 'cascade' } },
  },
} as const;

export type Crewed = { user: string; space: string; crews: string[]; isOffice: boolean };

interface Options {
  rules?: Record<string, CollectionRules<any, Crewed, any>>;
  definitions?: object;
  [option: string]: unknown;
}

/** The user `office` is the office. Anyone else is in the crews that `as` is given. */
export async function startOrders({ definitions = DEFINITIONS, ...options }: Options = {}) {
  const database = (options.database as string) ?? (await newDatabase());
  const authenticate = ({ headers }: Request): Crewed => {
    const user = headers.get('x-user') ?? '';
    return {
      user,
      space: headers.get('x-space') ?? '',
      crews: headers.get('x-crews')?.split(',') ?? [],
      isOffice: user === 'office',
    };
  };
  const server: SyncServer<any> = await createSyncServer({
    model: defineModel(definitions as any),
    authenticate,
    ...options,
    database,
  } as any);
  onTestFinished(() => server.close());
  const as = (user: string, ...crews: string[]) => connect(server, user, 'team', { 'x-crews': crews.join() });
  const of = (name: string) => server.collection('team', name);
  return {
    server,
    database,
    as,
    office: as('office'),
    of,
    customers: of('customers'),
    products: of('products'),
    orders: of('orders'),
  };
}

/** A key as a device makes one up. */
export const provisional = (offset = 0) => 2 ** 52 + offset;
export const idsOf = (records: any[]) => records.map(({ id }) => id);
