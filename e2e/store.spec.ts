import { expect, test } from '@playwright/test';
import { usePage } from './support/page';

const site = usePage('store.tsx');

test('a persisted store follows other tabs and survives a reload, with its Map and Dates', async ({
  page,
  context,
}) => {
  const other = await context.newPage();
  for (const tab of [page, other]) await tab.goto(site.url);
  await page.getByRole('button', { name: 'None' }).click();
  await other.getByRole('button', { name: '1970' }).click();
  await expect(page.getByRole('button')).toHaveText('1970,1970');
  await page.reload();
  await expect(page.getByRole('button')).toHaveText('1970,1970');
});
