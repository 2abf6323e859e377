import { expect, test } from '@playwright/test';
import { expectAccessible } from './support/accessibility';
import { useAirfield } from './support/airfield';
import { button, field, link, names, rows } from './support/screens';

test.describe.configure({ mode: 'serial' });
const app = useAirfield();

test('the start leads to each example, and a search link works at once', async ({ page }) => {
  expect(app.output).toMatch(/3,376 airports[\s\S]*10,000 wildlife strikes/);
  await page.goto(app.url);
  const targets = await page.locator('.cards a').evaluateAll((links) => links.map((each) => each.getAttribute('href')));
  expect(targets).toEqual(['/admin/airports', '/field', '/airports', '/sign-in']);
  await page.goto(`${app.url}/admin/airports?q=Thigpen`);
  await expect(rows(page)).toHaveText([/Bay Springs/]);
});

test('a filter link shows the same list in a new browser', async ({ page, browser }) => {
  await page.goto(`${app.url}/admin/strikes`);
  await expect(page.getByText('1–25 of 10,000')).toBeVisible();
  await button(page, 'Filters').click();
  await field(page, 'Substantial').check();
  await field(page, 'Date: From').fill('2000-01-01');
  await button(page, 'Total cost ($)').click();
  await expect(page.getByText('1–25 of 66')).toBeVisible();
  await button(page, 'Next').click();
  await expect(page.getByText('26–50 of 66')).toBeVisible();
  await expect(page.locator('table')).toHaveAttribute('aria-busy', 'false');
  await expect(page).toHaveURL(/page=2/);
  const other = await browser.newPage();
  await other.goto(page.url());
  await expect(rows(other)).toHaveText(await rows(page).allTextContents());
  await other.close();
});

for (const javaScriptEnabled of [false, true]) {
  test(`the guide is searched and takes a hazard report with JavaScript ${javaScriptEnabled ? 'on' : 'off'}`, async ({
    browser,
  }) => {
    const page = await browser.newPage({ javaScriptEnabled });
    await page.goto(`${app.url}/airports`);
    await page.getByRole('searchbox').pressSequentially('baton rouge\n');
    await expect(page.getByRole('listitem')).toHaveCount(1);
    await page.getByRole('link', { name: /BTR/ }).click();
    await page.getByLabel('What did you see?').fill('Geese');
    await button(page, 'Send report').click();
    await expect(page.getByRole('status')).toContainText('Say a little more');
    await expect(page.getByLabel('What did you see?')).toHaveValue('Geese');
    if (javaScriptEnabled) await expectAccessible(page);
    await page.getByLabel('What did you see?').fill('Geese on runway 4L');
    await button(page, 'Send report').click();
    await expect(page.getByRole('status')).toContainText('Thank you');
    await expect(page.locator('dd').last()).toHaveText(javaScriptEnabled ? '2' : '1');
    await page.reload();
    expect((await page.reload())!.headers()['x-haversack-cache']).toBe('hit');
    await page.close();
  });
}

const SCREENS = [
  '/',
  '/sign-in',
  '/airports',
  '/admin/airports',
  '/admin/airports/00M',
  '/admin/airports/00M/edit',
  '/admin/strikes/-/new',
  '/admin/hazards',
  '/admin/inspections',
  '/admin/work-orders/-/new',
  '/admin/zip-codes/-/import',
  '/admin/-/sync',
  '/admin/nowhere',
  '/field',
  '/field/airports',
];

for (const [width, colorScheme] of [
  [360, 'dark'],
  [1280, 'light'],
] as const) {
  test(`every screen passes axe and fits ${width} px, ${colorScheme}`, async ({ browser }) => {
    const page = await browser.newPage({ viewport: { width, height: 800 }, colorScheme, serviceWorkers: 'block' });
    for (const path of SCREENS) {
      await page.goto(app.url + path);
      await expect(page.locator('h1')).toBeVisible();
      await expect(page.getByText('Loading…')).toHaveCount(0);
      await expectAccessible(page);
      expect(await page.evaluate('document.documentElement.scrollWidth'), path).toBe(width);
    }
    // A list is busy for too short a time to catch, so it is put in that state.
    await expect(page.getByRole('link', { name: 'Up to date' })).toBeVisible();
    await page.locator('table').evaluate(async (table) => {
      table.ariaBusy = 'true';
      await Promise.allSettled(table.getAnimations({ subtree: true }).map(({ finished }) => finished));
    });
    await expectAccessible(page);
    await page.close();
  });
}

test('a second server is kept out of the data directory', async () => {
  await expect(app.startAnother()).rejects.toThrow(/Process \d+ is using/);
});

test('the data survives a kill and a restart', async ({ page }) => {
  await page.request.delete(`${app.url}/sync/rest/airports/00M`);
  await page.request.patch(`${app.url}/sync/rest/airports/00R`, { data: { name: 'Thigpen Two' } });
  await app.stop('SIGKILL');
  await app.start();
  expect(app.output).not.toContain('Loading');
  await page.goto(`${app.url}/admin/airports?q=Thigpen`);
  await expect(names(page)).toHaveText(['Thigpen Two']);
  await link(page, 'Hazards').click();
  await expect(rows(page)).toHaveText([/Baton Rouge.*Geese/, /Baton Rouge.*Geese/]);
});
