import { readFileSync } from 'node:fs';
import { expect, type Page, test } from '@playwright/test';
import { usePage } from './support/page';
import { button, field, link, names } from './support/screens';

let db: Record<string, any[]>;
const address = { city: 'Oslo', zip: '1', note: 'gate' };
const stops = ['2025-01-01', '2025-01-01T10:00:00.123456+02:00'].map((at) => ({ place: 'Oslo', at }));
const user = {
  id: 'u',
  name: 'Una',
  password: 'secret-one',
  mail: { host: 'h', password: 'secret-two' },
  keys: [{ name: 'k', passphrase: 'secret-three' }],
};

test.beforeEach(() => {
  db = structuredClone({
    teams: ['Zero', 'First', 'Second', 'Twin', 'Twin', 'Second best'].map((name, id) => ({ id, name })),
    people: [{ id: 'p', name: 'Pat', team: 0, address }],
    users: [user],
    prices: [{ id: 'p', name: 'Bolt', net: 19.99 }],
    trips: [{ id: 't', name: 'North', stops }],
    links: [{ id: 'l', name: 'Donaudampfschiff'.repeat(5), url: `https://example.com/${'abcdefghij'.repeat(12)}` }],
  });
});

const site = usePage('admin-writes.tsx', async (request) => {
  const { pathname, searchParams } = new URL(request.url);
  const [, , name, key] = pathname.split('/');
  if (name === 'style.css')
    return new Response(readFileSync('dist/admin/style.css'), { headers: { 'content-type': 'text/css' } });
  const all = db[name];
  if (request.method === 'POST') {
    const record = await request.json();
    if (all.some(({ id }) => id === record.id)) return Response.json({}, { status: 409 });
    all.push({ ...record, id: record.id ?? 100 + all.length });
    return Response.json(all.at(-1));
  }
  if (!key) {
    const search = (searchParams.get('q') ?? searchParams.get('search') ?? '').toLowerCase();
    const items = all.filter((each) => each.name.toLowerCase().includes(search));
    return Response.json({ items, total: items.length });
  }
  const record = all.find(({ id }) => String(id) === key);
  if (!record) return Response.json({}, { status: 404 });
  if (request.method === 'DELETE') all.splice(all.indexOf(record), 1);
  if (request.method === 'PATCH') Object.assign(record, await request.json());
  return Response.json(record);
});

/** Imports from a list, and gives the summary. */
async function importText(page: Page, text: string) {
  await link(page, 'Import').click();
  await field(page, 'CSV file').setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });
  await field(page, 'Records that exist already').selectOption('true');
  await page.getByRole('button', { name: /^Import \d/ }).click();
  return page.locator('.hv-banner').innerText();
}

async function exportText(page: Page) {
  await expect(names(page)).toHaveCount(1);
  const download = page.waitForEvent('download');
  await button(page, 'Export').click();
  return readFileSync(await (await download).path(), 'utf8');
}

test('a source that decodes is sent what it would decode', async ({ page }) => {
  await page.goto(`${site.url}/prices/p/edit`);
  await expect(field(page, 'Net')).toHaveValue('19.99');
  await field(page, 'Net').fill('12.5');
  await button(page, 'Save').click();
  await expect.poll(() => db.prices[0].net).toBe(12.5);
});

test("a Valibot collection's untouched dates go back as they came", async ({ page }) => {
  await page.goto(`${site.url}/trips/t/edit`);
  await field(page, 'Place').first().fill('Lund');
  await button(page, 'Save').click();
  await expect.poll(() => db.trips[0].stops).toEqual([{ ...stops[0], place: 'Lund' }, stops[1]]);
});

test.describe('an import that updates', () => {
  test('adds the rows that have no id', async ({ page }) => {
    await page.goto(`${site.url}/teams`);
    expect(await importText(page, 'id,name\n2,Second!\n,New one\n,New two\n1,First')).toBe(
      '2 records added, 2 updated',
    );
    expect(db.teams.slice(1, 3).map(({ name }) => name)).toEqual(['First', 'Second!']);
    expect(
      db.teams
        .slice(6)
        .map(({ name }) => name)
        .sort(),
    ).toEqual(['New one', 'New two']);
  });

  for (const [text, expected] of [
    ['address.city\np,Pat,Bergen', { ...address, city: 'Bergen' }],
    ['address.note\np,Pat,', { city: 'Oslo', zip: '1' }],
    ['address.city,address.zip,address.note\np,Pat,,,', null],
  ] as const) {
    test(`changes only ${text.split('\n')[0]}`, async ({ page }) => {
      await page.goto(`${site.url}/people`);
      await importText(page, `id,name,${text}`);
      expect(db.people).toEqual([{ id: 'p', name: 'Pat', team: 0, address: expected }]);
    });
  }

  test('keeps the passwords, which an export leaves out', async ({ page }) => {
    await page.goto(`${site.url}/users`);
    const text = await exportText(page);
    expect(text).not.toMatch(/pass|secret/);
    expect(await importText(page, text.replace('Una', 'Uma'))).toBe('0 records added, 1 updated');
    expect(db.users).toEqual([{ ...user, name: 'Uma' }]);
  });

  test('takes a blank password as unchanged, and needs one for a new record', async ({ page }) => {
    db.users.push({ ...user, id: 'v' });
    await page.goto(`${site.url}/users`);
    const text = 'id,name,password,mail.host,mail.password\nu,Una,,h,\nv,Una,new-secret,h,\nw,Wim,,h,';
    expect(await importText(page, text)).toBe('0 records added, 2 updated, 1 not imported');
    expect(db.users).toEqual([user, { ...user, id: 'v', password: 'new-secret' }]);
  });

  test('never drops a file', async ({ page }) => {
    await page.goto(`${site.url}/albums`);
    await page.evaluate(() => {
      const photo = (name: string) => new File([name], name);
      const items = ['x', 'y'].map((t) => ({ t, photo: photo(t) }));
      return (window as any).albums.put({ id: 'a', name: 'A', cover: { caption: 'c', photo: photo('c') }, items });
    });
    const photos = () =>
      page.evaluate(() => {
        const { cover, items } = (window as any).albums.get('a');
        return [cover, ...items].map((each) => `${each.t ?? each.caption}:${each.photo?.name}`).join(' ');
      });
    const withItems = (...all: string[]) =>
      `id,name,cover.caption,items\na,A,,"${JSON.stringify(all.map((t) => ({ t }))).replaceAll('"', '""')}"`;
    for (const [text, summary, expected] of [
      [await exportText(page), '1 updated', 'c:c x:x y:y'],
      [withItems('y', 'x'), '1 updated', ':c y:y x:x'],
      [withItems('y', 'edited', 'new'), '1 updated', ':c y:y edited:x new:undefined'],
      [withItems('y'), '1 not imported', ':c y:y edited:x new:undefined'],
    ]) {
      await link(page.getByRole('navigation', { name: 'Sections' }), 'Albums').click();
      expect(await importText(page, text)).toContain(summary);
      expect(await photos()).toBe(expected);
    }
    await expect(page.getByRole('main')).toContainText('This would remove a stored file.');
  });
});

test.describe('a deletion that can still be undone', () => {
  test.beforeEach(async ({ page }) => {
    await page.goto(`${site.url}/people/p`);
    await button(page, 'Delete').click();
    await expect(button(page, 'Undo')).toBeVisible();
  });

  test('does not take a record that is imported again', async ({ page }) => {
    expect(await importText(page, 'id,name\np,Pat')).toBe('1 record added');
    await expect(button(page, 'Undo')).toBeHidden();
    expect(db.people).toEqual([{ id: 'p', name: 'Pat' }]);
  });

  test('is carried out before a record is created', async ({ page }) => {
    await link(page, 'New').click();
    await field(page, 'Name').fill('Quinn');
    await button(page, 'Save').click();
    await expect(page.getByRole('heading', { level: 1 })).toHaveText('Quinn');
    expect(db.people.map(({ name }) => name)).toEqual(['Quinn']);
  });
});

test.describe('a reference', () => {
  const team = (page: Page) => page.getByRole('combobox', { name: 'Team' });
  test.beforeEach(({ page }) => page.goto(`${site.url}/people/p/edit`));

  test('shows the record whose key is 0', ({ page }) => expect(team(page)).toHaveValue('Zero'));

  for (const [how, text, expected, save] of [
    ['the keys', 'second', 2, (page: Page) => page.keyboard.press('Control+s')],
    ['the button', 'second', 2, (page: Page) => button(page, 'Save').click({ delay: 50 })],
    ['the keys', '', null, (page: Page) => page.keyboard.press('Control+s')],
  ] as const) {
    test(`takes the text "${text}" when saved by ${how}`, async ({ page }) => {
      await expect(team(page)).toHaveValue('Zero');
      await team(page).fill(text);
      await page.locator('.hv-options').evaluate((list) => list.style.setProperty('pointer-events', 'none'));
      await save(page);
      await expect(page.getByRole('heading', { level: 1 })).toHaveText('Pat');
      expect(db.people[0].team).toBe(expected);
    });
  }

  test('stops a save while its text names no one record', async ({ page }) => {
    await field(page, 'Name').fill('Changed');
    for (const [text, key] of [
      ['Twin', 'Control+s'],
      ['Sec', 'Tab'],
    ]) {
      await team(page).fill(text);
      await page.keyboard.press(key);
      await expect(team(page)).toHaveAccessibleDescription(/Choose one/);
      await expect(team(page)).toHaveValue(text);
    }
    await button(page, 'Save').click();
    await expect(team(page)).toBeFocused();
    expect(db.people[0].name).toBe('Pat');
    await team(page).fill('first');
    await page.keyboard.press('Tab');
    await expect(team(page)).toHaveValue('First');
    await expect(team(page)).not.toHaveAttribute('aria-invalid');
  });
});

test('a new record whose answer was lost is updated by the next save', async ({ page }) => {
  await page.goto(`${site.url}/people/-/new`);
  await field(page, 'Name').fill('Quin');
  await page.route('**/api/people', (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await button(page, 'Save').click();
  await expect(page.locator('.hv-summary')).toBeVisible();
  await field(page, 'Name').fill('Quinn');
  await button(page, 'Save').click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Quinn');
  expect(db.people.map(({ name }) => name)).toEqual(['Pat', 'Quinn']);
});

test('long words wrap on a phone', async ({ page }) => {
  const overflow = (selector: string) => page.locator(selector).evaluate((node) => node.scrollWidth - node.clientWidth);
  await page.setViewportSize({ width: 360, height: 700 });
  await page.goto(`${site.url}/links`);
  await expect(page.locator('.hv-table')).toHaveCSS('display', 'block');
  await expect(names(page)).toHaveCount(1);
  expect(await overflow('.hv-records')).toBe(0);
  await names(page).getByRole('link').click();
  await button(page, 'Delete').click();
  await expect(button(page, 'Undo')).toBeInViewport({ ratio: 1 });
});

for (const [name, key] of [
  ['Undo', 'Enter'],
  ['Undo', 'u'],
  ['Close', 'Enter'],
]) {
  test(`the focus stays on the screen after ${key} on a notice's ${name}`, async ({ page }) => {
    await page.goto(`${site.url}/people/p`);
    await button(page, 'Delete').click();
    await expect(link(page, 'New')).toBeVisible();
    await button(page, name).press(key);
    await expect(button(page, name)).toBeHidden();
    await expect(page.locator('.hv-admin :focus')).toHaveCount(1);
  });
}
