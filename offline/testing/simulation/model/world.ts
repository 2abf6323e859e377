import { type OpenModel, openModel } from 'haversack/offline';
import { createSyncServer, type SyncServer } from 'haversack/offline/server';
import { createRealm } from '../../../../runtime/internal';
import { isPush, type Packet } from '../network';
import type { Random } from '../random';
import { Scene } from '../scene';
import { loop } from '../stand-ins/event-loop';
import { type PlainResponse, toRequest } from '../stand-ins/messages';
import { Page, Profile } from '../stand-ins/page';
import { Audit } from './audit';
import type { ModelFault } from './faults';
import { byName, CREWS, type Item, NAMES, type Name, type Records, RULES, show, yard } from './yard';

const EXPECTED = [
  ...['offline/network', 'offline/disposed', 'offline/already-settled', 'AbortError'],
  // What a device predicts.
  ...['offline/invalid', 'sync/referenced', 'offline/not-found'],
];

/** Each has its own user. */
interface Device {
  name: string;
  crews: string[];
  profile: Profile;
  isOffline: boolean;
}

/** The open model, in a tab of its own. */
export class ModelTab {
  store!: OpenModel<any>;
  #page!: Page;

  constructor(
    readonly name: string,
    readonly device: Device,
    readonly world: ModelWorld,
  ) {}

  /** A crash stores nothing more and tells no other tab. */
  async reload(crashes = false): Promise<void> {
    const { device, world } = this;
    if (this.#page) this.#page.hasCrashed = crashes;
    this.store?.dispose();
    const page = new Page(device.profile);
    this.#page = page;
    const fetch = (url: string, init: RequestInit) =>
      device.isOffline || page.hasCrashed
        ? Promise.reject(new TypeError('Failed to fetch'))
        : world.network.send(device.name, url, init);
    const headers = () => ({ 'x-user': device.name });
    const sync = { url: 'http://127.0.0.1/sync', headers, fetch, auto: false, events: false };
    this.store = createRealm(() => openModel(yard, { database: page.database, user: device.name, sync }));
    await loop.until(this.store.ready);
  }

  seen(): Records {
    return byName((name) => this.store[name]!.items() as Item[]);
  }

  /** The entries of one list, in every collection. A transaction is listed by each that it touches. */
  listed(list: 'queued' | 'conflicts' | 'rejected' | 'discarded'): [Name, any][] {
    return NAMES.flatMap((name) => this.store[name]![list]().map((entry): [Name, any] => [name, entry]));
  }
}

/** The server of a model with rules, and its devices. */
export class ModelWorld extends Scene {
  readonly audit = new Audit();
  readonly tabs: ModelTab[] = [];
  #server!: SyncServer<any>;
  #space!: string;

  async start(database: string, space: string, random: Random, fault?: ModelFault): Promise<void> {
    this.#space = space;
    this.#server = await createSyncServer<any, any>({
      model: yard,
      database,
      rules: RULES,
      authenticate: ({ headers }) => {
        const user = headers.get('x-user') as string;
        return { user, space, crews: this.#crewsOf(user) };
      },
      limits: { pageRecords: 3 },
      prune: false,
      onError: (error) => this.report(error),
      ...fault?.server,
    });
    await this.office('tags').put({ id: 'tag', mark: 'tag' });
    await this.office('sites').put({ id: 1, mark: 'site', code: 'X' });
    for (const [at, crew] of CREWS.entries()) {
      await this.office('jobs').put({ id: at + 1, mark: `${crew} job`, crew, site: 1, tags: ['tag'] });
      await this.office('tasks').put({ id: at + 1, mark: `${crew} task`, job: at + 1, stops: [] });
    }
    await this.watch();
    for (const name of random.chance(0.5) ? 'AB' : 'ABC') {
      const crews = CREWS.filter((crew) => random.chance(crew === 'red' ? 0.9 : 0.4));
      const device = { name, crews, profile: new Profile(), isOffline: false };
      const tabs = random.chance(0.4) ? [1, 2] : [1];
      this.log?.(`${name}: ${show({ crews, tabs: tabs.length })}`);
      for (const number of tabs) this.tabs.push(new ModelTab(name + number, device, this));
    }
    for (const tab of this.tabs) await tab.reload();
    for (const tab of this.tabs) if (tab.name.endsWith('1')) await this.sync(tab);
  }

  async stop(): Promise<void> {
    for (const { store } of this.tabs) store?.dispose();
    await this.#server?.close();
  }

  office(name: Name) {
    return this.#server.collection(this.#space, name);
  }

  isExpected(code: string): boolean {
    return EXPECTED.includes(code);
  }

  /** Audits what the server has now. `crews` are those of the user who has written, unless the office has. */
  async watch(crews?: string[]): Promise<void> {
    const records = byName((): Item[] => []);
    for (const name of NAMES) records[name] = await this.office(name).list();
    if (show(records) === show(this.audit.records)) return;
    for (const name of NAMES)
      if (this.log && show(records[name]) !== show(this.audit.records[name]))
        this.log(`    the server has the ${name} ${show(records[name])}`);
    if (!crews) this.audit.mean(records);
    this.audit.committed(records, crews);
  }

  async serve(packet: Packet): Promise<Response> {
    const { device, url, init } = packet;
    const [crews, earlier] = [this.#crewsOf(device), this.audit.records];
    const reply = await this.#server.fetch(await toRequest(url, init));
    const text = (reply as unknown as PlainResponse).content as string;
    this.count('requests');
    this.log?.(`    ${device} reaches ${new URL(url).pathname}, and gets ${reply.status}`);
    this.log?.(`      > ${String(init.body).replaceAll('"', '')}\n      < ${text.replaceAll('"', '')}`);
    if (isPush(packet)) await this.watch(crews);
    JSON.parse(text, (field, value) => {
      if (value?.mark && value.id !== undefined) this.audit.sent(device, value, crews, earlier);
      if (field === 'refusal') this.count(`refused with ${value.code}`);
      if (field === 'assignedKey') this.count('keys assigned');
      return value;
    });
    return reply;
  }

  #crewsOf(user: string): string[] {
    return this.tabs.find(({ device }) => device.name === user)?.device.crews ?? [];
  }
}
