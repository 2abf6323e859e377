import { readFileSync } from 'node:fs';
import { expect, type Page, test } from '@playwright/test';
import { expectAccessible } from './support/accessibility';
import { useAdmin } from './support/admin';
import { button, field, link, names, rows } from './support/screens';

const { open, sites } = useAdmin();
const numbered = (...numbers: number[]) => numbers.map((n) => `Site ${n}`);
const range = (page: Page) => page.locator('.hv-pager [role=status]');

for (const source of ['rest', 'offline']) {
  test.describe(`a list, ${source}`, () => {
    test('is searched, sorted and paged through its address', async ({ page }) => {
      await open(page, `/${source}`);
      await expect(range(page)).toHaveText('1–10 of 30');
      await expect(rows(page).first()).toContainText('s10Site 10Owner 10Grass15Jan 1, 2024');
      await expectAccessible(page);
      await button(page, 'Area').click();
      await button(page, 'Area').click();
      await button(page, 'Next').click();
      await expect(names(page).first()).toHaveText('Site 29');
      await expect(page).toHaveURL(/sites\?sort=-area&page=2$/);
      await page.goBack();
      await expect(names(page).first()).toHaveText('Site 39');
      await page.goForward();
      await page.getByRole('searchbox').pressSequentially('CAFE nord');
      await expect(names(page)).toHaveText(['Café <b>Nord</b>']);
      await expect(page).toHaveURL(/sort=-area&q=CAFE\+nord$/);
      await page.getByRole('searchbox').fill('nothing');
      await expect(page.getByText('Nothing matches.')).toBeVisible();
      await expectAccessible(page);
      await button(page, 'Show all').click();
      await expect(range(page)).toHaveText('1–10 of 30');
    });

    test('is filtered by each kind of field', async ({ page }) => {
      await open(page, `/${source}/sites`);
      await button(page, 'Filters').click();
      await field(page, 'Grass').check();
      await field(page, 'Area: From').fill('21');
      await field(page, 'Opened: To').fill('2024-01-13');
      await expect(names(page)).toHaveText(numbered(14, 16, 18, 20, 22));
      await field(page, 'Lit').selectOption('No');
      await field(page, 'Name').fill('ITE 1');
      await expect(names(page)).toHaveText(numbered(14, 16, 18));
      await page.getByRole('combobox', { name: 'Owner' }).pressSequentially('owner 16\n');
      await expect(names(page)).toHaveText(numbered(16));
      await expectAccessible(page);
      await expect(page).toHaveURL(/owner=o16/);
      await page.reload();
      await page.getByRole('button', { name: 'Owner Owner 16' }).click();
      await expect(names(page)).toHaveText(numbered(14, 16, 18));
    });

    test('makes the best of a mangled link', async ({ page }) => {
      await open(
        page,
        `/${source}/sites?page=99&size=-1e9&sort=nope&kind=x&area.from=abc&opened.to=2024-99-99&cols=gone`,
      );
      await expect(range(page)).toHaveText('30–30 of 30');
    });

    test('deletes a selection after the chance to undo, but not a record that has changed', async ({ page }) => {
      await open(page, `/${source}/sites?q=site`);
      const remove = async (...numbers: number[]) => {
        for (const name of numbered(...numbers)) await field(page, `Select ${name}`).check();
        await button(page, 'Delete').click();
      };
      await remove(10, 11);
      await expect(names(page).first()).toHaveText('Site 13');
      await expectAccessible(page);
      await button(page, 'Undo').click();
      await expect(names(page).first()).toHaveText('Site 10');
      expect(await sites().list()).toHaveLength(30);

      await remove(10, 11);
      await page.locator('.hv-notice').hover();
      await sites().update('s11', { name: 'Site changed' });
      // Changes arrive in order, so once this one shows, the device has the first too.
      await sites().update('s13', { name: 'Site later' });
      if (source === 'offline') await expect(names(page).first()).toHaveText('Site later');
      await button(page.locator('.hv-notice'), 'Close').click();
      await expect(page.locator('.hv-notice')).toContainText('1 record could not be deleted');
      await expect(names(page).first()).toHaveText('Site changed');
      await expect.poll(() => sites().get('s10')).toBeUndefined();
    });

    test('exports every match, and imports a file with its problems listed', async ({ page }) => {
      await open(page, `/${source}/sites?kind=paved`);
      await expect(range(page)).toHaveText('1–10 of 15');
      const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Export').click()]);
      const lines = readFileSync(await download.path(), 'utf8')
        .trim()
        .split('\r\n');
      expect([lines.length, lines[1]]).toEqual([16, 's11,Site 11,o11,paved,16.5,2024-01-02,false,,']);

      await link(page, 'Import').click();
      const text =
        'Our sites\n\nCode;Title;Kind;Opened\nn1;New;Grass;01/02/2024\ns10;Renamed;paved;\nn1;Twin;grass;\nn 2;Bad;grass;\n';
      await field(page, 'CSV file').setInputFiles({
        name: 'sites.csv',
        mimeType: 'text/csv',
        buffer: Buffer.from(`\ufeff${text}`, 'utf16le'),
      });
      await expect(page.getByText('No column is named “name”')).toBeVisible();
      await field(page, 'Name').selectOption('Title');
      await expect(page.getByRole('row', { name: /^4 Opened .* is ambiguous/ })).toBeVisible();
      await field(page, 'Numbers and dates').selectOption('de');
      await field(page, 'Records that exist already').selectOption('Update them from the file');
      await expect(page.getByRole('region', { name: 'Preview' })).toContainText('n1NewGrassFeb 1, 2024');
      await expect(page.getByRole('region', { name: '2 problems' }).locator('tbody tr')).toHaveText([
        '6CodeLine 4 has the same key.',
        '7CodeUse letters',
      ]);
      await expectAccessible(page);
      await button(page, 'Import 2 rows').click();
      await expect(page.getByText('1 record added, 1 updated, 2 not imported')).toBeFocused();
      await expect
        .poll(() => sites().get('s10'))
        .toMatchObject({ name: 'Renamed', kind: 'paved', area: 15, lit: true });
      await expect.poll(() => sites().get('n1')).toMatchObject({ opened: new Date('2024-02-01') });
    });
  });
}

test('references cost one request for a page', async ({ page }) => {
  const asked: string[] = [];
  page.on('request', (request) => request.url().includes('/owners') && asked.push(request.url()));
  await open(page, '/rest/sites?size=25');
  await expect(rows(page).last()).toContainText('Owner 34');
  expect(asked).toHaveLength(1);
});

test('columns and saved views outlive a reload, and a record leads back to its list', async ({ page }) => {
  await open(page, '/rest/sites?kind=paved');
  await button(page, 'Columns').click();
  await field(page, 'Owner').uncheck();
  await field(page, 'Lit').check();
  await button(page, 'Views').click();
  await field(page, 'Name for this view').pressSequentially('Paved ones\n');
  await expectAccessible(page);
  await open(page, '/rest/sites?q=x');
  await button(page, 'Views').click();
  await button(page, 'Paved ones').click();
  await expect(page.getByRole('columnheader')).toHaveText(['', 'Code', 'Name', 'Kind', 'Area', 'Opened', 'Lit']);
  await expect(page).toHaveURL(/\?kind=paved&cols=code,name,kind,area,opened,lit$/);
  await link(page, 'Site 11').click();
  await link(page.getByRole('main'), 'Sites').click();
  await expect(range(page)).toHaveText('1–10 of 15');
  await button(page, 'Views').click();
  await button(page, 'Remove the view Paved ones').click();
  await expect(button(page, 'Paved ones')).toHaveCount(0);
});

test('a list that fails says so and tries again, as does an action', async ({ page }) => {
  await page.route(
    '**/sync/rest/sites?*',
    (route) => route.fulfill({ status: 500, json: { detail: 'The database is down.' } }),
    { times: 1 },
  );
  await open(page, '/rest/sites');
  await expect(page.getByRole('alert')).toContainText('The database is down.');
  await expectAccessible(page);
  await button(page, 'Try again').click();
  await field(page, 'Select this page').check();
  await button(page, 'Next').click();
  await field(page, 'Select Site 20').check();
  await button(page, 'Fail').click();
  await expect(page.locator('.hv-notice')).toContainText('11 refused');
});

test('a keyboard does it all, and single keys can be switched off', async ({ page }) => {
  await open(page, '/rest/sites');
  await expect(range(page)).toHaveText('1–10 of 30');
  await page.keyboard.press(']');
  await expect(names(page).first()).toHaveText('Site 20');
  await page.keyboard.type('jjjkx');
  await expect(field(page, 'Select Site 21')).toBeChecked();
  await page.keyboard.press('Enter');
  await expect(page.getByRole('heading', { name: 'Site 21' })).toBeVisible();
  await page.keyboard.press('e');
  await field(page, 'Name').pressSequentially('n?');
  await page.keyboard.press('ControlOrMeta+s');
  await expect(page.getByRole('heading')).toHaveText('n?Site 21');
  await page.keyboard.press('?');
  await expect(page.getByRole('dialog').getByRole('definition')).toContainText(['Edit', 'Undo']);
  await expectAccessible(page);
  await field(page, 'Use shortcuts that are a single key').uncheck();
  await page.keyboard.press('Escape');
  await page.keyboard.type('e?');
  await expect(page.getByRole('dialog')).toHaveCount(0);
  await expect(page).toHaveURL(/s21$/);
});

test('parts work without the app, with their own columns, widgets and words', async ({ page }) => {
  await open(page, '/parts?q=site+11');
  await expect(page.getByRole('columnheader')).toHaveText(['', 'Titel', 'Loud', 'Area']);
  await expect(rows(page)).toHaveText(['Site 11SITE 1116,5']);
  await expect(page.getByRole('searchbox', { name: 'Suche' })).toHaveValue('site 11');
  await button(page, 'Site 11').click();
  await page.locator('textarea').fill('Neu');
  await field(page, 'Area').fill('1.234,5');
  await button(page, 'Speichern').click();
  await expect.poll(() => sites().get('s11')).toMatchObject({ name: 'Neu', area: 1234.5 });
  await open(page, '/alone');
  await expect(rows(page)).toHaveCount(25);
  await expect(page.getByRole('link')).toHaveCount(0);
  await open(page, '/rest/owners/-/new');
  await expect(page.getByRole('heading')).toContainText('There is nothing here');
});
