// What the other specs count on the harness for.
import { expect, PLAIN_HOST, test } from './support/engines';
import { usePage } from './support/page';

const site = usePage('store.tsx', () => new Response('here'));

test('the oldest browser lacks what is newer', async ({ openDevice }, { project }) => {
  test.skip(project.name !== 'oldest', 'It is about that project alone.');
  const tab = await (await openDevice()).openTab(site.url);
  expect(await tab.evaluate('[AbortSignal.any, Object.groupBy, window.navigation, URL.canParse]')).toEqual([
    null,
    null,
    null,
    null,
  ]);
});

test('each device has its own storage and its own link, which leads only where it is meant to', async ({
  device,
  openDevice,
}) => {
  const [tab, other] = [await device.openTab(site.url), await (await openDevice()).openTab(site.url)];
  const reach = (url: string) =>
    `fetch('${url}', { mode: 'no-cors', cache: 'no-store' }).then(() => true, () => false)`;
  await tab.evaluate("localStorage.mark = 'mine'");
  expect(await other.evaluate('[localStorage.mark, isSecureContext]')).toEqual([null, true]);
  expect(await tab.evaluate(reach(site.url.replace('127.0.0.1', PLAIN_HOST)))).toBe(true);

  device.goOffline(/^\/api\//);
  expect([await tab.evaluate(reach('/')), await tab.evaluate(reach('/api/'))]).toEqual([true, false]);
  device.goOffline();
  expect([await tab.evaluate(reach('/')), await other.evaluate(reach('/'))]).toEqual([false, true]);
  device.goOnline();
  expect(await tab.evaluate(reach('/api/'))).toBe(true);
});
