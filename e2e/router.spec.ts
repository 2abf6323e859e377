import { expect, type Page, test } from '@playwright/test';
import { usePage } from './support/page';

const site = usePage('router.tsx');
const heading = (page: Page) => page.getByRole('heading');
const scrolled = (page: Page) => expect.poll(() => page.evaluate('Math.round(scrollY)'));

async function follow(page: Page, name: string) {
  await page.getByRole('link', { name }).click();
  await expect(heading(page)).toHaveText(name);
}

for (const [mode, start] of [
  ['browser', '/'],
  ['hash', '/hash.html#/'],
] as const) {
  test.describe(`${mode} history`, () => {
    test.beforeEach(({ page }) => page.goto(site.url + start));

    test('a link sets the title, moves the focus and is announced', async ({ page }) => {
      await follow(page, 'List');
      await expect(page).toHaveTitle('List');
      await expect(heading(page)).toBeFocused();
      await expect(page.locator('[aria-live=polite]')).toHaveText('Now at List');
      await page.getByLabel('Search').pressSequentially('bay');
      await expect(page).toHaveURL(`${site.url}${start}list?q=bay`);
      await expect(page.getByLabel('Search')).toBeFocused();
      await page.getByRole('link', { name: 'List' }).click();
      await expect(page.getByLabel('Search')).toHaveValue('');
    });

    test('Back and a reload bring back the scroll position, the filters and the snapshot', async ({ page }) => {
      await follow(page, 'List');
      await page.getByLabel('Search').fill('bay');
      await page.getByLabel('Note').fill('typed');
      await page.evaluate('scrollTo(0, 2000)');
      await follow(page, 'Home');
      for (const step of [() => page.goBack(), () => page.reload()]) {
        await step();
        await expect(page.getByLabel('Search')).toHaveValue('bay');
        await expect(page.getByLabel('Note')).toHaveValue('typed');
        await scrolled(page).toBe(2000);
      }
      await page.getByRole('link', { name: 'Deep' }).click();
      await expect(page.locator('#row-150')).toBeInViewport();
      await follow(page, 'Home');
      await follow(page, 'List');
      await scrolled(page).toBe(0);
    });

    test('unsaved text holds links, Back, Forward and a reload, and the history stays whole', async ({ page }) => {
      await follow(page, 'Form');
      await follow(page, 'List');
      await page.goBack();
      await page.getByLabel('Text').pressSequentially('unsaved');
      const answer = async (action: string, leave: boolean) => {
        const asked = page.waitForEvent('dialog');
        await page.evaluate(`void setTimeout(() => ${action})`);
        const dialog = await asked;
        await (leave ? dialog.accept() : dialog.dismiss());
      };
      for (const action of [
        "document.querySelector('a').click()",
        'history.back()',
        'history.forward()',
        'location.reload()',
      ]) {
        await answer(action, false);
        await expect(page.getByLabel('Text')).toHaveValue('unsaved');
        expect(await page.evaluate('location.href')).toBe(`${site.url}${start}form`);
      }
      await answer('history.forward()', true);
      await expect(heading(page)).toHaveText('List');
      await page.evaluate('history.go(-2)');
      await expect(heading(page)).toHaveText('Home');
    });
  });
}

test('a modified click opens a tab, and leaves this one as it is', async ({ page, context }) => {
  await page.goto(site.url);
  const opened = context.waitForEvent('page');
  await page.getByRole('link', { name: 'Form' }).click({ modifiers: ['ControlOrMeta'] });
  await expect(heading(await opened)).toHaveText('Form');
  await expect(heading(page)).toHaveText('Home');
});
