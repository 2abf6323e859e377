import { type Context, Hono } from 'hono';
import { getMimeType } from 'hono/utils/mime';
import { createGuide } from './guide';
import type { Pages } from './pages';
import { readSample } from './samples';
import { type AirfieldSync, collectionsOf } from './sync';

export function createApp(sync: AirfieldSync, pages: Pages): Hono {
  const send = (c: Context, path: string): Response | Promise<Response> => {
    const body = pages.get(path);
    if (!body) return c.notFound();
    const cache = path.startsWith('assets/') ? 'max-age=31536000, immutable' : 'no-cache';
    return c.body(body, 200, {
      'content-type': getMimeType(path) ?? 'application/octet-stream',
      'cache-control': cache,
    });
  };
  const guide = createGuide(collectionsOf(sync), String(pages.get('guide/index.html')));
  return new Hono({ strict: false })
    .all('/sync/*', (c) => sync.fetch(c.req.raw))
    .on(['GET', 'POST'], ['/airports/*', '/sign-in'], (c) => guide.fetch(c.req.raw))
    .get('/', (c) => send(c, 'index.html'))
    .get('/admin/*', (c) => send(c, 'admin/index.html'))
    .get('/field/*', (c) => send(c, 'field/index.html'))
    .get('/zipcodes.csv', async (c) => c.body(await readSample('zipcodes.csv'), 200, { 'content-type': 'text/csv' }))
    .get('*', (c) => send(c, c.req.path.slice(1)));
}
