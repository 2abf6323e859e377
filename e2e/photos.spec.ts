import { rm } from 'node:fs/promises';
import { expectAccessible } from './support/accessibility';
import { expect, type Tab, test } from './support/engines';
import { usePage } from './support/page';

const site = usePage('photos.tsx');
test.beforeEach(({ tab }) => tab.goto(site.url));

const paint = (tab: Tab, ...args: [width: number, height: number, type: string, isClear?: boolean]) =>
  tab.evaluate<number[]>(`paint(...${JSON.stringify(args)})`);

/** Puts an EXIF segment, with the orientation as its one tag, at the start of a JPEG. */
function withOrientation(jpeg: number[], orientation: number): number[] {
  const segment = `ffe10022 457869660000 4d4d002a00000008 0001 0112000300000001 000${orientation}0000 00000000`;
  return [...jpeg.slice(0, 2), ...Buffer.from(segment.replaceAll(' ', ''), 'hex'), ...jpeg.slice(2)];
}

/** It is padded beyond the 20 kB that the page's schema allows, as a camera's photo would be. */
async function photo(tab: Tab, name: string, orientation = 1) {
  const bytes = withOrientation(await paint(tab, 800, 400, 'image/jpeg'), orientation);
  return { name, bytes: Buffer.concat([Buffer.from(bytes), Buffer.alloc(20_000)]) };
}

const shrink = (tab: Tab, bytes: number[], name: string, type: string, options: object) =>
  tab.evaluate(
    `shrinkImage(new File([Uint8Array.from([${bytes}])], '${name}', { type: '${type}' }), ${JSON.stringify(options)})
      .then(describe, ({ code }) => code)`,
  );
const cover = (tab: Tab) => tab.find('form > .hv-field input[type=file]:not([capture])');
const submitted = (tab: Tab) => expect.poll(() => tab.evaluate('submitted.at(-1)'));
const shown = (tab: Tab) =>
  expect.poll(() => tab.evaluate('[...document.images].map((image) => image.alt + " " + image.naturalWidth)'));
const hold = (tab: Tab) => tab.evaluate('gate.open = new Promise((resolve) => (gate.release = resolve)); 0');

test('shrinking keeps each of the eight orientations', async ({ tab }) => {
  const jpeg = await paint(tab, 1200, 600, 'image/jpeg');
  const results = [];
  for (let orientation = 1; orientation <= 8; orientation++)
    results.push(await shrink(tab, withOrientation(jpeg, orientation), 'a.jpeg', 'image/jpeg', { maxSize: 100 }));
  expect(results).toEqual([
    ...['RGBK', 'GRKB', 'KBGR', 'BKRG'].map((quarters) => `a.jpeg image/jpeg 100x50 ${quarters}`),
    ...['RBGK', 'BRKG', 'KGBR', 'GKRB'].map((quarters) => `a.jpeg image/jpeg 50x100 ${quarters}`),
  ]);
});

test('shrinking never enlarges, keeps transparency, and refuses what it cannot read', async ({ tab }) => {
  const [opaque, clear] = [await paint(tab, 400, 200, 'image/png'), await paint(tab, 400, 200, 'image/png', true)];
  const png = (bytes: number[], options: object) => shrink(tab, bytes, 'a.png', 'image/png', options);
  expect(await png(opaque, { maxSize: 1000 })).toBe('a.png image/png 400x200 RGBK');
  expect(await png(opaque, { maxSize: 1000, type: 'image/jpeg' })).toBe('a.jpg image/jpeg 400x200 RGBK');
  expect(await png(opaque, { maxSize: 90 })).toBe('a.jpg image/jpeg 90x45 RGBK');
  expect(await png(clear, { maxSize: 90 })).toBe('a.png image/png 90x45 RGB-');
  expect(await png(clear, { maxSize: 90, type: 'image/jpeg' })).toBe('a.jpg image/jpeg 90x45 RGBW');
  expect(await png(await paint(tab, 2000, 2, 'image/png'), { maxSize: 100 })).toContain(' 100x1 ');
  expect(await png([1, 2, 3], {})).toBe('forms/image-not-shrunk');
  for (const options of [{ maxSize: 0 }, { quality: 80 }, { type: 'jpg' }])
    expect(await png(opaque, options)).toBe('forms/bad-image-options');
  expect(await tab.evaluate('urls.size')).toBe(0);
});

test('a photo is shown, replaced and removed, and one that cannot be read is kept', async ({ tab }) => {
  await tab.evaluate(
    "addEventListener('click', (event) => event.target.type === 'file' && (event.preventDefault(), (window.opened = event.target.getAttribute('capture'))))",
  );
  await tab.button('Take a photo', 0).click();
  await expect.poll(() => tab.evaluate('window.opened')).toBe('environment');
  await cover(tab).pick(await photo(tab, 'first.jpg', 6));
  await shown(tab).toEqual(['first.jpg 100']);
  await expectAccessible(tab);
  await tab.button('Save').click();
  await submitted(tab).toEqual(['first.jpg image/jpeg 100x200 BRKG']);

  await cover(tab).pick({ name: 'second.heic', bytes: 'unreadable' });
  await expect.poll(tab.find('.hv-image [role=status]').text).toMatch(/cannot shrink second.heic, so it is kept/);
  await shown(tab).toEqual([]);
  await tab.button('Save').click();
  await submitted(tab).toEqual(['second.heic unreadable']);
  await cover(tab).pick({ name: 'third.heic', bytes: 'x'.repeat(30_000) });
  await expect.poll(tab.find('.hv-image').description).toBe('Too large');
  await expectAccessible(tab);

  await tab.button('Remove').press('Enter');
  await expect.poll(tab.button('Take a photo', 0).isFocused).toBe(true);
  await tab.button('Save').click();
  await submitted(tab).toEqual([]);
  expect(await tab.evaluate('urls.size')).toBe(0);
});

test('a submit during a shrink waits for it, and a photo removed meanwhile stays removed', async ({ tab }) => {
  await cover(tab).pick(await photo(tab, 'old.jpg'));
  await shown(tab).toEqual(['old.jpg 200']);
  await hold(tab);
  await cover(tab).pick(await photo(tab, 'new.jpg'));
  await expect.poll(tab.find('.hv-image [role=status]').text).toBe('Preparing the photo…');
  await tab.button('Save').click();
  await expect.poll(() => tab.evaluate('[form.submitting(), form.errors(), submitted]')).toEqual([true, {}, []]);
  await tab.evaluate('gate.release()');
  await submitted(tab).toEqual(['new.jpg image/jpeg 200x100 RGBK']);

  await hold(tab);
  await cover(tab).pick(await photo(tab, 'unwanted.jpg'));
  await expect.poll(() => tab.evaluate('form.validating()')).toBe(true);
  await tab.button('Remove').click();
  await tab.find('input[multiple]').pick(await photo(tab, 'later.jpg'));
  await tab.evaluate('gate.release()');
  await shown(tab).toEqual(['later.jpg 200']);
});

test('several photos are added at once, and none beyond the limit is dropped unasked', async ({ tab }) => {
  await tab
    .find('input[multiple]')
    .pick(await photo(tab, 'a.jpg'), await photo(tab, 'b.jpg'), await photo(tab, 'c.jpg', 8));
  await shown(tab).toEqual(['a.jpg 200', 'b.jpg 200', 'c.jpg 100']);
  await expect.poll(tab.find('.hv-list').description).toBe('Two at most');
  await expectAccessible(tab);
  await tab.button('Remove: Photo 1').press('Enter');
  await expect.poll(tab.button('Choose photos').isFocused).toBe(true);
  await tab.button('Move up: Photo 2').click();
  await tab.button('Save').click();
  await submitted(tab).toEqual(['c.jpg image/jpeg 100x200 GKRB', 'b.jpg image/jpeg 200x100 RGBK']);
  expect(await tab.evaluate('const before = urls.size; unmount(); [before, urls.size]')).toEqual([2, 0]);
});

test('a draft keeps its photo and its text, though the picked file has left the disk', async ({ tab }) => {
  const [path] = await cover(tab).pick({
    name: 'small.png',
    bytes: Buffer.from(await paint(tab, 40, 20, 'image/png')),
  });
  await shown(tab).toEqual(['small.png 40']);
  await rm(path!);
  await tab.field('Note').type('Ruts');
  await expect
    .poll(() =>
      tab.evaluate(async () => {
        const { storage } = window as any;
        const text = (await storage.getItem('haversack:draft:report')) ?? '';
        return (
          text.includes('Ruts') && Boolean(await storage.getFile('haversack:draft:report', JSON.parse(text).files[0]))
        );
      }),
    )
    .toBe(true);
  await tab.reload();
  await shown(tab).toEqual(['small.png 40']);
  expect(await tab.field('Note').value()).toBe('Ruts');
  await tab.button('Save').click();
  await submitted(tab).toEqual(['small.png image/png 40x20 RGBK']);
  expect(await tab.evaluate('errors')).toEqual([]);
});

test('a draft is gone though the page leaves the moment that it is removed', async ({ tab }) => {
  for (let round = 0; round < 3; round++) {
    await tab.evaluate("storage.setItem('other', 'Typed', new Map([['a', new Blob(['photo'])]]))");
    await tab.evaluate(
      "window.isOld = true; void setTimeout(() => { storage.removeItem('other'); location.reload(); })",
    );
    await expect.poll(() => tab.evaluate('!window.isOld && Boolean(window.storage)').catch(() => false)).toBe(true);
    expect(await tab.evaluate("storage.getItem('other').then((text) => text ?? 'gone')")).toBe('gone');
  }
});
