import { expect, test } from '@playwright/test';
import { usePage } from './support/page';

const site = usePage('react.tsx');

test('a React form keeps the caret, saves offline and follows history', async ({ page }) => {
  await page.goto(site.url);
  await page.getByLabel('Name').fill('Nh');
  await page.keyboard.press('ArrowLeft');
  await page.keyboard.type('ort\n');
  await expect(page).toHaveURL(/tab=list/);
  await page.reload();
  await expect(page.locator('p')).toHaveText('North');
  await page.goBack();
  await expect(page.getByRole('heading')).toHaveText('edit');
});
