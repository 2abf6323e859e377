import { type Context, Hono } from 'hono';
import { getMimeType } from 'hono/utils/mime';
import { createGuide } from './guide';
import type { Pages } from './pages';
import { type AirfieldSync, collectionsOf } from './sync';

export function createApp(sync: AirfieldSync, pages: Pages): Hono {
  const send = (c: Context, path: string, cache = 'no-cache'): Response | Promise<Response> => {
    const body = pages.get(path);
    if (body === undefined) return c.notFound();
    return new Response(body as BodyInit, {
      headers: { 'content-type': getMimeType(path) ?? '', 'cache-control': cache },
    });
  };
  const guide = createGuide(collectionsOf(sync), String(pages.get('guide/index.html')));
  return new Hono({ strict: false })
    .all('/sync/*', (c) => sync.fetch(c.req.raw))
    .all('/airports/*', (c) => guide.fetch(c.req.raw))
    .get('/', (c) => send(c, 'index.html'))
    .get('/admin', (c) => c.redirect('/admin/airports'))
    .on('GET', ['/admin/airports', '/admin/inspections'], (c) => send(c, 'admin/index.html'))
    .get('/field', (c) => send(c, 'field/index.html'))
    .get('/assets/*', (c) => send(c, c.req.path.slice(1), 'max-age=31536000, immutable'));
}
