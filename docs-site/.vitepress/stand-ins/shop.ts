import type { Model } from 'haversack/model';
import type * as z from 'zod';

interface Order {
  id: number;
  number: number;
  status: 'open' | 'shipped';
  crew: string;
  cost?: number;
  lines: { product: string; qty: number }[];
}

export declare const model: Model<{
  products: { schema: z.ZodType<{ id: string; stock: number }> };
  orders: { schema: z.ZodType<Order> };
}>;
export declare function sendMail(subject: string, options: { idempotencyKey: string }): Promise<void>;
