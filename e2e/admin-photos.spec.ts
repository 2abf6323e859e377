import { readFileSync } from 'node:fs';
import { expect, test } from '@playwright/test';
import { createSyncServer, type SyncServer } from 'haversack/offline/server';
import type * as z from 'zod';
import { createDatabase } from '../testing/postgres.js';
import { Finding } from './pages/admin-schemas';
import { usePage } from './support/page';
import { button, field, link } from './support/screens';

const PROXY_LIMIT = 1_048_576;
const PICTURE = readFileSync('docs-site/admin.png');
/** A decoder passes over what follows a picture's end. */
const buffer = Buffer.concat([PICTURE, Buffer.alloc(2 * PROXY_LIMIT, 'padding')]);

let server: SyncServer<{ findings: z.output<typeof Finding> }>;
let uploaded = 0;
const site = usePage('admin-photos.tsx', (request) => {
  const size = Number(request.headers.get('content-length'));
  if (size > PROXY_LIMIT) return new Response(null, { status: 413 });
  if (request.headers.has('upload-offset')) uploaded += size;
  return server.fetch(request);
});

test.beforeAll(async () => {
  server = await createSyncServer({
    database: await createDatabase(process.env.TEST_POSTGRES_URL),
    collections: { findings: { schema: Finding } },
    authenticate: () => ({ user: 'ann', space: 'team' }),
  });
});
test.afterAll(() => server.close());

test('an admin over REST adds a photo, shows it, keeps it through an edit, and removes it', async ({ page }) => {
  page.on('pageerror', (error) => expect.soft(error.stack).toBeUndefined());
  const findings = server.collection('team', 'findings');
  const picture = page.getByRole('img', { name: 'crack.png' });
  const width = () => picture.evaluate((image: HTMLImageElement) => image.naturalWidth);

  await page.goto(`${site.url}/findings/-/new`);
  await field(page, 'Name').fill('Crack');
  await field(page, 'Photo').setInputFiles({ name: 'crack.png', mimeType: 'image/png', buffer });
  await button(page, 'Save').click();
  await expect.poll(width).toBe(PICTURE.readUInt32BE(16));
  const [stored] = await findings.list();
  expect(buffer.equals(Buffer.from(await stored!.photo!.arrayBuffer()))).toBe(true);

  await page.reload();
  await expect.poll(width).toBe(PICTURE.readUInt32BE(16));
  await link(page, 'Edit').click();
  await field(page, 'Name').fill('Long crack');
  await button(page, 'Save').click();
  await expect(picture).toBeVisible();
  expect(await findings.list()).toMatchObject([{ name: 'Long crack', photo: { name: 'crack.png' } }]);
  expect(uploaded).toBe(buffer.length);

  await link(page, 'Edit').click();
  await button(page, 'Remove file crack.png').click();
  await button(page, 'Save').click();
  await expect.poll(() => findings.list()).toEqual([{ id: stored!.id, name: 'Long crack' }]);
});
