import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { mount } from 'haversack';
import { Admin, defineCollection } from 'haversack/admin';
import { createHttpClient, createRestSource } from 'haversack/http';
import { createOfflineStore } from 'haversack/offline';
import * as v from 'valibot';
import * as z from 'zod';

const http = createHttpClient({ baseUrl: '/api', retry: 0 });
const rest = (name: string, schema: any, more?: object) =>
  defineCollection({ name, schema, source: createRestSource<any>(http, name), ...more });

const teams = rest('teams', z.object({ id: z.number(), name: z.string() }));
const people = rest(
  'people',
  z.object({
    id: z.string(),
    name: z.string(),
    team: z.number().optional(),
    address: z.object({ city: z.string(), zip: z.string(), note: z.string().optional() }).optional(),
  }),
  { references: { team: teams } },
);
const users = rest(
  'users',
  z.object({
    id: z.string(),
    name: z.string(),
    password: z.string().min(8),
    mail: z.object({ host: z.string(), password: z.string().optional() }),
    keys: z.array(z.object({ name: z.string(), passphrase: z.string().optional() })),
  }),
);
const links = rest('links', z.object({ id: z.string(), name: z.string(), url: z.string() }));

const cents = z.codec(z.number(), z.int(), { decode: (units) => Math.round(units * 100), encode: (all) => all / 100 });
const Price = z.object({ id: z.string(), name: z.string(), net: cents });
const prices = rest('prices', Price, { source: createRestSource(http, 'prices', { schema: Price }) });
const Trip = v.object({
  id: v.string(),
  name: v.string(),
  stops: v.array(v.object({ place: v.string(), at: v.date() })),
});
const trips = rest('trips', toStandardJsonSchema(Trip));

const Album = z.object({
  id: z.string(),
  name: z.string(),
  cover: z.object({ caption: z.string(), photo: z.file().optional() }).optional(),
  items: z.array(z.object({ t: z.string(), photo: z.file().optional() })),
});
const store = createOfflineStore('albums', { schema: Album });
const albums = defineCollection({ name: 'albums', schema: Album, source: store });
Object.assign(window, { albums: store });

document.head.append(Object.assign(document.createElement('link'), { rel: 'stylesheet', href: '/api/style.css' }));
mount(
  <Admin title="Test" locale="en-US" collections={[teams, people, users, links, prices, trips, albums]} />,
  document.body,
);
