import { readFileSync } from 'node:fs';
import { expect, type Page, test } from '@playwright/test';
import { createSyncServer, RefusedError } from 'haversack/offline/server';
import { createDatabase } from '../testing/postgres.js';
import { model } from './pages/shop-model';
import { usePage } from './support/page';
import { button, field, link, names, rows } from './support/screens';

let server: any;
let space = 0;
const site = usePage('admin-model.tsx', (request) =>
  request.url.endsWith('/style.css')
    ? new Response(readFileSync('dist/admin/style.css'), { headers: { 'content-type': 'text/css' } })
    : server.fetch(request),
);
const stored = (name: string) => server.collection(String(space), name);
const open = (page: Page, path: string) => page.goto(site.url + path);
const main = (page: Page) => page.getByRole('main');

test.beforeAll(async () => {
  const secret = { canRead: (session: { user: string }) => session.user === 'office' };
  server = await createSyncServer({
    database: await createDatabase(process.env.TEST_POSTGRES_URL),
    model,
    authenticate: () => ({ user: 'clerk', space: String(space) }),
    rules: {
      orders: {
        fields: { cost: secret, 'lines.margin': secret },
        beforeWrite({ after }) {
          if (after?.lines[0]?.qty === 99)
            throw new RefusedError('sync/invalid', 'Too little in stock.', { 'lines.0.qty': ['Only 2 left'] });
          return after && { ...after, cost: after.cost ?? 1 };
        },
      },
    },
  });
});
test.beforeEach(async ({ context }) => {
  space++;
  context.on('weberror', (error) => expect.soft(error.error().stack).toBeUndefined());
  await stored('products').putMany(['Bolt', 'Nut'].map((name, at) => ({ id: `p${at}`, name })));
  for (const [name, city] of Object.entries({ Zenith: 'Oslo', Acme: 'Rome', Idle: 'Oslo' }))
    await stored('customers').put({ name, city, email: `${name.toLowerCase()}@shop.test` });
  for (const at of [0, 1])
    await stored('orders').put({ customer: at + 1, lines: [{ product: `p${at}`, qty: 1, margin: 31 }], cost: 555 });
});
test.afterAll(() => server.close());

async function pick(page: Page, label: string, name: string) {
  await field(page, label).fill(name);
  await page.getByRole('option', { name }).click();
}

async function fillOrder(page: Page, customer: string, qty: string) {
  await pick(page, 'Customer', customer);
  await page.getByRole('button', { name: /^Add/ }).click();
  await pick(page, 'Product', 'Nut');
  await field(page, 'Qty').fill(qty);
}

for (const mode of ['rest', 'offline']) {
  test(`over ${mode}, a list shows, sorts and filters through references, and holds back a deletion`, async ({
    page,
  }) => {
    await open(page, `/${mode}/orders`);
    await expect(page.getByRole('navigation', { name: 'Sections' })).toHaveText('OrdersCustomers');
    await button(page, 'Customer').click();
    await expect(rows(page)).toHaveText([/101AcmeRomeNut/, /100ZenithOsloBolt/]);
    await button(page, 'Filters').click();
    await expect(main(page)).not.toContainText('Cost');
    await field(page, 'Customer: City').fill('osl');
    await expect(names(page)).toHaveText(['100']);
    await open(page, `/${mode}/orders?lines.product=p1&cost.from=600&sort=cost`);
    await expect(names(page)).toHaveText(['101']);

    await link(page, 'Customers').click();
    await expect(rows(page)).toHaveCount(3);
    await field(page, 'Select this page').check();
    await button(page, 'Delete').click();
    await expect(page.getByRole('listitem')).toHaveText([
      /Deleted Idle/,
      /2 records cannot be deleted while records in Orders refer to them/,
    ]);
    await expect(names(page)).toHaveText(['Zenith', 'Acme']);
    await link(page, 'Acme').click();
    await link(page, 'Edit').click();
    await field(page, 'Email').fill('zenith@shop.test');
    await button(page, 'Save').click();
    await expect(field(page, 'Email')).toHaveAccessibleDescription('Already in use');
  });

  test(`over ${mode}, generated and hidden fields are neither asked for nor written`, async ({ page }) => {
    await open(page, `/${mode}/orders/-/new`);
    await fillOrder(page, 'Acme', '3');
    await expect(main(page)).not.toContainText(/Number|Placed|Cost|Margin/);
    await button(page, 'Save').click();
    await expect(page).toHaveURL(/orders\/3$/);
    await expect(main(page)).toContainText(/Order 102.*CustomerAcme.*ProductNut/);
    await expect(main(page)).not.toContainText(/Cost|Margin/);

    await open(page, `/${mode}/orders/1/edit`);
    await field(page, 'Qty').fill('2');
    await button(page, 'Save').click();
    await expect
      .poll(() => stored('orders').get(1))
      .toMatchObject({ number: 100, cost: 555, lines: [{ product: 'p0', qty: 2, margin: 31 }] });
  });
}

test('what is typed before the server has said what is hidden stays', async ({ page }) => {
  let answer = () => {};
  const held = new Promise<void>((resolve) => (answer = resolve));
  await page.route('**/rest/orders?*', (route) => held.then(() => route.continue()));
  await open(page, '/rest/orders/-/new');
  await fillOrder(page, 'Acme', '99');
  await expect(field(page, 'Cost')).toBeVisible();
  await field(page, 'Product').fill('Bo');
  answer();
  await expect(field(page, 'Cost')).toHaveCount(0);
  await expect(field(page, 'Customer')).toHaveValue('Acme');
  await expect(field(page, 'Product')).toBeFocused();
  await page.keyboard.type('lt');
  await expect(field(page, 'Product')).toHaveValue('Bolt');
  await button(page, 'Save').click();
  await expect(field(page, 'Qty')).toHaveAccessibleDescription('Only 2 left');
});

test('a numbered record whose answer was lost is made once, with what was edited since', async ({ page }) => {
  await open(page, '/rest/customers/-/new');
  await field(page, 'Name').fill('Nova');
  await field(page, 'Email').fill('nova@shop.test');
  await page.route('**/rest/customers', (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await button(page, 'Save').click();
  await expect(main(page)).toContainText('got no complete answer');
  await field(page, 'Email').fill('acme@shop.test');
  await button(page, 'Save').click();
  await expect(field(page, 'Email')).toHaveAccessibleDescription('Already in use');
  await field(page, 'Email').fill('sales@shop.test');
  await button(page, 'Save').click();
  await expect(page).toHaveURL(/customers\/4$/);
  expect((await stored('customers').list()).slice(3)).toMatchObject([{ name: 'Nova', email: 'sales@shop.test' }]);
});

test('records made offline wait for their numbers, and a form that is open meanwhile still saves', async ({ page }) => {
  await open(page, '/offline/customers/-/new');
  await expect(link(page, 'Up to date')).toBeVisible();
  await page.context().setOffline(true);
  await field(page, 'Name').fill('Nova');
  await field(page, 'Email').fill('nova@shop.test');
  await button(page, 'Save').click();
  await expect(page.getByRole('heading')).toHaveText('Nova');
  await link(page, 'Orders').click();
  await link(page, 'New').click();
  await fillOrder(page, 'Nova', '3');
  await button(page, 'Save').click();
  await expect(main(page)).toContainText(/Order ….*NumberNot yet givenPlacedNot yet given.*CustomerNova/);

  await link(page, 'Edit').click();
  await pick(page, 'Customer', 'Acme');
  await page.context().setOffline(false);
  await expect(link(page, 'Up to date')).toBeVisible();
  await button(page, 'Save').click();
  await expect(page).toHaveURL(/orders\/3$/);
  await expect.poll(() => stored('orders').get(3)).toMatchObject({ number: 102, customer: 2 });
});

test('a deletion that the server restricts says so, and one whose way was cleared goes through', async ({ page }) => {
  await open(page, '/rest/customers/3');
  await button(page, 'Delete').click();
  await expect(page.getByRole('listitem')).toContainText('Deleted Idle');
  await stored('orders').update(2, { customer: 3 });
  await button(page, 'Close').click();
  await expect(page.getByRole('listitem')).toContainText('Idle cannot be deleted while other records refer to it.');
  await button(page, 'Close').click();

  for (const [list, title] of Object.entries({ Orders: '101', Customers: 'Idle' })) {
    await link(page.getByRole('banner'), list).click();
    await link(page, title).click();
    await button(page, 'Delete').click();
    await expect(rows(page)).not.toHaveCount(0);
  }
  await button(page, 'Close').last().click();
  await expect.poll(() => stored('customers').get(3)).toBeUndefined();
});

test('an import leaves the generated fields to the server, and an export has no hidden column', async ({ page }) => {
  await open(page, '/offline/orders');
  await expect(rows(page)).toHaveCount(2);
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Export').click()]);
  expect(readFileSync(await download.path(), 'utf8')).not.toMatch(/cost|margin/i);
  await link(page, 'Import').click();
  const buffer = Buffer.from('number,customer,cost\n7,1,9\n7,2,9\n');
  await field(page, 'CSV file').setInputFiles({ name: 'orders.csv', mimeType: 'text/csv', buffer });
  await button(page, 'Import 2 rows').click();
  await expect
    .poll(async () => (await stored('orders').list()).slice(2))
    .toMatchObject([102, 103].map((number) => ({ number, cost: 1 })));
});
