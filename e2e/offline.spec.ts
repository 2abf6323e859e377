import { createSyncServer, type SyncServer } from 'haversack/offline/server';
import * as z from 'zod';
import { listen } from '../testing/page-server.js';
import { createDatabase } from '../testing/postgres.js';
import { type Device, expect, PLAIN_HOST, type Tab, test } from './support/engines';
import { usePage } from './support/page';

const schema = z.object({ id: z.string(), name: z.string(), photo: z.instanceof(Blob).optional() });
let server: SyncServer<{ sites: z.output<typeof schema> }>;
let space: string;
/** The tab behind each push and pull. */
const callers: string[] = [];

const site = usePage('offline.tsx', (request) => {
  if (request.method === 'POST') callers.push(request.headers.get('x-tab')!);
  return server.fetch(request);
});

test.beforeAll(async () => {
  server = await createSyncServer({
    database: await createDatabase(process.env.TEST_POSTGRES_URL),
    collections: { sites: { schema } },
    authenticate: ({ headers }) => (headers.get('cookie') === 'session=ann' ? { user: 'ann', space } : null),
  });
});
test.afterAll(() => server.close());
test.beforeEach(({ browserName: _ }, { testId, retry, repeatEachIndex }) => {
  space = [testId, retry, repeatEachIndex].join();
});

const onServer = async () => (await server.collection(space, 'sites').list()).map(({ id }) => id);
const idsIn = (page: Tab) => page.evaluate('sites.query()().map(({ id }) => id)');
const put = (page: Tab, id: string) => page.evaluate(`sites.put({ id: '${id}', name: 'Site' })`);

async function openTab(device: Device, url = site.url) {
  const page = await device.openTab(url);
  await page.evaluate('sites.ready');
  return page;
}

/** Opens tabs one after another, so that the first is the one that syncs. */
async function openTabs(device: Device, url?: string): Promise<[Tab, Tab, Tab]> {
  const first = await openTab(device, url);
  await first.evaluate('sites.sync()');
  return [first, await openTab(device, url), await openTab(device, url)];
}

test('on plain HTTP, any tab writes, all converge, and one syncs', async ({ device }) => {
  const tabs = await openTabs(device, site.url.replace('127.0.0.1', PLAIN_HOST));
  expect(await tabs[0].evaluate('[isSecureContext, navigator.locks, crypto.randomUUID]')).toEqual([false, null, null]);
  device.goOffline();
  await Promise.all(tabs.map((tab, at) => put(tab, `s${at}`)));
  for (const tab of tabs)
    await expect.poll(() => tab.evaluate('[sites.pending(), sites.online()]')).toEqual([3, false]);
  device.goOnline();
  await server.collection(space, 'sites').put({ id: 's3', name: 'From the office' });
  for (const tab of tabs) {
    await expect.poll(() => idsIn(tab)).toEqual(['s0', 's1', 's2', 's3']);
    await expect.poll(() => tab.evaluate('[sites.pending(), sites.online()]')).toEqual([0, true]);
  }
  expect(await onServer()).toEqual(['s0', 's1', 's2', 's3']);
  // While the link was down, the tabs took turns to try it. The lead may pass once more before it settles.
  let round = 0;
  await expect(async () => {
    callers.length = 0;
    const ids = tabs.map((_, at) => `t${round}${at}`);
    round++;
    await Promise.all(tabs.map((tab, at) => put(tab, ids[at]!)));
    await expect.poll(onServer).toEqual(expect.arrayContaining(ids));
    expect(new Set(callers).size).toBe(1);
  }).toPass({ timeout: 30_000 });
});

test("the browser's own word that it is offline, and then online, is heeded", async ({ device, browserName }) => {
  test.skip(browserName !== 'chromium', 'Only Chromium lets a test set navigator.onLine.');
  const page = await openTab(device);
  await page.evaluate('sites.sync()');
  await page.playwright.context().setOffline(true);
  await expect.poll(() => page.evaluate('sites.online()')).toBe(false);
  await put(page, 'a');
  await page.playwright.context().setOffline(false);
  await expect.poll(onServer).toEqual(['a']);
});

test('another tab takes over when the one that syncs closes', async ({ device }) => {
  const [leader, second, third] = await openTabs(device);
  await leader.close();
  await put(second, 'a');
  await expect.poll(onServer).toEqual(['a']);
  await expect.poll(() => third.evaluate("sites.statusOf('a')")).toBe('synced');
});

test('another tab takes over when the one that syncs freezes, and that one catches up later', async ({
  device,
  browserName,
}) => {
  test.skip(browserName !== 'chromium', "Only Chromium's debugger can freeze a tab.");
  const [leader, second] = await openTabs(device);
  const [frozen, debug] = [
    await leader.evaluate('tab'),
    await leader.playwright.context().newCDPSession(leader.playwright),
  ];
  await expect.poll(() => leader.evaluate('sites.syncing()')).toBe(false);
  await debug.send('Debugger.enable');
  // Stopped in the debugger, a page runs no timers and answers no messages, and has had no chance to say so.
  const paused = new Promise((resolve) => debug.once('Debugger.paused', resolve));
  await leader.evaluate(
    '(function stop() { setTimeout(() => { if (sites.syncing()) stop(); else debugger; }, 200); })()',
  );
  await paused;
  callers.length = 0;
  await put(second, 'a');
  await expect.poll(onServer).toEqual(['a']);
  expect(callers).not.toContain(frozen);
  await debug.send('Debugger.resume');
  await expect.poll(() => leader.evaluate("sites.statusOf('a')")).toBe('synced');
});

test('pausing in one tab holds in the others, and in one opened later', async ({ device }) => {
  const [leader, second] = await openTabs(device);
  await second.evaluate('sites.pause()');
  const late = await openTab(device);
  for (const tab of [leader, late]) await expect.poll(() => tab.evaluate('sites.paused()')).toBe(true);
  await put(late, 'a');
  await late.evaluate('sites.resume()');
  await expect.poll(onServer).toEqual(['a']);
});

test('a photo survives a reload with the server out of reach, and shows on another device', async ({
  device,
  openDevice,
}) => {
  device.goOffline(/^\/sync\//);
  const page = await openTab(device);
  await page.evaluate(async () => {
    const canvas = new OffscreenCanvas(64, 48);
    canvas.getContext('2d')!.fillRect(0, 0, 9, 9);
    await (window as any).sites.put({ id: 'a', name: 'Crack', photo: await canvas.convertToBlob() });
  });
  await page.reload();
  const width = "sites.ready.then(() => createImageBitmap(sites.get('a').photo)).then(({ width }) => width)";
  expect([await page.evaluate(width), await page.evaluate("sites.statusOf('a')")]).toEqual([64, 'pending']);
  device.goOnline();
  await page.evaluate('sites.sync()');
  const other = await openTab(await openDevice());
  await other.evaluate('sites.sync()');
  expect(await other.evaluate(width)).toBe(64);
});

test('a full disk rejects the write, and what was stored stays', async ({ device, browserName }) => {
  test.skip(browserName !== 'chromium', 'Only Chromium lets a test set the quota.');
  const page = await device.openTab();
  await (await page.playwright.context().newCDPSession(page.playwright)).send('Storage.overrideQuotaForOrigin', {
    origin: site.url,
    quotaSize: 1_000_000,
  });
  await page.goto(site.url);
  await put(page, 'a');
  const write =
    "sites.put({ id: 'b', name: Array.from({ length: 150000 }, createId).join('') }).catch(({ code }) => code)";
  expect([await page.evaluate(write), await idsIn(page)]).toEqual(['offline/storage-full', ['a']]);
  await page.reload();
  await page.evaluate('sites.ready');
  expect(await idsIn(page)).toEqual(['a']);
});

test("another site's page cannot write with the user's cookies", async ({ device }) => {
  const page = await openTab(device);
  const elsewhere = await listen(
    () => new Response('<title>Elsewhere</title>', { headers: { 'content-type': 'text/html' } }),
  );
  const write = (id: string) =>
    page.evaluate(
      async ([url, body]) => {
        for (const [mode, type] of [
          ['no-cors', 'text/plain'],
          ['cors', 'application/json'],
        ] as const) {
          await fetch(url!, {
            method: 'POST',
            mode,
            credentials: 'include',
            headers: { 'content-type': type },
            body,
          }).catch(() => {});
        }
      },
      [`${site.url}/sync/rest/sites`, JSON.stringify({ id, name: 'Site' })],
    );
  await write('own');
  await page.goto(elsewhere.url);
  await write('foreign');
  await elsewhere.close();
  expect(await onServer()).toEqual(['own']);
});
