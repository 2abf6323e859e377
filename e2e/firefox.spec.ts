import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from '@playwright/test';
import { createSyncServer, type SyncServer } from 'haversack/offline/server';
import puppeteer from 'puppeteer-core';
import * as z from 'zod';
import { createDatabase } from '../testing/postgres.js';
import { usePage } from './support/page';

// Playwright drives only its own build of Firefox, so Puppeteer drives the one that is installed.
const executablePath =
  process.env.FIREFOX_PATH ||
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['firefox-esr', 'firefox'].map((name) => join(folder, name)))
    .find(existsSync);
test.skip(!executablePath, 'No Firefox was found. Install it, or set FIREFOX_PATH.');

const schema = z.object({ id: z.string(), name: z.string(), area: z.number().optional() });
let server: SyncServer<{ sites: z.output<typeof schema> }>;
let isDown = false;
const site = usePage('firefox.tsx', (request) => (isDown ? new Response('', { status: 503 }) : server.fetch(request)));

test('forms, URL state and offline sync work in Firefox', async () => {
  server = await createSyncServer({
    database: await createDatabase(process.env.TEST_POSTGRES_URL),
    collections: { sites: { schema } },
    authenticate: () => ({ user: 'me', space: 'main' }),
  });
  const stored = server.collection('main', 'sites');
  const browser = await puppeteer.launch({ browser: 'firefox', executablePath, timeout: 90_000 });
  try {
    const page = await browser.newPage();
    const shown = (expression: string) => expect.poll(() => page.evaluate(expression));
    const list = () => shown('document.querySelector("ul").textContent');
    isDown = true;
    await page.goto(site.url);

    await page.type('[name=area]', '1,5\n');
    await shown('document.querySelector("form").textContent').toContain('Name the site');
    await shown('document.activeElement.name').toBe('name');
    await page.keyboard.type('North');
    await page.reload();
    await shown('document.querySelector("[name=name]").value').toBe('North');
    await page.type('[name=name]', '\n');
    await shown('document.querySelector("[name=name]").value').toBe('');
    await page.reload();
    await list().toBe('North 1.5 pending;');

    await stored.put({ id: 'south', name: 'South', area: 2 });
    isDown = false;
    await expect(() => page.evaluate('sites.sync()')).toPass();
    await list().toBe('North 1.5 synced;South 2 synced;');
    expect(await stored.list()).toContainEqual({ id: expect.any(String), name: 'North', area: 1.5 });

    await page.type('#search', 's');
    await shown('location.search').toBe('?q=s');
    await list().toBe('South 2 synced;');
    await page.evaluate('history.back()');
    await list().toBe('North 1.5 synced;South 2 synced;');
    await page.goto(`${site.url}/?q=nor`);
    await list().toBe('North 1.5 synced;');
  } finally {
    await browser.close();
    await server.close();
  }
});
