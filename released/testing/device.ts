import 'fake-indexeddb/auto';
import { randomUUID } from 'node:crypto';
import type { OfflineStoreOptions } from 'haversack/offline';
import { expect, onTestFinished } from 'vitest';
import { URL_BASE } from '../../offline/testing/harness';
import type { Build } from './builds';
import type { Server } from './server';
import { Site } from './site';

export type Device = ReturnType<typeof createDevice>;
export type Tab = Awaited<ReturnType<Device['open']>>;

/** A browser profile, whose storage any build can open. Its stores sync only when asked. */
export function createDevice(server: Server, user = 'ann') {
  const database = randomUUID();
  /** What the server has answered to the device's pulls. */
  const pages: { reset: boolean; keys: string[] }[] = [];
  let losesReplies = false;

  async function fetch(url: string, init: RequestInit): Promise<Response> {
    const response = await server.fetch(new Request(url, init));
    if (losesReplies && url.endsWith('/push')) throw new TypeError('Failed to fetch');
    if (url.endsWith('/pull') && response.ok) {
      const { reset, records } = await response.clone().json();
      pages.push({ reset, keys: records.map(([key]: [string]) => key) });
    }
    return response;
  }

  /** A tab shares the device's storage with the others, and nothing in memory. */
  function tab({ runtime, router, offline }: Build, options: OfflineStoreOptions<any> = {}) {
    const sync = { url: URL_BASE, headers: { 'x-user': user }, fetch, auto: false };
    const open = (name: string, more: object) =>
      offline.createOfflineStore<Site>(name, { schema: Site, database, user, ...more });
    return runtime.createRoot((close) => {
      onTestFinished(close);
      return router.withHistory(router.createMemoryHistory('/'), () => ({
        sites: open('sites', { sync, ...options }),
        orders: open('orders', { sync }),
        notes: open('notes', {}),
        transact: offline.transact,
        close,
      }));
    });
  }

  return {
    pages,
    tab,
    async open(build: Build, options?: OfflineStoreOptions<any>) {
      const opened = tab(build, options);
      await Promise.all([opened.sites.ready, opened.orders.ready, opened.notes.ready]);
      return opened;
    },
    /** The server applies the push, and the device never hears of it. */
    async syncLosingReply(store: { sync(): Promise<void> }) {
      losesReplies = true;
      await expect(store.sync()).rejects.toMatchObject({ code: 'offline/network' });
      losesReplies = false;
    },
  };
}

/** A tab of `build` on a new device that has fetched what the server has. */
export async function openSynced(build: Build, server: Server, user?: string, options?: OfflineStoreOptions<any>) {
  const tab = await createDevice(server, user).open(build, options);
  await tab.sites.sync();
  return tab;
}
