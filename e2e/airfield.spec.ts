import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, type Page, test } from '@playwright/test';
import { expectAccessible } from './support/accessibility';
import { startAirfield } from './support/airfield';

test.describe.configure({ mode: 'serial' });

let directory: string;
let app: Awaited<ReturnType<typeof startAirfield>>;

test.beforeAll(async () => {
  directory = mkdtempSync(join(tmpdir(), 'airfield-'));
  app = await startAirfield(directory);
});

test.afterAll(async () => {
  await app.stop();
  rmSync(directory, { recursive: true });
});

const rows = (page: Page) => page.locator('tbody tr');
const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });

test('the list is searched, sorted and paged through its URL', async ({ page }) => {
  expect(app.output).toContain('Loading 3,376 airports');
  await page.goto(`${app.url}/admin/airports?q=Thigpen`);
  await expect(rows(page)).toHaveText([/Bay Springs/]);
  await expectAccessible(page);

  await page.getByLabel('Search').fill('');
  await expect(page.getByRole('status')).toHaveText('3,376 found · page 1 of 136');
  await button(page, 'Latitude').click();
  await button(page, 'Latitude').click();
  await expect(rows(page).first()).toContainText('Barrow');
  await button(page, 'Next').click();
  await expect(page).toHaveURL(/\?sort=-latitude&page=2$/);
  await expect(rows(page).first()).not.toContainText('Barrow');
  const secondPage = await rows(page).allTextContents();

  await page.reload();
  await expect(rows(page)).toHaveText(secondPage);
  await page.goBack();
  await expect(rows(page).first()).toContainText('Barrow');
  await page.goto(`${app.url}/admin/airports?page=9999`);
  await expect(page.getByRole('status')).toContainText('page 136 of 136');
});

test('an airport is created, edited and deleted through the form', async ({ page }) => {
  await page.goto(`${app.url}/admin/airports?q=zz9`);
  await button(page, 'New airport').click();
  await page.getByLabel('Code').fill('00m');
  await page.getByLabel('Latitude').fill('91');
  await button(page, 'Save').click();
  await expect(page.getByLabel('Name')).toBeFocused();
  await expect(page.getByLabel('Latitude')).toHaveAccessibleDescription('Must be from -90 to 90');
  await expectAccessible(page);

  await page.getByLabel('Name').fill('<b>Test</b> Strip');
  await page.getByLabel('Latitude').fill('45.5');
  await button(page, 'Save').click();
  await expect(page.getByLabel('Code')).toHaveAccessibleDescription('Already in use');
  await page.getByLabel('Code').fill('zz9');
  await button(page, 'Save').click();
  await expect(rows(page)).toHaveText([/^ZZ9<b>Test<\/b> Strip.*45\.5000/]);

  await button(page, '<b>Test</b> Strip').click();
  await page.getByLabel('City').fill('Nowhere');
  await button(page, 'Save').click();
  await expect(rows(page)).toHaveText([/StripNowhere/]);

  await page.goto(`${app.url}/admin/airports?q=Thigpen&edit=00M`);
  page.once('dialog', (dialog) => dialog.accept());
  await button(page, 'Delete').click();
  await expect(rows(page)).toHaveText(['Nothing matches “Thigpen”.']);
});

test('an inspection filed with no network reaches the office', async ({ page, context, browser }) => {
  await page.goto(`${app.url}/field`);
  await expect(page.getByText('3,376 airports are on this device.')).toBeVisible();
  await context.setOffline(true);

  await page.getByLabel('Airport', { exact: true }).fill('nowhere');
  await page.getByRole('button', { name: /ZZ9/ }).click();
  await page.getByLabel('Runway', { exact: true }).fill('17/35');
  await page.getByLabel('Condition').selectOption('poor');
  await page.getByLabel('Notes').fill('Cracks at the north end');
  await expectAccessible(page);
  await button(page, 'File inspection').click();
  await expect(page.getByRole('status')).toHaveText('Offline · 1 to send');
  await expect(page.getByLabel('Latest inspections')).toContainText('On this device');

  const office = await browser.newPage();
  await office.goto(`${app.url}/admin/inspections`);
  await expect(rows(office)).toHaveText(['Nothing here yet.']);

  // The page goes away with the inspection unsent; only the device's storage can bring it back.
  await page.goto('about:blank');
  await context.setOffline(false);
  await page.goto(`${app.url}/field`);
  await expect(page.getByLabel('Latest inspections')).toContainText('Synced');
  await expect(rows(office)).toHaveText([/ZZ917\/35poorworkingCracks at the north end/]);
  await office.close();
});

test('an open page sends its inspection as soon as the network returns', async ({ page, context }) => {
  await page.goto(`${app.url}/field?airport=BTR`);
  await page.getByLabel('Runway', { exact: true }).fill('4L');
  await page.getByLabel('Condition').selectOption('good');
  await context.setOffline(true);
  await button(page, 'File inspection').click();
  await expect(page.getByRole('status')).toHaveText('Offline · 1 to send');
  await context.setOffline(false);
  await expect(page.getByRole('status')).toHaveText('Online');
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

test('a second server is kept out of the data directory', async () => {
  await expect(startAirfield(directory)).rejects.toThrow(/Process \d+ is using/);
});

for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
  test(`the data survives a restart after ${signal}`, async ({ page }) => {
    await page.request.patch(`${app.url}/sync/rest/airports/ZZ9`, { data: { name: signal } });
    await app.stop(signal);
    app = await startAirfield(directory);
    expect(app.output).not.toContain('Loading');
    await page.goto(`${app.url}/admin/airports?q=zz9`);
    await expect(rows(page)).toHaveText([new RegExp(`${signal}Nowhere`)]);
    await page.getByLabel('Search').fill('Thigpen');
    await expect(rows(page)).toHaveText([/Nothing matches/]);
    await page.getByRole('link', { name: 'Inspections' }).click();
    await expect(rows(page)).toHaveText([/BTR4L/, /Cracks/]);
  });
}
