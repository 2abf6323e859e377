import { createOfflineStore } from 'haversack/offline';
import { createSyncServer } from 'haversack/offline/server';
import { expectTypeOf, it } from 'vitest';
import * as z from 'zod';

const schema = z.object({ id: z.string(), count: z.number().default(0) });
type Site = { id: string; count: number };

it('infers a store from its schema', async () => {
  const sites = createOfflineStore('sites', {
    schema,
    sync: {
      url: '/sync',
      strategy: ({ local, remote }) => ({ id: 'a', count: (local?.count ?? 0) + (remote?.count ?? 0) }),
    },
  });
  expectTypeOf(sites.query({ where: (site) => site.count > 0, orderBy: '-count' })()).toEqualTypeOf<Site[]>();
  expectTypeOf(sites.conflicts()[0]!.local).toEqualTypeOf<Site | undefined>();
  await sites.put({ id: 'a' });
  // @ts-expect-error: count is a number
  await sites.update('a', { count: '1' });
  // @ts-expect-error: there is no such field
  sites.query({ orderBy: 'name' });
});

it("infers the server's records and session", async () => {
  const server = await createSyncServer({
    authenticate: () => ({ user: 'u', space: 's', role: 'chief' }),
    collections: { sites: { schema, canRead: (site, session) => site.count > 0 || session.role === 'chief' } },
  });
  expectTypeOf(await server.collection('s', 'sites').list()).toEqualTypeOf<Site[]>();
  // @ts-expect-error: there is no such collection
  server.collection('s', 'visits');
});
