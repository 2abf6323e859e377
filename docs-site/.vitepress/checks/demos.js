import { serveStatic } from '@hono/node-server/serve-static';
import { chromium, expect } from '@playwright/test';
import { Hono } from 'hono';
import { chromiumOptions } from '../../../testing/chromium.js';
import { listen } from '../../../testing/page-server.js';

/** Uses the built site's search and each of its demos in a browser. */
export async function checkDemos(root) {
  const site = await listen(new Hono().use(serveStatic({ root })).fetch);
  const browser = await chromium.launch(await chromiumOptions());
  const check = expect.configure({ timeout: 30_000 });
  try {
    const page = await browser.newPage();
    const demo = page.locator('.demo');
    const open = (name) => page.goto(`${site.url}/${name}.html`);

    await open('signals');
    await demo.getByText('in a batch').click();
    await check(demo).toContainText('3 × 4 = 12. Runs of the effect: 2');
    await page.getByRole('button', { name: 'Search' }).click();
    await page.getByRole('searchbox').fill('rescue');
    await check(page.locator('#localsearch-list')).toContainText('Rescue files');

    await open('forms');
    await demo.getByLabel('Name').fill('Typed');
    await demo.getByText('Load fresh data', { exact: true }).click();
    await demo.getByText('Save').click();
    await check(demo).toContainText('{"name":"Typed","elevation":124}');

    await open('url-state');
    await demo.getByRole('textbox').fill('bay');
    await check(page).toHaveURL(/\?q=bay$/);
    await page.reload();
    await check(demo.locator('output')).toHaveText('Bay Springs, Cold Bay');

    await open('offline');
    const [phone, tablet] = ['Phone', 'Tablet'].map((name) => demo.getByRole('group', { name }));
    await check(tablet).toContainText('synced');
    await tablet.getByLabel('Online').uncheck();
    await tablet.getByLabel('notes').fill('Mine');
    await phone.getByLabel('notes').fill('Theirs');
    await check(phone).toContainText('synced');
    await tablet.getByLabel('Online').check();
    await tablet.getByText('Keep my notes').click();
    await check(phone.getByLabel('notes')).toHaveValue('Mine');
  } finally {
    await Promise.all([browser.close(), site.close()]);
  }
}
