import { type OfflineStore, SyncError } from 'haversack/offline';
import type { createDevice } from '../harness';
import type { Network } from './network';
import type { Plot } from './plots';

export interface Device {
  name: string;
  profile: ReturnType<typeof createDevice>;
  isCutOff: boolean;
}

/** A real store in a tab of its own, whose requests go through the simulated network. */
export class Tab {
  store!: OfflineStore<Plot>;
  /** Failures of a sync that no fault of the network explains. */
  readonly errors: unknown[] = [];
  #close = (): void => {};
  #round: Promise<void> | undefined;

  constructor(
    readonly name: string,
    readonly device: Device,
    readonly network: Network,
  ) {}

  get isSyncing(): boolean {
    return this.#round !== undefined;
  }

  /** Whether it is at work, as opposed to idle or waiting for the network. */
  get isBusy(): boolean {
    return this.isSyncing && !this.network.waiting.has(this.name);
  }

  open(): Promise<void> {
    const { open, close } = this.device.profile.tab();
    const fetch = (url: string, init: RequestInit) =>
      this.device.isCutOff || init.signal?.aborted
        ? Promise.reject(new TypeError('Failed to fetch'))
        : this.network.send(this.name, url, init);
    this.store = open<Plot>('plots', { sync: { fetch } }) as OfflineStore<Plot>;
    this.#close = close;
    return this.store.ready;
  }

  /** Closes at once, also in the middle of a sync. A request that has left may still arrive. */
  async close(): Promise<void> {
    this.#close();
    await this.#round;
    this.network.duplicate(this.name);
    this.network.cut(this.name);
  }

  startSync(): void {
    this.#round ??= this.store
      .sync()
      .catch((error) => {
        const isExpected =
          error instanceof SyncError
            ? ['offline/network', 'sync/closed'].includes(error.code)
            : error.name === 'AbortError' || error.code === 'offline/disposed';
        if (!isExpected) this.errors.push(error);
      })
      .then(() => {
        this.#round = undefined;
        this.network.onPacket();
      });
  }
}
