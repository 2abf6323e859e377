import { Journal } from './audit/journal';
import { Backend, type Database } from './backend';
import type { Fault } from './faults';
import type { Feature } from './features';
import { isPush, type Packet } from './network';
import { Obstacles } from './obstacles';
import type { Random } from './random';
import { type Log, Scene } from './scene';
import { createSite, KEYS, SHOP, STOCK, show } from './sites';
import { type PlainResponse, toRequest } from './stand-ins/messages';
import { Profile } from './stand-ins/page';
import { type Device, STRATEGIES, Tab } from './tab';

/** The failures that an app is told to expect, each with the feature that can cause it, if it takes one. */
const EXPECTED: Record<string, Feature | true> = {
  hook: 'throwing hook',
  'sync/server-error': 'throwing hook',
  'offline/http': 'firewall',
  'offline/damaged-file': 'broken transfers',
  'sync/unknown-collection': 'unknown collection',
  'sync/unauthenticated': 'expired tabs',
  'offline/network': true,
  'offline/already-settled': true,
  'offline/disposed': true,
  AbortError: true,
  'offline/storage-full': 'full disk',
  'offline/unknown-field': 'old server',
  'offline/newer-data': 'migrations',
  // The server has forgotten the attachment that is being downloaded, or that it asked for the one being uploaded.
  'sync/not-found': 'attachments',
  'sync/forbidden': 'restores',
  'offline/bad-reply': 'restores',
};

/** The server, the devices and the network between them. */
export class World extends Scene {
  readonly backend: Backend;
  readonly obstacles = new Obstacles();
  readonly journal = new Journal();
  readonly tabs: Tab[] = [];
  readonly rescueFiles: { device: Device; text: string }[] = [];
  /** The last increment of each record. */
  readonly increments = new Map<string, number>();
  keys = KEYS;
  restore: (() => Promise<void>) | undefined;
  /** How often the server's records have been seen to change. */
  changes = 0;
  readonly #watched = new Map<string, string>();

  constructor(
    database: Database,
    readonly features: Set<Feature>,
    readonly fault: Fault | undefined,
    log: Log,
  ) {
    super(log);
    this.backend = new Backend(database, this.obstacles, (error) => this.report(error));
  }

  async start(random: Random): Promise<void> {
    const sometimes = (feature: Feature, probability: number) => random.chance(probability) && this.has(feature);
    this.keys = KEYS.slice(0, 1 + random.below(KEYS.length));
    await this.backend.deploy(this.has('old server') ? 'old' : 'new');
    const lines = ['l1', 'l2'].map((id) => ({ id, text: id }));
    const sites = this.keys.map((key) => ({ ...createSite(key, 'first'), tags: ['x', 'y'], lines }));
    await this.backend.sites.putMany(this.has('sales') ? [...sites, { id: SHOP, title: SHOP, stock: STOCK }] : sites);
    await this.watch();
    if (this.has('restores')) this.restore = await this.backend.database.backUp();
    for (const name of random.chance(0.5) ? 'AB' : 'ABC') {
      const strategy = random.pick(Object.keys(STRATEGIES)) as Device['strategy'];
      const device: Device = {
        name,
        user: name === 'C' ? 'cem' : 'ann',
        profile: new Profile(),
        strategy: this.has('strategies') ? strategy : 'manual',
        isAuto: sometimes('background sync', 0.7),
        isOffline: false,
        isOnDemand: sometimes('files on demand', 0.5),
        release: sometimes('old devices', 0.5) ? 'old' : 'new',
        version: 1,
      };
      const tabs = sometimes('tabs', 0.6) ? [1, 2] : [1];
      this.log?.(`${name}: ${show({ ...device, name: undefined, profile: undefined, tabs: tabs.length })}`);
      for (const number of tabs) this.tabs.push(new Tab(name + number, device, this));
    }
    for (const tab of this.tabs) await tab.open();
    for (const tab of this.tabs) if (tab.name.endsWith('1')) await this.sync(tab);
  }

  has(feature: Feature): boolean {
    return this.features.has(feature);
  }

  isExpected(code: string): boolean {
    const cause = EXPECTED[code];
    return cause === true || (cause !== undefined && this.has(cause));
  }

  send(device: Device, url: string, init: RequestInit): Promise<Response> {
    if (isPush({ url, init })) this.journal.note('sent', device.name);
    return this.network.send(device.name, url, init);
  }

  /** A file's text, which may have to be fetched. */
  async read(file: Blob): Promise<string | undefined> {
    let text: string | undefined;
    void this.succeeds(file.text().then((result) => (text = result)));
    await this.flush();
    return text;
  }

  /** Notes what the server has now. */
  async watch(by?: string): Promise<void> {
    for (const key of this.has('sales') ? [...this.keys, SHOP] : this.keys) {
      const site = await this.backend.sites.get(key);
      const text = show(site);
      if (this.#watched.get(key) === text) continue;
      this.#watched.set(key, text);
      this.changes++;
      this.journal.watch(key, site, by);
      this.log?.(`    the server has ${site ? text : `no ${key}`}`);
    }
  }

  async serve(packet: Packet): Promise<Response | null> {
    const { device, url, init } = packet;
    const stopped = this.obstacles.intercept(packet);
    if (stopped !== undefined) {
      this.log?.(`    ${device} is stopped on the way to ${new URL(url).pathname}`);
      return stopped;
    }
    const reply = this.obstacles.pass(packet, await this.backend.fetch(await toRequest(url, init)));
    this.count('requests');
    this.log?.(`    ${device} reaches ${new URL(url).pathname}, and gets ${reply.status}`);
    if (!isPush(packet)) return reply;
    this.journal.note('reached', device);
    this.log?.(`      > ${(init.body as string).replaceAll('"', '')}`);
    const text = (reply as unknown as PlainResponse).content as string;
    this.log?.(`      < ${text.replaceAll('"', '')}`);
    await this.watch(device);
    return reply;
  }
}
