import { serve } from '@hono/node-server';
import { serveStatic } from '@hono/node-server/serve-static';
import { createSyncServer } from 'haversack/offline/server';
import { Hono } from 'hono';
import { Site } from './schema';

const sync = await createSyncServer({
  database: process.env.DATABASE_URL || '.data',
  collections: { sites: { schema: Site } },
  // Everyone is the same user. Read your session cookie or token here, and return null to refuse the request.
  authenticate: () => ({ user: 'me', space: 'main' }),
});

const app = new Hono()
  .all('/sync/*', (c) => sync.fetch(c.req.raw))
  .use(serveStatic({ root: 'dist' }), serveStatic({ path: 'dist/index.html' }));

serve({ fetch: app.fetch, hostname: '127.0.0.1', port: Number(process.env.PORT ?? 3000) }, ({ port }) =>
  console.log(`The app is at http://127.0.0.1:${port}`),
);
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => sync.close().finally(() => process.exit()));
