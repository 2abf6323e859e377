import { expect, type Page, test } from '@playwright/test';
import { expectAccessible } from './support/accessibility';
import { usePage } from './support/page';

const site = usePage('schema-form.tsx');
const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });

test.use({ timezoneId: 'Pacific/Honolulu' });
test.beforeEach(({ page }) => page.goto(site.url));

test('each failed submit focuses the first problem, until the parsed output goes through', async ({ page }) => {
  await expectAccessible(page);
  await button(page, 'Save').click();
  await expect(page.getByLabel('Site')).toBeFocused();
  await expect(page.getByLabel('Site')).toHaveAccessibleDescription('As on the sign at the gate Name the site');
  await expectAccessible(page);
  await page.getByRole('link', { name: 'Payment, Method: Required' }).click();
  await expect(page.getByLabel('Method')).toBeFocused();
  await page.getByLabel('Method').selectOption('invoice');
  await page.getByLabel('Order').fill('PO-1');

  await page.getByLabel('Site').fill('North');
  await page.getByLabel('Inspected').fill('2025-03-01');
  await button(page, 'Save').click();
  await expect(page.getByLabel('Paved')).toBeFocused();
  await page.getByLabel('Grass').check();
  await button(page, 'Save').click();
  await expect(button(page, 'Add to Findings')).toBeFocused();
  await page.keyboard.press('Enter');
  await page.keyboard.type('Ruts');

  await page.getByLabel('Length').fill(' 6.500,5');
  await expect(page.getByLabel('Length')).toHaveAccessibleDescription('That is longer than any runway');
  await page.getByLabel('Closed').check();
  await page.getByLabel('Reason').fill('Flooded');
  await page.getByLabel('Photo').setInputFiles({ name: 'ruts.jpg', mimeType: 'image/jpeg', buffer: Buffer.from('x') });
  await button(page, 'Add to Deputy').click();
  await page.keyboard.type('Night shift');
  await expectAccessible(page);
  await button(page, 'Save').click();
  expect(await page.evaluate('submitted')).toEqual([
    {
      site: 'North',
      length: 6500.5,
      inspected: new Date('2025-03-01'),
      surface: 'grass',
      closed: true,
      reason: 'Flooded',
      photo: 'ruts.jpg',
      findings: [{ text: 'Ruts' }],
      payment: { method: 'invoice', order: 'PO-1' },
      contact: { deputy: { name: 'Night shift' } },
    },
  ]);
  await button(page, 'Remove file ruts.jpg').click();
  await expect(page.getByLabel('Photo')).toHaveValue('');
});

test('rows move and go by keyboard, with their errors and the focus', async ({ page }) => {
  for (const text of ['', 'second', 'third']) {
    await button(page, 'Add to Findings').click();
    await page.keyboard.type(text);
  }
  await button(page, 'Move down: Findings 1').press('Enter');
  await page.keyboard.press('Enter');
  await expect(button(page, 'Move down: Findings 3')).toBeFocused();
  await button(page, 'Remove: Findings 1').press('Enter');
  await expect(button(page, 'Add to Findings')).toBeFocused();
  await expect(page.getByLabel('Text').first()).toHaveValue('third');
  await expect(page.getByLabel('Text').last()).toHaveAccessibleDescription('Describe it');
});

test('text and caret are left alone while typing and composing, even as data loads', async ({ page, context }) => {
  const length = page.getByLabel('Length');
  await length.pressSequentially('1,50');
  await length.press('Home');
  await page.keyboard.type('02');
  await expect(length).toHaveValue('021,50');

  const ime = await context.newCDPSession(page);
  const compose = (text: string) =>
    ime.send('Input.imeSetComposition', { text, selectionStart: text.length, selectionEnd: text.length });
  await length.clear();
  await compose('１');
  await page.evaluate('form.load({ length: 9 })');
  await compose('１２');
  await ime.send('Input.insertText', { text: '１２' });
  await expect(length).toHaveValue('１２');
  expect(await page.evaluate('form.values().length')).toBe(12);
});

test('a half-typed date is an error, not a blank', async ({ page }) => {
  await page.getByLabel('Inspected').fill('2025-03-01');
  await page.getByLabel('Inspected').press('Backspace');
  await page.getByLabel('Site').focus();
  await expect(page.getByLabel('Inspected')).toHaveAccessibleDescription(/Enter a real date/);
});

test('a draft comes back after the tab is lost, without the password', async ({ page, context }) => {
  await page.getByLabel('Site').fill('North');
  await page.getByLabel('Password').fill('secret');
  await page.getByLabel('Grass').check();
  await page.getByLabel('Inspected').fill('2025-03-01');
  await page.close();
  const again = await context.newPage();
  await again.goto(site.url);
  for (const [label, value] of Object.entries({ Site: 'North', Password: '', Inspected: '2025-03-01' }))
    await expect(again.getByLabel(label)).toHaveValue(value);
  await expect(again.getByLabel('Grass')).toBeChecked();
});
