import { resolve } from 'node:path';
import { test } from '@playwright/test';
import { haversack } from 'haversack/vite';
import { Hono } from 'hono';
import { build } from 'vite';
import { listen } from '../../testing/page-server.js';

const POLICY =
  "default-src 'none'; script-src 'self'; connect-src 'self'; form-action 'self'; require-trusted-types-for 'script'";

async function bundle(file: string, ssr: boolean): Promise<string> {
  const { output } = (await build({
    configFile: false,
    logLevel: 'error',
    plugins: [haversack()],
    ssr: { noExternal: true },
    build: { write: false, ssr, rolldownOptions: { input: resolve('e2e/pages/served', file) } },
  })) as any;
  return output[0].code;
}

/** Builds both sides of e2e/pages/served for production, and serves them through Hono under a strict policy. */
export function useServedApp() {
  const site = { url: '', client: '', notes: [] as string[], close: async () => {} };
  test.beforeAll(async () => {
    const { app, notes } = await import(`data:text/javascript,${encodeURIComponent(await bundle('server.ts', true))}`);
    const client = await bundle('client.tsx', false);
    const hono = new Hono()
      .use((c, next) => next().then(() => c.header('content-security-policy', POLICY)))
      .get('/client.js', (c) => c.body(client, 200, { 'content-type': 'text/javascript' }))
      .get('/outside', (c) => c.html('<h1>outside</h1>'))
      .all('*', (c) => app.fetch(c.req.raw));
    Object.assign(site, { client, notes }, await listen(hono.fetch));
  });
  test.beforeEach(() => void site.notes.splice(0));
  test.afterAll(() => site.close());
  return site;
}
