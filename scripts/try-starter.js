import { chromium, expect } from '@playwright/test';
import { chromiumOptions } from '../testing/chromium.js';
import { npmStart } from '../testing/npm-start.js';

/** Starts a copy of the starter, adds a record after a reload with no network, and waits for it on the server. */
export async function tryStarter(folder, env) {
  const app = await npmStart(folder, { ...env, PORT: '0', DATABASE_URL: '' });
  const browser = await chromium.launch(await chromiumOptions());
  try {
    const page = await browser.newPage();
    await page.goto(app.url);
    await page.waitForFunction('navigator.serviceWorker.controller');
    await page.context().setOffline(true);
    await page.reload();
    await page.getByRole('link', { name: 'New' }).click();
    await page.getByLabel('Name').pressSequentially('North field\n');
    await page.getByRole('heading', { name: 'North field' }).waitFor();
    await page.context().setOffline(false);
    const stored = () => fetch(`${app.url}/sync/rest/sites`).then((reply) => reply.text());
    await expect.poll(stored, { timeout: 60_000 }).toContain('North field');
  } finally {
    await browser.close();
    await app.stop();
  }
}
