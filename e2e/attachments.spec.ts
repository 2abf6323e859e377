import { rm, writeFile } from 'node:fs/promises';
import type { Page } from '@playwright/test';
import { createSyncServer, type SyncServer } from 'haversack/offline/server';
import * as z from 'zod';
import { NGINX, startNginx } from '../testing/nginx.js';
import { listen } from '../testing/page-server.js';
import { createDatabase } from '../testing/postgres.js';
import { expect, type Tab, test } from './support/engines';
import { usePage } from './support/page';

const schema = z.object({ id: z.string(), name: z.string(), photo: z.instanceof(Blob).optional() });
let server: SyncServer<{ sites: z.output<typeof schema> }>;
let space: string;

const site = usePage('attachments.ts', (request) => server.fetch(request));

test.beforeAll(async () => {
  server = await createSyncServer({
    database: await createDatabase(process.env.TEST_POSTGRES_URL),
    collections: { sites: { schema } },
    origins: [site.url],
    authenticate: ({ headers }) => ({ user: 'ann', space: space + (headers.get('x-space') ?? '') }),
  });
});
test.afterAll(() => server.close());
test.beforeEach(async ({ tab }, { testId, retry, repeatEachIndex }) => {
  space = [testId, retry, repeatEachIndex].join();
  await tab.goto(site.url);
});

const office = (suffix = '') => server.collection(space + suffix, 'sites');
const open = (tab: Tab, options = {}, sync = {}) =>
  tab.evaluate(`(window.sites = openStore(...${JSON.stringify([options, sync])})).ready`);
const MANUAL = { auto: false };

/** Resolves to the photo's digest. */
const putPhoto = (tab: Tab, id: string, size: number) =>
  tab.evaluate(`(async (photo) => {
    await sites.put({ id: '${id}', name: 'Site', photo });
    return digestOf(photo);
  })(photoOf(${size}))`);

for (const attachments of ['eager', 'on-demand']) {
  test(`a photo is kept over a reload, and reaches a device with ${attachments} files`, async ({ tab, openDevice }) => {
    await open(tab, {}, MANUAL);
    const digest = await putPhoto(tab, 'a', 700_000);
    await tab.reload();
    await open(tab, {}, MANUAL);
    await tab.evaluate('sites.sync()');
    const device = await openDevice();
    const other = await device.openTab(site.url);
    await open(other, { attachments });
    await other.evaluate('sites.sync()');
    expect(await other.evaluate("digestOf(sites.get('a').photo)")).toBe(digest);
    await other.reload();
    device.goOffline();
    await open(other, { attachments });
    expect(await other.evaluate("digestOf(sites.get('a').photo)")).toBe(digest);
  });
}

test('a page that is left in the middle of its writes does not lock the next one out', async ({ tab }) => {
  await open(tab, {}, MANUAL);
  await putPhoto(tab, 'first', 100);
  await tab.evaluate(`{
    const keepWriting = (at) => sites.put({ id: 'a', name: 'Try ' + at, photo: photoOf(100) }).then(() => keepWriting(at + 1));
    keepWriting(0);
    addEventListener('pagehide', () => sites.refetch());
  }`);
  await tab.goto(`${site.url}/next`);
  await open(tab, {}, MANUAL);
  await tab.evaluate('sites.sync()');
  expect(await office().get('first')).toMatchObject({ name: 'Site' });
});

test("a 3 MB photo goes to another origin behind nginx's defaults, and back", async ({ tab, openDevice }) => {
  test.skip(!NGINX, 'nginx is not installed.');
  const origin = await listen(server.fetch);
  const nginx = await startNginx(origin.url);
  try {
    const sync = { url: `${nginx.url}/sync` };
    await open(tab, {}, sync);
    const digest = await putPhoto(tab, 'a', 3_000_000);
    await tab.evaluate(
      "sites.putMany(Array.from({ length: 100 }, (_, at) => ({ id: 'n' + at, name: '道'.repeat(7000) })))",
    );
    await expect.poll(() => tab.evaluate('sites.pending()')).toBe(0);
    const other = await (await openDevice()).openTab(site.url);
    await open(other, {}, sync);
    await other.evaluate('sites.sync()');
    expect(await other.evaluate('sites.items().length')).toBe(101);
    expect(await other.evaluate("digestOf(sites.get('a').photo)")).toBe(digest);
  } finally {
    await nginx.close();
    await origin.close();
  }
});

test('a photo goes to another origin behind an nginx that refuses PATCH', async ({ tab }) => {
  test.skip(!NGINX, 'nginx is not installed.');
  const origin = await listen(server.fetch);
  const nginx = await startNginx(origin.url, 'if ($request_method = PATCH) { return 405; }');
  try {
    await open(tab, {}, { ...MANUAL, url: `${nginx.url}/sync` });
    await putPhoto(tab, 'a', 100_000);
    await tab.evaluate('sites.sync()');
    expect((await office().get('a'))?.photo?.size).toBe(100_000);
  } finally {
    await nginx.close();
    await origin.close();
  }
});

test('with twelve databases in two tabs, the site answers and each hears of changes', async ({ device, tab }) => {
  const tabs = [tab, await device.openTab(site.url)];
  const spaces = [0, 1, 2, 3, 4, 5].map(String);
  for (const [at, each] of tabs.entries()) {
    await each.evaluate(`Promise.all((window.stores = ${JSON.stringify(spaces)}.map((name) =>
      openStore({ database: '${at}' + name }, { interval: 0, headers: { 'x-space': name } }))).map((store) => store.sync()))`);
  }
  for (const count of [1, 2]) {
    for (const name of spaces) await office(name).put({ id: `s${count}`, name });
    for (const each of tabs) {
      await expect
        .poll(() => each.evaluate('stores.map((store) => store.items().length)'))
        .toEqual(spaces.map(() => count));
      expect(await each.evaluate("fetch('/other').then(({ status }) => status)")).toBe(200);
    }
  }
});

test.describe("with the help of Chromium's debugger", () => {
  test.skip(({ browserName }) => browserName !== 'chromium');
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads the fixtures from it.
  test.beforeEach(({}, { project }) => test.skip(project.name !== 'chromium', 'Once is enough.'));
  const debug = (tab: Tab) => tab.playwright.context().newCDPSession(tab.playwright);

  /** A profile on disk, where a tab's is that of a private window. */
  const onDisk = test.extend<{ page: Page }>({
    async page({ playwright, launchOptions }, use, info) {
      const profile = await playwright.chromium.launchPersistentContext(info.outputPath('profile'), launchOptions);
      const page = await profile.newPage();
      await page.goto(site.url);
      await use(page);
      await profile.close();
    },
  });
  const OPEN = '(window.sites = openStore({}, { auto: false })).ready';

  onDisk('a device whose quota is used up sends every photo, and has room again', async ({ page }) => {
    test.slow();
    const session = await page.context().newCDPSession(page);
    await session.send('Storage.overrideQuotaForOrigin', { origin: site.url, quotaSize: 11_000_000 });
    await page.evaluate(OPEN);
    const count = await page.evaluate<number>(`(async () => {
      let count = 0;
      for (const size of [300_000, 10_000, 300]) {
        const put = () => sites.put({ id: 's' + count, name: 'Site', photo: photoOf(size) });
        while (await put().then(() => true, ({ code }) => code !== 'offline/storage-full')) count++;
      }
      return count;
    })()`);
    expect(count).toBeGreaterThanOrEqual(34);
    await page.reload();
    await page.evaluate('void (window.sites = openStore())');
    await expect.poll(() => office().list(), { timeout: 90_000 }).toHaveLength(count);
    // Chromium remembers for half a minute how much room there is.
    const write = "sites.put({ id: 'more', name: 'More', photo: photoOf(3e6) }).catch(({ code }) => code)";
    await expect.poll(() => page.evaluate('sites.pending()'), { timeout: 90_000 }).toBe(0);
    await expect.poll(() => page.evaluate(write), { timeout: 90_000 }).toBeUndefined();
    const sync = 'sites.sync().catch(({ code }) => code)';
    await expect.poll(() => page.evaluate(sync), { timeout: 90_000 }).toBeUndefined();
    expect(await page.evaluate('[sites.pending(), sites.items().length]')).toEqual([0, count + 1]);
  });

  /** Puts a record with a picked file, deletes the file, and exports and syncs. */
  async function losePickedFile(page: Page, path: string) {
    await page.evaluate(OPEN);
    await writeFile(path, Buffer.alloc(300, 7));
    await page.setInputFiles('input', path);
    await page.evaluate("sites.put({ id: 'a', name: 'Typed', photo: document.querySelector('input').files[0] })");
    await rm(path);
    const rescued = JSON.parse(await page.evaluate('sites.exportUnsent().then((file) => file.text())'));
    await page.evaluate('sites.sync()');
    return rescued;
  }

  onDisk('a picked file that has left the disk is exported and sent', async ({ page }, info) => {
    const { files } = await losePickedFile(page, info.outputPath('picked.jpg'));
    expect(files).toEqual([[expect.any(String), Buffer.alloc(300, 7).toString('base64')]]);
    expect((await office().get('a'))?.photo?.size).toBe(300);
  });

  test('in a private window, which keeps only its path, such a file is named and the rest sent', async ({
    tab,
  }, info) => {
    const { missing } = await losePickedFile(tab.playwright, info.outputPath('picked.jpg'));
    expect([missing, await office().get('a')]).toEqual([
      [{ collection: 'sites', key: 'a', name: 'picked.jpg', size: 300 }],
      { id: 'a', name: 'Typed' },
    ]);
    expect(await tab.evaluate('sites.rejected().map(({ code }) => code)')).toEqual(['offline/unreadable-file']);
  });

  test("a rescue file has the edits after the site's data was cleared, and each photo or its name", async ({ tab }) => {
    await open(tab, {}, MANUAL);
    await putPhoto(tab, 'a', 200_000);
    await tab.reload();
    await open(tab, {}, MANUAL);
    await (await debug(tab)).send('Storage.clearDataForOrigin', { origin: site.url, storageTypes: 'all' });
    const text = await tab.evaluate<string>('sites.exportUnsent().then((file) => file.text())');
    const { entries, files, missing = [] } = JSON.parse(text);
    expect([entries.length, files.length + missing.length]).toEqual([1, 1]);
  });

  // A private window holds 500 MB of Blobs. With 90 there is no room for the JSON, and with 140 it is also too long.
  for (const count of [90, 140]) {
    test(`a rescue file carries ${count} photos of 3 MB`, async ({ tab }) => {
      await open(tab, {}, MANUAL);
      const result = await tab.evaluate(`(async () => {
        for (let at = 1; at <= ${count}; at++) await sites.put({ id: 's' + at, name: 'Site', photo: photoOf(3e6) });
        const file = await sites.exportUnsent();
        const spare = openStore({ database: 'spare' }, { auto: false });
        const count = await spare.importUnsent(file);
        const [ours, theirs] = await Promise.all([sites, spare].map((store) => digestOf(store.get('s${count}').photo)));
        return [file.missing, count, ours === theirs];
      })()`);
      expect(result).toEqual([[], count, true]);
    });
  }
});
