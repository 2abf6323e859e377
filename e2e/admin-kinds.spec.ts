// The page, the form, the filter and the file agree on what a field holds, and a save changes only what was edited.
import { readFileSync } from 'node:fs';
import { expect, test } from '@playwright/test';
import { createSyncServer, type SyncServer } from 'haversack/offline/server';
import * as z from 'zod';
import { createDatabase } from '../testing/postgres.js';
import { expectAccessible } from './support/accessibility';
import { usePage } from './support/page';
import { button, field, link, names } from './support/screens';

test.use({ timezoneId: 'America/Los_Angeles' });

const order = {
  id: 'a',
  name: 'Evening',
  placed: new Date('2025-03-05T02:30Z'),
  price: 1999,
  tags: [],
  notify: { email: false, sms: false },
  lines: [
    { id: 71, item: 'Bolt', qty: 1, tax: 'R7' },
    { id: 72, item: 'Nut', qty: 2, tax: 'R19' },
  ],
  serial: 1n,
  flags: new Set(['gift wrap']),
  audit: 'kept',
};
const other = { id: 'b', name: 'Noon', placed: new Date('2025-03-05T20:00Z'), price: 500, status: 'done', lines: [] };

let server: SyncServer<any>;
let space = 0;
const orders = () => server.collection(String(space), 'orders');
const site = usePage('admin-kinds.tsx', (request) =>
  request.url.endsWith('/style.css')
    ? new Response(readFileSync('dist/admin/style.css'), { headers: { 'content-type': 'text/css' } })
    : server.fetch(request),
);

test.beforeAll(async () => {
  server = await createSyncServer({
    database: await createDatabase(process.env.TEST_POSTGRES_URL),
    collections: {
      orders: {
        schema: z.looseObject({
          id: z.string(),
          placed: z.date(),
          serial: z.bigint().optional(),
          flags: z.set(z.string()).optional(),
        }),
      },
    },
    authenticate: () => ({ user: 'user', space: String(space) }),
  });
});
test.beforeEach(() => server.collection(String(++space), 'orders').putMany([order, other]));
test.afterAll(() => server.close());

for (const mode of ['rest', 'offline']) {
  test(`a record over ${mode} reads the same everywhere, and only its edits are saved`, async ({ page }) => {
    const base = `${site.url}/${mode}/orders`;
    for (const [query, name] of [
      ['placed.from=2025-03-04&placed.to=2025-03-04', 'Evening'],
      ['placed.from=2025-03-05', 'Noon'],
      ['status=open', 'Evening'],
      ['price.to=10', 'Noon'],
    ]) {
      await page.goto(`${base}?${query}`);
      await expect(names(page)).toHaveText([name!]);
    }
    const download = page.waitForEvent('download');
    await button(page, 'Export').click();
    expect(readFileSync(await (await download).path(), 'utf8')).toContain('2025-03-05T20:00:00.000Z,5,done');

    await page.goto(`${base}/a`);
    await expect(page.locator('.hv-facts').first()).toContainText(/Mar 4, 2025, 6:30\sPMPrice\$19\.99Statusopen/);
    const writes: string[] = [];
    page.on('request', (request) => /PATCH|push/.test(request.method() + request.url()) && writes.push(request.url()));
    await link(page, 'Edit').click();
    await button(page, 'Save').click();
    await link(page, 'Edit').click();
    expect(writes).toEqual([]);

    await expect(field(page, 'Placed')).toHaveValue('2025-03-04');
    await field(page, 'Placed').fill('2025-03-06');
    await field(page, 'Price').fill('12.5');
    await field(page, 'Qty').last().fill('5');
    await field(page, 'Serial').fill('9007199254740993');
    await field(page, 'rush').check();
    await expectAccessible(page);
    await button(page, 'Save').click();
    const lines = [order.lines[0], { ...order.lines[1], qty: 5 }];
    await expect
      .poll(() => orders().get('a'))
      .toEqual({
        ...order,
        placed: new Date('2025-03-07T02:30Z'),
        price: 1250,
        serial: 9007199254740993n,
        flags: new Set(['gift wrap', 'rush']),
        lines,
      });
  });
}
