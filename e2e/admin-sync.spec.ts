import { expect, type Page, test } from '@playwright/test';
import { expectAccessible } from './support/accessibility';
import { useAdmin } from './support/admin';
import { button, field, link } from './support/screens';

const { open, sites, owners, backUp } = useAdmin();
const cutOff = (page: Page) => page.context().route('**/sync/**', (route) => route.abort());

async function reconnect(page: Page) {
  await page.context().unrouteAll();
  await button(page, 'Sync now').click();
}

test('rejected edits are mended or discarded', async ({ page }) => {
  for (const code of ['s10', 's11']) {
    await open(page, `/offline/sites/${code}/edit`);
    await field(page, 'Name').fill('Taboo');
    await button(page, 'Save').click();
    await expect(link(page, 'Rejected')).toBeVisible();
  }
  await link(page, '2 to settle').click();
  await expectAccessible(page);
  await button(page, 'Mend').first().click();
  await expect(field(page, 'Name')).toHaveAccessibleDescription('The server dislikes it');
  await expect(field(page, 'Name')).toBeFocused();
  await expectAccessible(page);
  await field(page, 'Name').pressSequentially(' no more\n');
  await expect.poll(() => sites().get('s10')).toMatchObject({ name: 'Taboo no more' });
  await button(page, 'Discard').click();
  await button(page.getByRole('dialog'), 'Discard').click();
  await expect(page.getByRole('main')).toContainText('Up to date');
  expect(await sites().get('s11')).toMatchObject({ name: 'Site 11' });
});

test('an edit to a record that was deleted is a conflict to settle', async ({ page, context }) => {
  await open(page, '/offline/sites/s10/edit');
  await field(page, 'Name').fill('Mine');
  await context.route('**/sync/**', (route) => route.abort());
  await button(page, 'Save').click();
  await expect(link(page, 'Offline · 1 to send')).toBeVisible();
  await sites().remove('s10');
  await context.unrouteAll();
  await link(page, 'Offline · 1 to send').click();
  await button(page, 'Sync now').click();
  await expect(page.getByRole('article')).toContainText('someone else deleted it');
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Download unsent edits').click()]);
  expect(download.suggestedFilename()).toBe('unsent-sites.json');
  await button(page, 'Keep the record').click();
  await expect.poll(() => sites().get('s10')).toMatchObject({ name: 'Mine' });
});

test('a queued edit is cancelled, kept through a reload, and put back', async ({ page }) => {
  await open(page, '/offline/sites/s10/edit');
  await field(page, 'Name').fill('Mine');
  await cutOff(page);
  await button(page, 'Save').click();
  await link(page, 'Offline · 1 to send').click();
  await expect(page.getByRole('heading', { level: 2 })).toHaveText(['Waiting to be sent']);
  await expect(page.getByRole('article')).toContainText('NameMine');
  await expectAccessible(page);
  await button(page, 'Cancel this edit').click();
  await expect(page.getByRole('dialog')).toContainText('The server may have it already');
  await button(page.getByRole('dialog'), 'Discard').click();
  await expect(page.getByRole('heading', { level: 2 })).toHaveText(['Discarded edits']);
  await reconnect(page);
  await page.reload();
  await expect(page.getByRole('main')).toContainText('Up to date');
  await expect(page.getByRole('article')).toContainText(/Cancelled.*NameMine/);
  expect(await sites().get('s10')).toMatchObject({ name: 'Site 10' });
  await expectAccessible(page);
  await button(page, 'Put back').click();
  await expect.poll(() => sites().get('s10')).toMatchObject({ name: 'Mine' });
  await expect(page.getByRole('article')).toHaveCount(0);
});

test('a conflict in a list names the item and the field, and what is left out stays in view', async ({ page }) => {
  const contacts = (first: string, second: string) => [
    { id: 'c1', person: 'Gate', phone: first },
    { id: 'c2', person: 'Tower', phone: second },
  ];
  await owners().update('o10', { contacts: contacts('100', '200') });
  await open(page, '/offline/owners/o10/edit');
  await field(page, 'Phone').first().fill('111');
  await field(page, 'Phone').last().fill('222');
  await cutOff(page);
  await button(page, 'Save').click();
  await link(page, 'Offline · 1 to send').click();
  await owners().update('o10', { contacts: contacts('100', '299') });
  await reconnect(page);
  await expect(page.getByRole('article').getByRole('group')).toHaveText(['Contacts 2: PhoneYours222Theirs299']);
  await expectAccessible(page);
  await page.getByRole('radio', { name: 'Theirs 299' }).check();
  await button(page, 'Save these choices').click();
  await expect(page.getByRole('article')).toContainText(/Left out when a conflict was settled.*Contacts 2: Phone222/);
  expect((await owners().get('o10')).contacts).toEqual(contacts('111', '299'));
});

test('what a restore undid is offered, and sent again', async ({ page }) => {
  const restore = await backUp();
  await open(page, '/offline/sites/s10/edit');
  await field(page, 'Name').fill('Since the backup');
  await button(page, 'Save').click();
  await expect.poll(() => sites().get('s10')).toMatchObject({ name: 'Since the backup' });
  await link(page, 'Up to date').click();
  await cutOff(page);
  await restore();
  await reconnect(page);
  await expect(link(page, '1 to settle')).toBeVisible();
  await expect(page.getByRole('heading', { level: 2 })).toHaveText(['Undone on the server']);
  await expectAccessible(page);
  expect(await sites().get('s10')).toMatchObject({ name: 'Site 10' });
  await button(page, 'Send again').click();
  await expect.poll(() => sites().get('s10')).toMatchObject({ name: 'Since the backup' });
});
