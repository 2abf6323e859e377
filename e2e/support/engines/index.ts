// A spec that imports `test` from here runs in Chromium, Firefox and WebKit, and in a Chromium without its newer APIs.
import { test as base } from '@playwright/test';
import { findProgram } from '../../../testing/programs.js';
import { startChromium } from './chromium';
import type { Engine } from './driver';
import { startFirefox } from './firefox';
import { type Network, startNetwork } from './network';
import { removeNewerApis } from './newer-apis';
import { createTab, type Tab } from './tab';
import { startWebKit } from './webkit';

export { expect } from '@playwright/test';
export { PLAIN_HOST } from './network';
export type { Tab };

/** A browser profile, with its own storage, cookies and network. */
export interface Device extends Pick<Network, 'goOffline' | 'goOnline'> {
  openTab(url?: string): Promise<Tab>;
}

interface Fixtures {
  /** Makes a further device. All are closed after the test. */
  openDevice(): Promise<Device>;
  device: Device;
  /** A blank tab of `device`. */
  tab: Tab;
}

export const test = base.extend<Fixtures, { engine: Engine | undefined }>({
  engine: [
    async ({ browserName, launchOptions }, use, { project }) => {
      const start = {
        chromium: () => startChromium(launchOptions, project.name === 'oldest' ? removeNewerApis : undefined),
        firefox() {
          const path = findProgram(['firefox-esr', 'firefox'], 'FIREFOX_PATH');
          return path && startFirefox(path);
        },
        webkit() {
          const [driver, xvfb] = [findProgram(['WebKitWebDriver']), findProgram(['Xvfb'])];
          return driver && xvfb && startWebKit(driver, xvfb);
        },
      };
      const engine = (await start[browserName]()) || undefined;
      await use(engine);
      await engine?.close();
    },
    { scope: 'worker', timeout: 120_000 },
  ],
  async openDevice({ engine, browserName }, use) {
    base.skip(!engine, `${browserName} is not installed. CONTRIBUTING.md says what it needs.`);
    const opened: { close(): Promise<unknown> }[] = [];
    await use(async () => {
      const network = await startNetwork();
      opened.unshift(network);
      const profile = await engine!.openProfile(network.port);
      opened.unshift(profile);
      return {
        goOffline: network.goOffline,
        goOnline: network.goOnline,
        async openTab(url) {
          const tab = createTab(await profile.openTab());
          if (url) await tab.goto(url);
          return tab;
        },
      };
    });
    for (const each of opened) await each.close();
  },
  device: async ({ openDevice }, use) => use(await openDevice()),
  tab: async ({ device }, use) => use(await device.openTab()),
});
