import { mount } from 'haversack';
import { Admin, defineCollection } from 'haversack/admin';
import { createHttpClient, createRestSource } from 'haversack/http';
import { createOfflineStore } from 'haversack/offline';
import * as z from 'zod';

const cents = z.codec(z.number(), z.int(), { decode: (units) => Math.round(units * 100), encode: (all) => all / 100 });
const schema = z.object({
  id: z.string(),
  name: z.string(),
  placed: z.date(),
  price: cents.meta({ currency: 'USD' }),
  status: z.enum(['open', 'done']).default('open'),
  tags: z.array(z.string()).optional().meta({ widget: 'tags' }),
  notify: z.object({ email: z.boolean(), sms: z.boolean() }).optional(),
  lines: z
    .array(z.object({ item: z.string(), qty: z.number(), gift: z.boolean().optional() }))
    .meta({ widget: 'table' }),
  serial: z.bigint().optional(),
  flags: z.set(z.enum(['rush', 'gift wrap'])).optional(),
  extras: z.record(z.string(), z.string()).optional(),
});

const [, mode] = location.pathname.split('/');
const source: any =
  mode === 'offline'
    ? createOfflineStore('orders', { sync: { url: '/sync' } })
    : createRestSource(createHttpClient({ baseUrl: '/sync/rest' }), 'orders');
const layout = [{ title: 'Order', fields: ['name', ['placed', 'price', 'status']] }] as const;
const orders = defineCollection({ name: 'orders', schema, source, layout, sort: 'name' });

document.head.append(Object.assign(document.createElement('link'), { rel: 'stylesheet', href: '/api/style.css' }));
mount(<Admin base={`/${mode}`} title="Test" locale="en-US" collections={[orders]} />, document.body);
