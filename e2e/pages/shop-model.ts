import { defineModel } from 'haversack/model';
import * as z from 'zod';

const Line = z.object({ product: z.string().min(1), qty: z.int().min(1), margin: z.number().default(7) });

export const model = defineModel({
  customers: {
    schema: z.object({ id: z.int(), name: z.string().min(1), email: z.email(), city: z.string() }),
    unique: ['email'],
  },
  products: { schema: z.object({ id: z.string(), name: z.string() }) },
  orders: {
    schema: z
      .object({
        id: z.int32(),
        number: z.int().min(100),
        placed: z.date(),
        note: z.string().default(''),
        customer: z.int(),
        lines: z.array(Line),
        cost: z.number(),
      })
      .refine(({ placed }) => placed.getFullYear() > 2000),
    title: ({ number }) => `Order ${number}`,
    references: { customer: 'customers', 'lines.product': 'products' },
    generated: { number: 'sequence', placed: 'createdAt' },
  },
});
