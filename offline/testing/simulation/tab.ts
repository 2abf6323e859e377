import { type Conflict, createOfflineStore, type OfflineStore, type OfflineStoreOptions } from 'haversack/offline';
import { createRealm } from '../../../runtime/internal';
import { DEVICE_SCHEMAS, type Release, type Site } from './sites';
import { loop } from './stand-ins/event-loop';
import { Page, type Profile } from './stand-ins/page';
import type { World } from './world';

export const STRATEGIES = {
  manual: 'manual',
  'client-wins': 'client-wins',
  'server-wins': 'server-wins',
  'by field': ({ fields }: Conflict<Site>) => (fields.includes('title') ? undefined : fields.slice(0, 1)),
  'by record': ({ local }: Conflict<Site>) => local,
} as const;

export const POLL_MS = 20_000;

export interface Device {
  name: string;
  user: string;
  profile: Profile;
  strategy: keyof typeof STRATEGIES;
  isAuto: boolean;
  isOffline: boolean;
  isOnDemand: boolean;
  /** What a tab gets when it loads. */
  release: Release;
  version: number;
}

/** A real store in a tab of its own, whose requests go through the simulated network. */
export class Tab {
  store!: OfflineStore<Site>;
  release!: Release;
  version!: number;
  isOpen = false;
  /** Its session has ended, until it is reloaded. */
  isExpired = false;
  /** What the person has on the screen and has yet to answer, by the name of the move that will. */
  readonly dialogs = new Map<string, unknown>();
  #page!: Page;

  constructor(
    readonly name: string,
    readonly device: Device,
    readonly world: World,
  ) {}

  async open(): Promise<void> {
    const { device, world } = this;
    const page = new Page(device.profile);
    this.#page = page;
    this.isExpired = false;
    this.release = device.release;
    this.version = device.version;
    const options: OfflineStoreOptions<Site> = {
      schema: DEVICE_SCHEMAS[device.release],
      database: page.database,
      user: device.user,
      version: device.version,
      migrate: (record) => record,
      attachments: device.isOnDemand ? 'on-demand' : 'eager',
      attachmentBudget: 20,
      sync: {
        url: 'http://127.0.0.1/sync',
        headers: () => ({ 'x-user': this.isExpired ? '' : device.user }),
        fetch: (url, init) =>
          device.isOffline || page.hasCrashed
            ? Promise.reject(new TypeError('Failed to fetch'))
            : world.send(device, url, init),
        strategy: STRATEGIES[device.strategy],
        auto: device.isAuto,
        interval: POLL_MS,
        events: false,
      },
    };
    const store = createRealm(() => createOfflineStore('sites', options));
    this.store = { ...store, ...world.fault?.store?.(store) };
    this.isOpen = (await loop.until(world.succeeds(store.ready))) === true;
  }

  /** A crash stores nothing more and tells no other tab. */
  async reload(crashes = false): Promise<void> {
    this.#page.hasCrashed = crashes;
    this.store.dispose();
    this.dialogs.clear();
    await this.open();
  }
}
