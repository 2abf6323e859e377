// Screens and forms over a store whose files are on the server until they are asked for.
import { readFileSync } from 'node:fs';
import { createSyncServer, type SyncServer } from 'haversack/offline/server';
import type * as z from 'zod';
import { createDatabase } from '../testing/postgres.js';
import { Site } from './pages/deferred-schema';
import { expect, type Tab, test } from './support/engines';
import { usePage } from './support/page';

const FILES = /^\/sync\/.*files\//;
const icon = (size: number) => readFileSync(`examples/airfield/public/icon-${size}.png`);
let server: SyncServer<{ sites: z.output<typeof Site> }>;
let space = 0;
let downloads: Set<string>;

const site = usePage('deferred-files.tsx', (request) => {
  if (request.method === 'GET' && FILES.test(new URL(request.url).pathname)) downloads.add(request.url);
  return server.fetch(request);
});
const stored = () => server.collection(String(space), 'sites');

test.beforeAll(async () => {
  server = await createSyncServer({
    database: await createDatabase(process.env.TEST_POSTGRES_URL),
    collections: { sites: { schema: Site } },
    authenticate: () => ({ user: 'ann', space: String(space) }),
  });
});
test.afterAll(() => server.close());
test.beforeEach(async () => {
  space++;
  downloads = new Set();
  await stored().put({
    id: 'north',
    name: 'North',
    plan: new File(['The plan'], 'plan.txt', { type: 'text/plain' }),
    photos: [192, 512].map((size) => new File([icon(size)], `${size}.png`, { type: 'image/png' })),
  });
});

const shown = (tab: Tab) => expect.poll(() => tab.evaluate('[...document.images].map((image) => image.naturalWidth)'));
const onServer = () =>
  expect.poll(async () => {
    const { name, plan, photos } = (await stored().get('north'))!;
    const sizes = photos.map(async (photo) => (await photo.arrayBuffer()).byteLength);
    return [name, await plan?.text(), ...(await Promise.all(sizes))];
  });

test("a record's page fetches its pictures, and another file only when it is asked for", async ({ tab, device }) => {
  await tab.goto(`${site.url}/sites`);
  await expect.poll(tab.find('tbody').text).toContain('plan.txt');
  expect(downloads.size).toBe(0);
  await tab.find('tbody a').click();
  await shown(tab).toEqual([192, 512]);
  expect(downloads.size).toBe(2);

  // The file is read here, and not saved to the disk.
  await tab.evaluate(`addEventListener('click', (event) => {
    if (!event.target.download) return;
    event.preventDefault();
    fetch(event.target.href).then((reply) => reply.text()).then((text) => (window.saved = text));
  })`);
  device.goOffline(FILES);
  await tab.button('plan.txt').press('Enter');
  await expect.poll(tab.find('main').text).toContain('plan.txt is not on this device');
  device.goOnline();
  await tab.button('Try again').press('Enter');
  await expect.poll(() => tab.evaluate('window.saved')).toBe('The plan');
  expect(await tab.link('plan.txt').isFocused()).toBe(true);
});

test('a form keeps the files that it cannot fetch', async ({ tab, device }) => {
  device.goOffline(FILES);
  await tab.goto(`${site.url}/sites/north/edit`);
  await expect.poll(tab.button('Try again').count).toBe(2);
  expect(await tab.find('.hv-image [role=status]', 0).text()).toContain('192.png is not on this device');
  expect(await tab.button('Remove file plan.txt').count()).toBe(1);
  await tab.field('Name').fill('Apron');
  await tab.button('Save').click();
  await onServer().toEqual(['Apron', 'The plan', icon(192).length, icon(512).length]);

  await tab.goto(`${site.url}/sites/north/edit`);
  await expect.poll(tab.button('Try again').count).toBe(2);
  device.goOnline();
  await tab.button('Try again', 1).click();
  await shown(tab).toEqual([512]);
  await tab.button('Remove: Photo 1').click();
  await tab.button('Remove file plan.txt').click();
  await tab.button('Save').click();
  await onServer().toEqual(['Apron', undefined, icon(512).length]);
  expect(downloads.size).toBe(1);
});

for (const when of ['before', 'after']) {
  test(`a draft keeps the record's files in their new order, with the record loaded ${when} it`, async ({ tab }) => {
    await tab.goto(`${site.url}/draft`);
    await tab.button('Move up: Photo 2').click();
    await tab.find('input[multiple]').pick({ name: 'new.png', bytes: icon(192) });
    await shown(tab).toEqual([512, 192, 192]);
    await tab.field('Name').fill('Apron');
    const isKept = `storage.getItem('haversack:draft:north').then(async (text) =>
      text.includes('Apron') && Boolean(await storage.getFile('haversack:draft:north', JSON.parse(text).files[0])))`;
    await expect.poll(() => tab.evaluate(isKept)).toBe(true);

    await tab.goto(`${site.url}/draft${when === 'after' ? '?late' : ''}`);
    await expect.poll(tab.field('Name').value).toBe('Apron');
    if (when === 'after') await tab.evaluate("form.load(sites.get('north'))");
    await shown(tab).toEqual([512, 192, 192]);
    await tab.button('Save').click();
    await onServer().toEqual(['Apron', 'The plan', ...[512, 192, 192].map((size) => icon(size).length)]);
    expect([await tab.evaluate('errors'), downloads.size]).toEqual([[], 2]);
  });
}
