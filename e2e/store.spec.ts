import { expect, test } from './support/engines';
import { usePage } from './support/page';

const site = usePage('store.tsx');

test('a persisted store follows other tabs and survives a reload, with its Map and Dates', async ({ tab, device }) => {
  const other = await device.openTab(site.url);
  await tab.goto(site.url);
  await tab.button('None').click();
  await other.button('1970').click();
  await expect.poll(tab.find('button').text).toBe('1970,1970');
  await tab.reload();
  await expect.poll(tab.find('button').text).toBe('1970,1970');
});
