import { expectAccessible } from './support/accessibility';
import { expect, test } from './support/engines';
import { usePage } from './support/page';

const site = usePage('schema-form.tsx');

test.beforeEach(({ tab }) => tab.goto(site.url));

test('each failed submit focuses the first problem, until the parsed output goes through', async ({ tab }) => {
  const { field, button } = tab;
  await expectAccessible(tab);
  await button('Save').click();
  await expect.poll(field('Site').isFocused).toBe(true);
  await expect.poll(field('Site').description).toBe('As on the sign at the gate Name the site');
  await expectAccessible(tab);
  await tab.link('Payment, Method: Required').click();
  await expect.poll(field('Method').isFocused).toBe(true);
  await field('Method').fill('invoice');
  await field('Order').fill('PO-1');

  await field('Site').fill('North');
  await field('Inspected').fill('2025-03-01');
  await button('Save').click();
  await expect.poll(field('Paved').isFocused).toBe(true);
  await field('Grass').click();
  await button('Save').click();
  await expect.poll(button('Add to Findings').isFocused).toBe(true);
  await tab.press('Enter');
  await tab.type('Ruts');

  await field('Length').fill(' 6.500,5');
  await expect.poll(field('Length').description).toBe('That is longer than any runway');
  await field('Closed').click();
  await field('Reason').fill('Flooded');
  await field('Photo').pick({ name: 'ruts.jpg', bytes: 'x' });
  await button('Add to Deputy').click();
  await tab.type('Night shift');
  await expectAccessible(tab);
  await button('Save').click();
  await expect
    .poll(() => tab.evaluate('submitted'))
    .toEqual([
      {
        site: 'North',
        length: 6500.5,
        inspected: '2025-03-01T00:00:00.000Z',
        surface: 'grass',
        closed: true,
        reason: 'Flooded',
        photo: 'ruts.jpg',
        findings: [{ text: 'Ruts' }],
        payment: { method: 'invoice', order: 'PO-1' },
        contact: { deputy: { name: 'Night shift' } },
      },
    ]);
  expect(await tab.evaluate('[submitted[0].inspected instanceof Date, new Date().getTimezoneOffset()]')).toEqual([
    true,
    600,
  ]);
  await button('Remove file ruts.jpg').click();
  await expect.poll(field('Photo').value).toBe('');
});

test('rows move and go by keyboard, with their errors and the focus', async ({ tab }) => {
  const { field, button } = tab;
  for (const text of ['', 'second', 'third']) {
    await button('Add to Findings').click();
    await tab.type(text);
  }
  await button('Move down: Findings 1').press('Enter');
  await tab.press('Enter');
  await expect.poll(button('Move down: Findings 3').isFocused).toBe(true);
  await button('Remove: Findings 1').press('Enter');
  await expect.poll(button('Add to Findings').isFocused).toBe(true);
  await expect.poll(field('Text', 0).value).toBe('third');
  await expect.poll(field('Text', -1).description).toBe('Describe it');
});

test('text and caret are left alone while typing', async ({ tab }) => {
  const length = tab.field('Length');
  await length.type('1,50');
  await tab.press('Home');
  await tab.type('02');
  await expect.poll(length.value).toBe('021,50');
});

test('a composition is left alone, even as data loads', async ({ tab, browserName }) => {
  test.skip(browserName !== 'chromium', 'Only Chromium lets a test act as an input method.');
  const ime = await tab.playwright.context().newCDPSession(tab.playwright);
  const compose = (text: string) =>
    ime.send('Input.imeSetComposition', { text, selectionStart: text.length, selectionEnd: text.length });
  await tab.field('Length').focus();
  await compose('１');
  await tab.evaluate('form.load({ length: 9 })');
  await compose('１２');
  await ime.send('Input.insertText', { text: '１２' });
  await expect.poll(tab.field('Length').value).toBe('１２');
  expect(await tab.evaluate('form.values().length')).toBe(12);
});

test('a half-typed date is an error, not a blank', async ({ tab }) => {
  await tab.field('Inspected').fill('2025-03-01');
  await tab.field('Inspected').press('Backspace');
  await tab.field('Site').focus();
  await expect.poll(tab.field('Inspected').description).toMatch(/Enter a real date/);
});

test('a draft comes back after the tab is lost, without the password', async ({ tab, device }) => {
  await tab.field('Site').fill('North');
  await tab.field('Password').fill('secret');
  await tab.field('Grass').click();
  await tab.field('Inspected').fill('2025-03-01');
  await tab.close();
  const again = await device.openTab(site.url);
  for (const [label, value] of Object.entries({ Site: 'North', Password: '', Inspected: '2025-03-01' }))
    await expect.poll(again.field(label).value).toBe(value);
  expect(await again.field('Grass').isChecked()).toBe(true);
});
