import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium, expect, type Page, test } from '@playwright/test';
import { createSyncServer } from 'haversack/offline/server';
import { Hazard } from '../examples/airfield/schemas';
import { chromiumOptions } from '../testing/chromium.js';
import { createDatabase, sql } from '../testing/postgres.js';
import { expectAccessible } from './support/accessibility';
import { useAirfield } from './support/airfield';
import { button, field, link, names, rows } from './support/screens';

test.describe.configure({ mode: 'serial' });
let database: string;
const app = useAirfield(async () => {
  database = await createDatabase(process.env.TEST_POSTGRES_URL);
  // As an Airfield without a model could leave it: with a hazard at an airport that is not there.
  const before = await createSyncServer({
    database,
    authenticate: () => null,
    collections: { hazards: { schema: Hazard } },
  });
  const hazard = {
    id: 'old',
    airport: 'BTR',
    reportedAt: new Date(),
    kind: 'Debris',
    details: 'Gravel on the apron',
  } as const;
  await before.collection('airfield', 'hazards').put(hazard);
  await before.close();
  return { DATABASE_URL: database };
});
const count = async (collection: string) =>
  Number((await sql(database, 'SELECT count(*) FROM haversack_records WHERE collection = $1', [collection]))[0].count);

/** Opens the field app with a network, until it has its files and its data. */
async function install(page: Page) {
  await page.goto(`${app.url}/field/airports`);
  await expect(page.getByText('1–25 of 3,376')).toBeVisible();
  await expect(link(page, 'Up to date')).toBeVisible();
  await page.waitForFunction('navigator.serviceWorker.controller');
}

test('DATABASE_URL puts the data in PostgreSQL, beside what was there', async () => {
  expect([await count('strikes'), await count('hazards'), readdirSync(app.directory)]).toEqual([10_000, 1, []]);
});

test('the app can be installed, starts with no network, and its draft survives a crash', async ({ browser }) => {
  const profile = mkdtempSync(join(tmpdir(), 'airfield-profile-'));
  const context = await chromium.launchPersistentContext(profile, await chromiumOptions());
  let page = await context.newPage();
  await install(page);
  const devtools = await context.newCDPSession(page);
  expect((await devtools.send('Page.getInstallabilityErrors')).installabilityErrors).toEqual([]);
  await context.setOffline(true);
  await page.goto(`${app.url}/field`);

  await field(page, 'Airport').pressSequentially('baton rouge');
  await expect(page.getByRole('listbox').getByRole('option').first()).toHaveText(/^Baton Rouge/);
  await page.keyboard.press('Enter');
  await expect(field(page, 'Airport')).toHaveValue(/^Baton Rouge/);
  await field(page, 'Runway').fill('4L');
  await expect(field(page, 'Why is it closed?')).toHaveCount(0);
  await field(page, 'Closed').check();
  await field(page, 'Why is it closed?').fill('Flooded');
  for (const what of ['Standing water', 'Gravel']) {
    await button(page, 'Add a finding').click();
    await page.keyboard.type(what);
    await field(page, 'High').last().check();
  }
  await page.locator('input[capture]').setInputFiles('examples/airfield/public/icon-192.png');
  await expect(page.getByRole('img')).toHaveJSProperty('naturalWidth', 192);
  await field(page, 'Notes').fill('North end');
  await expectAccessible(page);
  await Promise.all([page.waitForEvent('crash'), void devtools.send('Page.crash').catch(() => {})]);
  await page.close();

  page = await context.newPage();
  await page.goto(`${app.url}/field`);
  await expect(page.getByText('Your unsaved draft is back.')).toBeVisible();
  await expect(field(page, 'Airport')).toHaveValue(/^Baton Rouge/);
  await expect(field(page, 'Notes')).toHaveValue('North end');
  await expect(page.getByRole('img')).toHaveJSProperty('naturalWidth', 192);
  await button(page, 'Save').click();
  await expect(link(page, 'Offline · 1 to send')).toBeVisible();
  await expect(field(page, 'Runway')).toHaveValue('');
  await page.reload();
  await expect(field(page, 'Runway')).toHaveValue('');
  await context.setOffline(false);

  const office = await browser.newPage();
  await office.goto(`${app.url}/admin/inspections`);
  await names(office)
    .getByRole('link', { name: /Baton Rouge/ })
    .click();
  await expect(office.getByRole('main')).toContainText(/Flooded.*Standing water.*Gravel.*North end/);
  await expect(office.getByRole('img')).toHaveJSProperty('naturalWidth', 192);
  await expectAccessible(office);
  await Promise.all([office.close(), context.close()]);
  rmSync(profile, { recursive: true, maxRetries: 5 });
});

test('two devices edit offline, reload offline, reconnect and settle their conflict', async ({ browser }) => {
  const [one, two] = [await browser.newPage(), await browser.newPage({ viewport: { width: 360, height: 800 } })];
  const edits = [
    [one, { Runway: '22R', Notes: 'From one' }],
    [two, { Runway: '13', Notes: 'From two', 'Why is it closed?': 'Repairs' }],
  ] as const;
  for (const [page, values] of edits) {
    await install(page);
    await link(page, 'Inspections').click();
    await names(page).getByRole('link').click();
    await page.context().setOffline(true);
    await link(page, 'Edit').click();
    for (const [label, value] of Object.entries(values)) await field(page, label).fill(value);
    await button(page, 'Save').click();
    await expect(page.getByText('To send', { exact: true })).toBeVisible();
    await expect(page.getByRole('heading')).toHaveText(`BTR runway ${values.Runway}`);
    await page.reload();
    await expect(page.getByRole('main')).toContainText(values.Notes);
  }
  await one.context().setOffline(false);
  await expect(one.getByText('Synced')).toBeVisible();
  await two.context().setOffline(false);
  await link(two, 'Conflict').click();
  await expect(two.getByRole('group')).toHaveText(['RunwayYours13Theirs22R', 'NotesYoursFrom twoTheirsFrom one']);
  await expectAccessible(two);
  await two.getByRole('radio', { name: 'Theirs 22R' }).check();
  await button(two, 'Save these choices').click();
  await expect(two.getByRole('main')).toContainText('Up to date');
  await two.goBack();
  for (const page of [one, two]) await expect(page.getByRole('main')).toContainText(/22R.*Repairs.*From two/);
  await Promise.all([one.close(), two.close()]);
});

test('a photo is shrunk and sent in view, and the app says what waits and why', async ({ browser }) => {
  const page = await browser.newPage({ viewport: { width: 360, height: 740 }, serviceWorkers: 'block' });
  await page.goto(`${app.url}/field`);
  await expect(link(page, 'Up to date')).toBeVisible();
  await field(page, 'Airport').pressSequentially('thigpen');
  await page
    .getByRole('listbox')
    .getByRole('option', { name: /^Thigpen/ })
    .click();
  await field(page, 'Runway').fill('9');
  await field(page, 'Poor').check();
  // Speckled, so that it still takes several pieces once it is shrunk.
  const photo = await page.evaluate(() => {
    const canvas = Object.assign(document.createElement('canvas'), { width: 2400, height: 1800 });
    const context = canvas.getContext('2d')!;
    for (let at = 0; at < 400 * 300; at++) {
      context.fillStyle = `hsl(${at / 600} 40% ${(at ** 2 % 9973) % 90}%)`;
      context.fillRect((at % 400) * 6, Math.floor(at / 400) * 6, 6, 6);
    }
    return canvas.toDataURL('image/jpeg').split(',')[1]!;
  });
  const buffer = Buffer.from(photo, 'base64');
  await page.locator('input[capture]').setInputFiles({ name: 'ruts.jpg', mimeType: 'image/jpeg', buffer });
  await expect(page.getByRole('img')).toHaveJSProperty('naturalWidth', 1600);

  const waiting = page.getByRole('region', { name: 'Saved here, not yet at the office' });
  await page.context().setOffline(true);
  await button(page, 'Save').click();
  await expect(waiting).toContainText('00M runway 9There is no connection.');

  // The first piece passes. The link then stalls, and then breaks.
  let breakLink = () => {};
  const broken = new Promise<void>((resolve) => (breakLink = resolve));
  await page.route('**/sync/files/*', (route) =>
    Number(route.request().headers()['upload-offset']) > 0 ? broken.then(() => route.abort()) : route.continue(),
  );
  await page.context().setOffline(false);
  await expect(waiting).toContainText(/Its photos are being sent.*66 of [\d,]+ kB sent/);
  await expect(waiting.getByRole('progressbar')).toHaveJSProperty('value', 65_536);
  await expectAccessible(page);
  await page.getByRole('link', { name: /1 to send/ }).click();
  await expect(page.getByRole('main')).toContainText(/ruts.jpg 00M runway 9Uploading · .*once "ruts.jpg" has been/);
  await expect(page.getByRole('progressbar', { name: 'ruts.jpg' })).toHaveJSProperty('value', 65_536);
  await expectAccessible(page);
  breakLink();
  await expect(page.getByRole('main')).toContainText(/Upload stopped · .* of .* · ./);
  await page.goBack();
  await expect(waiting).toContainText('They will go on from where they stopped.');

  await page.unrouteAll({ behavior: 'wait' });
  await expect(link(page, 'Up to date')).toBeVisible();
  await expect(waiting).toHaveCount(0);
  const office = await browser.newPage();
  await office.goto(`${app.url}/admin/inspections?condition=Poor`);
  await names(office)
    .getByRole('link', { name: /Thigpen/ })
    .click();
  await expect(office.getByRole('img')).toHaveJSProperty('naturalHeight', 1200);
  await Promise.all([office.close(), page.close()]);
});

test('the demonstration sign-in makes an inspector, whose change to an airport is rejected', async ({ page }) => {
  await page.goto(`${app.url}/sign-in`);
  await expect(page.getByText('This is not real security.')).toBeVisible();
  await page.getByRole('button', { name: /^Inspector/ }).click();
  await expect(link(page, 'Demo: inspector')).toBeVisible();
  await page.goto(`${app.url}/field/airports/00M/edit`);
  await field(page, 'City').fill('Elsewhere');
  await button(page, 'Save').click();
  await link(page, 'Rejected').click();
  await expect(page.getByRole('article')).toContainText(/Only the office may change this.*Elsewhere/);
});

test('a work order is raised from a finding, takes its parts from stock, and reaches only its crew', async ({
  page: office,
  browser,
}) => {
  const api = (page: Page, path: string) => page.request.get(`${app.url}/sync/rest/${path}`).then((it) => it.json());
  const findings = [{ what: 'Edge lights dark', severity: 'High' }];
  const inspection = { id: 'dark', airport: 'BTR', runway: '31', condition: 'Fair', lightsWorking: true, findings };
  await office.request.post(`${app.url}/sync/rest/inspections`, {
    data: { ...inspection, inspectedAt: new Date(), photos: [] },
  });
  await office.goto(`${app.url}/admin/inspections/dark`);
  await link(office, 'Edge lights dark').click();
  await expect(field(office, 'Inspection')).toHaveValue('BTR runway 31');
  await field(office, 'Crew').fill('Lighting crew');
  await office.getByRole('option', { name: 'Lighting crew' }).click();
  await office.getByRole('button', { name: /^Add/ }).click();
  await field(office, 'Part').fill('transformer');
  await office.getByRole('option', { name: 'Isolating transformer' }).click();
  await field(office, 'Quantity').fill('3');
  await field(office, 'Cost ($)').fill('740');
  await button(office, 'Save').click();
  await expect(field(office, 'Quantity')).toHaveAccessibleDescription('Only 2 available');
  await field(office, 'Quantity').fill('2');
  await button(office, 'Save').click();
  await expect(office.getByRole('heading', { level: 1 })).toHaveText('Work order 1001');
  expect(await api(office, 'parts/transformer')).toMatchObject({ stock: 0 });

  const crew = await browser.newPage({ viewport: { width: 360, height: 740 }, serviceWorkers: 'block' });
  await crew.context().addCookies([{ name: 'airfield-demo-user', value: 'paving', url: app.url }]);
  expect(await api(crew, 'workOrders')).toMatchObject({ total: 0 });
  await crew.goto(`${app.url}/sign-in`);
  await crew.getByRole('button', { name: /^Lighting crew/ }).click();
  await link(crew, '1001').click();
  await expect(crew.getByRole('main')).toContainText(/Edge lights dark.*Isolating transformer/);
  await expect(crew.getByRole('main')).not.toContainText(/Cost|740/);
  await link(crew, 'Edit').click();
  await field(crew, 'Quantity').fill('1');
  await field(crew, 'Done').check();
  await button(crew, 'Save').click();
  await expect(crew.getByRole('main')).toContainText(/Synced.*Last changed bylighting/);
  expect(await api(office, 'parts/transformer')).toMatchObject({ stock: 1 });

  await office.reload();
  await link(office, 'Edit').click();
  await expect(field(office, 'Cost ($)')).toHaveValue('740');
  await field(office, 'Crew').fill('Paving crew');
  await button(office, 'Save').click();
  await expect(office.getByRole('region', { name: 'History' }).getByRole('listitem')).toHaveText([
    /^Crew: lighting → pavingoffice/,
    /Status: Open → Done.*lighting/,
    /^Raisedoffice/,
  ]);
  await expectAccessible(office);
  await expect(crew.getByText('There is nothing here.')).toBeVisible();
  await crew.close();
});

test('42,049 zip codes are imported while the page goes on drawing', async ({ page }) => {
  await page.goto(`${app.url}/admin/zip-codes/-/import`);
  await field(page, 'CSV file').waitFor();
  // Each different state of the progress bar that a frame saw. A frozen page would show next to none.
  await page.evaluate(() => {
    const seen = { checking: new Set(), storing: new Set() };
    const look = () => {
      const bar = document.querySelector('progress');
      if (bar) seen[bar.closest('label') ? 'storing' : 'checking'].add(bar.value);
      requestAnimationFrame(look);
    };
    look();
    Object.assign(window, { seen });
  });
  await field(page, 'CSV file').setInputFiles('node_modules/vega-datasets/data/zipcodes.csv');
  await expect(page.getByRole('region', { name: 'Preview' })).toContainText('00501Holtsville');
  await button(page, 'Import 42,049 rows').click();
  await expect(page.getByText('42,049 records added')).toBeVisible({ timeout: 90_000 });
  expect(await page.evaluate('[seen.checking.size > 2, seen.storing.size > 2]')).toEqual([true, true]);
  await page.goto(`${app.url}/admin/zip-codes?q=00544`);
  await expect(rows(page).first()).toContainText('00544Holtsville');
  await expect.poll(() => count('zipCodes'), { timeout: 90_000 }).toBe(42_049);
});
