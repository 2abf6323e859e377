// Today's device database has a newer format than that of 0.1.0.
import { expect, it } from 'vitest';
import { release, today } from './testing/builds';
import { contents, site } from './testing/site';
import { leaveUnsent, SETTLED, settleAll } from './testing/unsent';
import { viewOf } from './testing/view';

const old = release('0.1.0');
const NEWER_DATA = { code: 'offline/newer-data' };

it("refuses to open in 0.1.0 once today's has opened it, and loses nothing", async () => {
  const { device, tab } = await leaveUnsent(old);
  tab.close();
  const first = await device.open(today);
  await first.sites.put(site('later'));
  const before = await viewOf(first.sites);
  first.close();

  const { sites, close } = device.tab(old);
  await expect(sites.ready).rejects.toMatchObject(NEWER_DATA);
  await expect(sites.put(site('late'))).rejects.toMatchObject(NEWER_DATA);
  expect(sites.error()).toMatchObject(NEWER_DATA);
  close();
  expect(await viewOf((await device.open(today)).sites)).toEqual(before);
});

it("stops a tab of 0.1.0 that is open when today's opens, and sends all that it had stored", async () => {
  const { server, device, tab } = await leaveUnsent(old);
  await server.deploy(today);
  const before = await viewOf(tab.sites);
  const now = await device.open(today);

  await expect(tab.sites.put(site('late'))).rejects.toMatchObject(NEWER_DATA);
  await expect(tab.sites.sync()).rejects.toMatchObject(NEWER_DATA);
  expect([await viewOf(tab.sites), await viewOf(now.sites)]).toEqual([before, before]);

  server.closed.clear();
  await settleAll(now);
  expect(await contents(await server.sites.list())).toEqual(await contents(SETTLED.sites));
});
