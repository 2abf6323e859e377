import { expect, type Page, test } from '@playwright/test';
import { usePage } from './support/page';

const site = usePage('accessibility.tsx');
const focused = (page: Page) =>
  page.evaluate(() => document.activeElement!.ariaLabel ?? document.activeElement!.textContent);

async function open(page: Page, options = {}, name = 'outer') {
  await page.goto(`${site.url}/?options=${encodeURIComponent(JSON.stringify(options))}`);
  await page.getByText(`open ${name}`).click();
}

async function walk(page: Page, key: string, times: number) {
  const stops = [];
  for (let i = 0; i < times; i++) {
    await page.keyboard.press(key);
    stops.push(await focused(page));
  }
  return stops;
}

test('Tab goes round a trap both ways, and Escape returns the focus', async ({ page }) => {
  await open(page);
  expect(await focused(page)).toBe('first');
  expect(await walk(page, 'Tab', 3)).toEqual(['open inner', 'first', 'open inner']);
  expect(await walk(page, 'Shift+Tab', 2)).toEqual(['first', 'open inner']);
  expect(await walk(page, 'Escape', 1)).toEqual(['open outer']);
  await expect(page.getByRole('dialog')).toHaveCount(0);
});

test('the focus returns to a page that was inert meanwhile', async ({ page }) => {
  await open(page, { inert: true });
  expect(await walk(page, 'Escape', 1)).toEqual(['open outer']);
});

test('a nested trap takes over, and each Escape closes one', async ({ page }) => {
  await open(page);
  await page.getByText('open inner').click();
  expect(await walk(page, 'Tab', 2)).toEqual(['two', 'one']);
  expect(await walk(page, 'Escape', 1)).toEqual(['open inner']);
  expect(await walk(page, 'Tab', 1)).toEqual(['first']);
  expect(await walk(page, 'Escape', 1)).toEqual(['open outer']);
});

test('content that comes is reached, and the focus stays inside when it goes', async ({ page }) => {
  await open(page);
  await page.evaluate('extra.set(true)');
  expect(await walk(page, 'Shift+Tab', 1)).toEqual(['extra']);
  await page.evaluate('extra.set(false)');
  await expect(page.getByLabel('first')).toBeFocused();
  await page.getByLabel('first').evaluate((input: HTMLInputElement) => input.toggleAttribute('disabled'));
  await expect(page.getByText('open inner')).toBeFocused();
});

test('a date keeps its inner stops, and a radio group is one stop', async ({ page }) => {
  await open(page);
  await page.evaluate("ending.set('date')");
  expect(await walk(page, 'Tab', 6)).toEqual(['open inner', 'day', 'day', 'day', 'day', 'first']);
  await page.evaluate("ending.set('radios')");
  expect(await walk(page, 'Tab', 3)).toEqual(['open inner', 'x', 'first']);
});

test('a trap with nothing to focus holds the focus itself', async ({ page }) => {
  await open(page, {}, 'empty');
  expect(await walk(page, 'Tab', 2)).toEqual(['empty', 'empty']);
});

for (const allowOutsideClick of [false, true]) {
  test(`a click outside is ${allowOutsideClick ? 'let through' : 'stopped'}, and the focus stays`, async ({ page }) => {
    await open(page, { allowOutsideClick });
    await page.getByText('outside').click();
    await page.getByLabel('note').focus();
    expect([await page.evaluate('log'), await focused(page)]).toEqual([allowOutsideClick ? ['outside'] : [], 'first']);
  });
}

test('the options choose the first focus, the return and Escape', async ({ page }) => {
  await open(page, { initialFocus: '#two', escapeDeactivates: false });
  await page.getByText('open inner').click();
  expect(await walk(page, 'Escape', 1)).toEqual(['two']);
  await open(page, { initialFocus: false, returnFocus: false });
  expect([await focused(page), await walk(page, 'Tab', 1)]).toEqual(['open outer', ['first']]);
  await page.keyboard.press('Escape');
  expect(await page.evaluate('document.activeElement.localName')).toBe('body');
});

test('plain shortcuts fire on the page, but not in a field or during composition', async ({ page }) => {
  await page.goto(site.url);
  await page.keyboard.type('k?');
  await page.getByText('rich').pressSequentially('k');
  await page.getByLabel('note').pressSequentially('k?');
  await page.keyboard.press('ControlOrMeta+s');
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Input.imeSetComposition', { text: 'か', selectionStart: 1, selectionEnd: 1 });
  await page.keyboard.press('ControlOrMeta+s');
  expect(await page.evaluate('log')).toEqual(['k', '?', 'mod+s']);
  await expect(page.getByLabel('note')).toHaveValue('k?か');
});

test('a shortcut works on a Russian layout', async ({ page }) => {
  await page.goto(site.url);
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Input.dispatchKeyEvent', { type: 'keyDown', key: 'л', code: 'KeyK' });
  expect(await page.evaluate('log')).toEqual(['k']);
});

test('an announcement made twice is in the accessibility tree twice', async ({ page }) => {
  await page.goto(site.url);
  await page.evaluate("announce('Saved'); announce('Saved')");
  await expect(page.locator('[aria-live=polite]')).toMatchAriaSnapshot('- paragraph: Saved\n- paragraph: Saved');
});
