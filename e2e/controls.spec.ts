import { readFileSync } from 'node:fs';
import { expectAccessible } from './support/accessibility';
import { expect, test } from './support/engines';
import { usePage } from './support/page';

const site = usePage(
  'controls.tsx',
  () => new Response(readFileSync('dist/forms/style.css'), { headers: { 'content-type': 'text/css' } }),
);

test.beforeEach(({ tab }) => tab.goto(site.url));

test("an app's own controls keep a line break, follow their options, and are reset", async ({ tab }) => {
  const { field, button } = tab;
  await field('Note').press('End');
  await tab.type('!');
  for (const box of ['Urgent', 'Tue']) await field(box).click();
  await tab.evaluate("cities.set(['Paris', 'Rome'])");
  await expect.poll(field('City').value).toBe('Lund');
  await field('City').fill('Rome');
  await button('Keep').click();
  await button('Undo').click();
  await button('Keep').click();
  await expect
    .poll(() => tab.evaluate('sent'))
    .toEqual([
      { note: 'one\ntwo!', city: 'Rome', urgent: false, days: ['Mon', 'Tue'], by: 'draft' },
      { note: 'one\ntwo', city: 'Lund', urgent: true, days: ['Mon'], by: 'draft' },
    ]);
  const shown = [
    field('Note').value,
    field('City').value,
    ...['Urgent', 'Mon', 'Tue'].map((box) => field(box).isChecked),
  ];
  expect(await Promise.all(shown.map((read) => read()))).toEqual(['onetwo', 'Lund', true, true, false]);
});

test('half a date stops a save, until it is cleared by keyboard or by a reset', async ({ tab }) => {
  const due = tab.field('Due');
  await due.focus();
  await tab.type('02');
  await tab.button('Save').click();
  await expect.poll(due.description).toMatch(/Enter a real date/);
  await due.press('Backspace');
  await tab.button('Save').click();
  await expect.poll(() => tab.evaluate('sent.length')).toBe(1);
  await due.focus();
  await tab.type('02');
  await tab.button('Start again').click();
  await tab.button('Save').click();
  await expect.poll(() => tab.evaluate('sent.length')).toBe(2);
});

test('radio buttons stay with their row, and picked files add up', async ({ tab }) => {
  const ticked = () => tab.evaluate("[...document.querySelectorAll('[type=radio]:checked')].map(({ value }) => value)");
  await tab.button('Move down: Rows 1').click();
  expect(await ticked()).toEqual(['L', 'S']);
  for (const name of ['a.jpg', 'b.jpg', 'c.jpg']) await tab.field('Photos').pick({ name, bytes: 'x' });
  await tab.button('Remove file b.jpg').click();
  expect(await tab.evaluate('form.values().photos.map(({ name }) => name)')).toEqual(['a.jpg', 'c.jpg']);
  await expectAccessible(tab);
  await tab.button('Start again').click();
  expect([await ticked(), await tab.field('Text', 0).value()]).toEqual([['S', 'L'], 'Bolt']);
});

test.describe('in Chromium', () => {
  test.skip(({ browserName }) => browserName !== 'chromium');

  test('a table has a line for each row, and cards on a phone', async ({ tab: { playwright: page } }) => {
    const isInLine = async () => {
      const [text, qty] = await Promise.all(
        ['text', 'qty'].map((key) => page.locator(`[name="rows.1.${key}"]`).boundingBox()),
      );
      return text!.y === qty!.y;
    };
    await expect.poll(isInLine).toBe(true);
    await page.setViewportSize({ width: 360, height: 700 });
    expect([await isInLine(), await page.evaluate('document.documentElement.scrollWidth')]).toEqual([false, 360]);
  });

  test('a location is found or typed, and a signature drawn or typed', async ({ tab }) => {
    const page = tab.playwright;
    await page.context().grantPermissions([]);
    await tab.button('Use my location').click();
    await expect(page.locator('.hv-location [role=status]')).toContainText('may not use your location');
    await page.context().grantPermissions(['geolocation']);
    await page.context().setGeolocation({ latitude: 59.91234567, longitude: 10.75, accuracy: 11.5 });
    await tab.button('Use my location').click();
    await expect.poll(() => tab.evaluate('form.values().place')).toEqual({ lat: 59.912346, lng: 10.75, accuracy: 12 });
    await tab.field('Lat').fill('60');

    const ink = `createImageBitmap(form.values().signature).then((picture) => {
      const pen = new OffscreenCanvas(picture.width, picture.height).getContext('2d');
      pen.drawImage(picture, 0, 0);
      return pen.getImageData(0, 0, picture.width, picture.height).data.filter((value) => value < 50).length / 3;
    })`;
    await page.locator('canvas').hover();
    await page.mouse.down();
    await page.locator('canvas').hover({ position: { x: 20, y: 20 } });
    await page.mouse.up();
    expect(await tab.evaluate(ink)).toBeGreaterThan(500);
    await tab.button('Clear').click();
    expect(await tab.evaluate('form.values().signature ?? null')).toBe(null);
    await tab.type('Signed');
    expect(await tab.evaluate(ink)).toBeGreaterThan(500);
    await tab.button('Save').click();
    await expect
      .poll(() => tab.evaluate('sent.map(({ place, signature }) => [place, signature.type])'))
      .toEqual([[{ lat: 60, lng: 10.75 }, 'image/png']]);
    await tab.evaluate('form.reset(), form.load(sent[0])');
    await expect(page.getByAltText('The signature')).toBeVisible();
  });
});
