import { createSyncServer, type SyncServer } from 'haversack/offline/server';
import * as z from 'zod';
import { createDatabase } from '../testing/postgres.js';
import { expect, test } from './support/engines';
import { usePage } from './support/page';

const schema = z.object({ id: z.string(), name: z.string(), area: z.number().optional() });
let server: SyncServer<{ sites: z.output<typeof schema> }>;
const site = usePage('field-notes.tsx', (request) => server.fetch(request));

test.beforeEach(async () => {
  server = await createSyncServer({
    database: await createDatabase(process.env.TEST_POSTGRES_URL),
    collections: { sites: { schema } },
    authenticate: () => ({ user: 'me', space: 'main' }),
  });
});
test.afterEach(() => server.close());

test('a form, URL state and offline sync work together', async ({ tab, device }) => {
  const stored = server.collection('main', 'sites');
  const [name, list] = [tab.field('Name'), tab.find('main > ul').text];
  device.goOffline(/^\/sync\//);
  await tab.goto(site.url);

  await tab.field('Area').type('1,5');
  await tab.press('Enter');
  await expect.poll(name.description).toBe('Name the site');
  await expect.poll(name.isFocused).toBe(true);
  await tab.type('North');
  await tab.reload();
  await expect.poll(name.value).toBe('North');
  await name.press('Enter');
  await expect.poll(name.value).toBe('');
  await tab.reload();
  await expect.poll(list).toBe('North 1.5 pending;');

  await stored.put({ id: 'south', name: 'South', area: 2 });
  device.goOnline();
  await expect(() => tab.evaluate('sites.sync()')).toPass();
  await expect.poll(list).toBe('North 1.5 synced;South 2 synced;');
  expect(await stored.list()).toContainEqual({ id: expect.any(String), name: 'North', area: 1.5 });

  await tab.find('#search').type('s');
  await expect.poll(tab.url).toBe(`${site.url}/?q=s`);
  await expect.poll(list).toBe('South 2 synced;');
  await tab.evaluate('history.back()');
  await expect.poll(list).toBe('North 1.5 synced;South 2 synced;');
  await tab.goto(`${site.url}/?q=nor`);
  await expect.poll(list).toBe('North 1.5 synced;');
});
