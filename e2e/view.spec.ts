import { expect, test } from '@playwright/test';
import { usePage } from './support/page';

const site = usePage('view.tsx');

for (const native of [true, false]) {
  test(`a moved row keeps its text, focus and caret ${native ? 'with' : 'without'} moveBefore`, async ({ page }) => {
    if (!native) await page.addInitScript('delete Element.prototype.moveBefore');
    await page.goto(site.url);
    await page.getByLabel('a', { exact: true }).fill('typd');
    await page.keyboard.press('ArrowLeft');
    await page.evaluate("rows.set([...'bcda'])");
    await page.keyboard.type('e');
    await expect(page.locator('li input').last()).toHaveValue('typed');
  });
}

test('a ref can focus its element', async ({ page }) => {
  await page.goto(site.url);
  await page.evaluate('editing.set(true)');
  await expect(page.getByLabel('late')).toBeFocused();
});

test('SVG is drawn and follows signals', async ({ page }) => {
  await page.goto(site.url);
  await page.evaluate("rows.set([...'ab'])");
  expect((await page.locator('circle').boundingBox())?.width).toBe(40);
});

test('a javascript: link runs nothing', async ({ page }) => {
  await page.goto(site.url);
  await page.evaluate("link.set('java\\tscript:window.ran = true')");
  await page.getByText('link').click();
  expect(await page.evaluate("[window.ran, document.querySelector('a').href]")).toEqual([undefined, '']);
});
