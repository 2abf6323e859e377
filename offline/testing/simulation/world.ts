import { isDeepStrictEqual } from 'node:util';
import { createId } from 'haversack/offline';
import { createDevice } from '../harness';
import { audit } from './audit';
import { Backend } from './backend';
import { Journal, shownIn } from './journal';
import { Network } from './network';
import type { Plot } from './plots';
import { Tab } from './tab';

/** Two of the devices are one user's, and two have a second tab. */
const DEVICES = [
  { name: 'A', user: 'ann', tabs: 2 },
  { name: 'B', user: 'ann', tabs: 1 },
  { name: 'C', user: 'cem', tabs: 2 },
];

/** The server, the devices and the network between them. */
export class World {
  readonly backend: Backend;
  readonly network: Network;
  readonly tabs: Tab[];
  readonly journal = new Journal();

  constructor(database: string) {
    this.backend = new Backend(database, createId());
    this.network = new Network(this.backend);
    this.tabs = DEVICES.flatMap(({ name, user, tabs }) => {
      const device = { name, profile: createDevice(this.backend, user, this.backend.space), isCutOff: false };
      return Array.from({ length: tabs }, (_, at) => new Tab(`${name}${at + 1}`, device, this.network));
    });
  }

  async start(): Promise<void> {
    await this.backend.start();
    for (const tab of this.tabs) await tab.open();
  }

  async stop(): Promise<void> {
    for (const tab of this.tabs) await tab.close();
    await this.backend.stop();
  }

  /** Resolves when nothing more can happen until the network moves. */
  async quiet(): Promise<void> {
    while (this.tabs.some((tab) => tab.isBusy)) {
      await new Promise<void>((resolve) => {
        this.network.onPacket = resolve;
      });
    }
  }

  /** Runs a tab's sync to its end without a fault. */
  async finishSync(tab: Tab): Promise<void> {
    tab.startSync();
    for (await this.quiet(); tab.isSyncing; await this.quiet()) await this.network.answer(tab.name);
  }

  /** Ends the faults. The oldest copies of requests arrive last, after every device has had its say. */
  async heal(): Promise<void> {
    for (const { device } of this.tabs) device.isCutOff = false;
    for (const tab of [...this.tabs, ...this.tabs]) await this.finishSync(tab);
    for (const packet of this.network.strays.toReversed()) await this.network.deliverStray(packet);
    for (const tab of this.tabs) await this.finishSync(tab);
  }

  /** What is wrong once healed, in the tabs as they are and after a reload. */
  async faults(): Promise<string[]> {
    const history = await this.backend.history();
    const records = new Map<string, Plot>();
    for (const { key, after } of history) after ? records.set(key, after) : records.delete(key);
    const faults = this.tabs.flatMap(({ name, errors }) => errors.map((error) => `${name} failed to sync: ${error}`));
    for (const tab of this.tabs) {
      const view = () => ({
        records: new Map(tab.store.items().map((plot) => [plot.id, plot])),
        pending: tab.store.pending(),
        problems: new Map([...tab.store.conflicts(), ...tab.store.rejected()].map((each) => [each.id, each])),
      });
      const live = view();
      if (live.pending > 0) faults.push(`${tab.name} still has ${live.pending} edits to send`);
      if (!isDeepStrictEqual(live.records, records)) faults.push(`${tab.name} differs from the server`);
      await tab.close();
      await tab.open();
      if (!isDeepStrictEqual(view(), live)) faults.push(`${tab.name} differs after a reload`);
    }
    const shown = new Map(
      this.tabs.map(({ device, store }) => [device.name, [...store.conflicts(), ...store.rejected()].flatMap(shownIn)]),
    );
    return [...faults, ...audit({ writes: this.journal.writes, history, shown, disputed: this.network.disputed })];
  }
}
