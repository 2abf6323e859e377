import { expect, type Page, test } from '@playwright/test';
import { expectAccessible } from './support/accessibility';
import { useAdmin } from './support/admin';
import { button, field, link, names } from './support/screens';

const { open, sites } = useAdmin();
const heading = (page: Page) => page.getByRole('heading', { level: 1 });

for (const source of ['rest', 'offline']) {
  /** Changes the record on the server, and for a device waits until a second tab has it. */
  async function meanwhile(page: Page, change: () => Promise<unknown>, shows: string) {
    await change();
    const tab = await page.context().newPage();
    await open(tab, `/${source}/sites/s10`);
    await expect(tab.getByRole('main')).toContainText(shows);
    await tab.close();
  }

  test.describe(`a record, ${source},`, () => {
    test('is created with a picked reference, and never over another', async ({ page }) => {
      await open(page, `/${source}/sites`);
      await expect(names(page)).toHaveCount(10);
      await link(page, 'New').click();
      await field(page, 'Code').fill('s10');
      await button(page, 'Save').click();
      await expect(field(page, 'Name')).toBeFocused();
      await field(page, 'Name').fill('=New');
      await field(page, 'Kind').selectOption('Paved');
      await page.getByRole('combobox', { name: 'Owner' }).fill('owner 3');
      await expect(page.getByRole('listbox').getByRole('option').first()).toHaveText('Owner 13');
      await expectAccessible(page);
      await page.keyboard.press('ArrowDown');
      await page.keyboard.press('Enter');
      await button(page, 'Save').click();
      await expect(field(page, 'Code')).toHaveAccessibleDescription('Already in use');
      await field(page, 'Code').fill('new');
      await button(page, 'Save').click();
      await expect(heading(page)).toHaveText('=New');
      await expectAccessible(page);
      await expect
        .poll(() => sites().get('new'))
        .toEqual({ code: 'new', name: '=New', owner: 'o23', kind: 'paved', lit: false });
      await link(page, 'Owner 23').click();
      await expect(heading(page)).toHaveText('Owner 23');
    });

    test('asks before its unsaved changes are left', async ({ page }) => {
      await open(page, `/${source}/sites/s10`);
      await link(page, 'Edit').click();
      await field(page, 'Name').fill('Typed');
      await page.goBack();
      await expect(page.getByRole('dialog')).toBeVisible();
      await expectAccessible(page);
      await button(page, 'Keep editing').click();
      await expect(field(page, 'Name')).toHaveValue('Typed');
      await link(page, 'Owners').click();
      await button(page, 'Discard changes').click();
      await expect(heading(page)).toHaveText('Owners');
      expect(await sites().get('s10')).toMatchObject({ name: 'Site 10' });
    });

    test('is saved beside changes to other fields, and can have a field cleared', async ({ page }) => {
      await open(page, `/${source}/sites/s10/edit`);
      await field(page, 'Area').fill('');
      await page.getByRole('combobox', { name: 'Owner' }).fill('');
      await meanwhile(page, () => sites().update('s10', { name: 'Theirs' }), 'Theirs');
      await button(page, 'Save').click();
      await expect(heading(page)).toHaveText('Theirs');
      await expect
        .poll(() => sites().get('s10'))
        .toEqual({ code: 's10', name: 'Theirs', kind: 'grass', lit: true, opened: new Date('2024-01-01') });
    });

    test('that is stale shows the conflict, and overwrites nothing until asked', async ({ page }) => {
      await open(page, `/${source}/sites/s10/edit`);
      await field(page, 'Name').fill('Mine');
      await field(page, 'Area').fill('1');
      await field(page, 'Lit').uncheck();
      await meanwhile(page, () => sites().update('s10', { name: 'Other', area: 2, kind: 'paved' }), 'Other');
      await button(page, 'Save').click();
      await expect(page.getByRole('dialog').getByRole('group')).toHaveText([
        'NameYoursMineTheirsOther',
        'AreaYours1Theirs2',
      ]);
      await expectAccessible(page);
      await page.keyboard.press('Escape');
      await expect(field(page, 'Name')).toHaveValue('Mine');
      expect(await sites().get('s10')).toMatchObject({ name: 'Other', area: 2, lit: true });
      await button(page, 'Save').click();
      await page.getByRole('radio', { name: 'Theirs 2' }).check();
      await button(page, 'Save these choices').click();
      await expect(heading(page)).toHaveText('Mine');
      await expect.poll(() => sites().get('s10')).toMatchObject({ name: 'Mine', area: 2, lit: false, kind: 'paved' });
    });

    test('that was deleted meanwhile can be made again', async ({ page }) => {
      await open(page, `/${source}/sites/s10/edit`);
      await field(page, 'Name').fill('Mine');
      await meanwhile(page, () => sites().remove('s10'), 'nothing here');
      await button(page, 'Save').click();
      await button(page, 'Create it again').click();
      await expect.poll(() => sites().get('s10')).toMatchObject({ name: 'Mine', area: 15 });
    });

    test('is deleted from its page when the time to undo is over', async ({ page }) => {
      await open(page, `/${source}/sites/s10`);
      await expect(heading(page)).toHaveText('Site 10');
      await page.clock.install();
      await button(page, 'Delete').click();
      await expect(names(page).first()).toHaveText('Site 11');
      expect(await sites().get('s10')).toBeDefined();
      await page.clock.fastForward(8000);
      await expect.poll(() => sites().get('s10')).toBeUndefined();
      await expect(names(page)).toHaveCount(10);
    });
  });
}

test("a server's error is shown on its field", async ({ page }) => {
  await open(page, '/rest/sites/s10/edit');
  await field(page, 'Name').fill('Taboo');
  await button(page, 'Save').click();
  await expect(field(page, 'Name')).toHaveAccessibleDescription('The server dislikes it');
});

test('a write that gets in between the check and the save is not overwritten', async ({ page }) => {
  await open(page, '/rest/sites/s10/edit');
  await field(page, 'Name').fill('Mine');
  let isFirst = true;
  await page.route('**/rest/sites/s10', async (route) => {
    if (route.request().method() === 'PATCH' && isFirst) await sites().update('s10', { name: 'Quick' });
    isFirst &&= route.request().method() !== 'PATCH';
    await route.continue();
  });
  await button(page, 'Save').click();
  await expect(page.getByRole('dialog')).toContainText('TheirsQuick');
});

test('what is typed during a save is not left behind unasked', async ({ page }) => {
  await open(page, '/rest/sites/s10/edit');
  await page.route('**/rest/sites/s10', async (route) => {
    if (route.request().method() === 'PATCH') await field(page, 'Area').fill('77');
    await route.continue();
  });
  await field(page, 'Name').fill('First');
  await button(page, 'Save').click();
  await button(page, 'Keep editing').click();
  await button(page, 'Save').click();
  await expect.poll(() => sites().get('s10')).toMatchObject({ name: 'First', area: 77 });
});
