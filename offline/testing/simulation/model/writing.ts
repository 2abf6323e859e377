// What people do to a model's records. They choose among those that they see, and the device or the server may refuse.
import { transact } from 'haversack/offline';
import { tell } from '../move';
import type { Random } from '../random';
import { loop } from '../stand-ins/event-loop';
import type { ModelTab } from './world';
import { CODES, type Item, NAMES, type Name, show } from './yard';

/** Someone at a tab, for one step. */
export class Clerk {
  readonly #typed: string[] = [];

  constructor(
    readonly tab: ModelTab,
    readonly random: Random,
  ) {}

  /** Makes one write, or a transaction of several, of which the later may refer to what the earlier make. */
  write(count: number): Promise<void> {
    const { random } = this;
    const made: Partial<Record<Name, Item>> = {};
    const writeOne = () => {
      const [name, choice] = [random.pick([...NAMES, 'sites', 'jobs', 'tasks'] as const) as Name, random.next()];
      const [store, item] = [this.tab.store[name]!, this.#pick(name, made)];
      if (!item || choice < (count > 1 ? 0.6 : 0.35)) {
        const record = { ...this.#fields(name, made), id: store.newKey(), mark: this.#text() };
        made[name] = record;
        tell(this, 'creates', `${this.tab.name} ${name} ${show(record)}`);
        return store.put(record);
      }
      if (choice > 0.82) {
        tell(this, 'removes', `${this.tab.name} ${name} ${item.id}`);
        return store.remove(item.id);
      }
      const patch = Object.fromEntries(Object.entries(this.#fields(name, made)).filter(() => random.chance(0.4)));
      tell(this, 'updates', `${this.tab.name} ${name} ${item.id} ${show(patch)}`);
      return store.update(item.id, patch);
    };
    if (count === 1) return this.act(writeOne);
    tell(this, 'transactions');
    return this.act(() =>
      transact(() => {
        for (let left = count; left > 0; left--) writeOne().catch(() => {});
      }),
    );
  }

  /** Makes a call, and tells the audit what it did to the screen. */
  async act(call: () => Promise<unknown>): Promise<void> {
    const { tab } = this;
    const { audit } = tab.world;
    const before = tab.seen();
    const saving = tab.world.succeeds(call());
    const after = tab.seen();
    audit.mean(after);
    if (await loop.until(saving)) audit.saved(before, after, this.#typed);
    else tab.world.count('calls refused on the device');
  }

  #fields(name: Name, made: Partial<Record<Name, Item>>): Partial<Item> {
    const { random } = this;
    const idIn = (other: Name) => this.#pick(other, made)?.id;
    const some = <T>(make: () => T): T[] => Array.from({ length: random.below(3) }, make);
    const fields = {
      tags: () => ({}),
      sites: () => ({ code: this.#code(), parent: random.chance(0.6) ? idIn('sites') : undefined }),
      jobs: () => ({
        crew: random.pick(this.tab.device.crews) ?? 'red',
        code: this.#code(),
        site: idIn('sites'),
        tags: [...new Set(some(() => idIn('tags') ?? []).flat())],
      }),
      tasks: () => ({ job: idIn('jobs'), stops: some(() => ({ id: `s${random.word()}`, site: idIn('sites') })) }),
    };
    return { note: this.#text(), ...fields[name]() };
  }

  /** What is new is likeliest to be worked on. */
  #pick(name: Name, made: Partial<Record<Name, Item>>): Item | undefined {
    const { random, tab } = this;
    const items = tab.seen()[name];
    if (made[name] && random.chance(0.7)) return made[name];
    return random.chance(0.4) ? items.at(-1) : random.pick(items);
  }

  #code(): string | undefined {
    return this.random.chance(0.6) ? this.random.pick(CODES) : undefined;
  }

  /** A text that nobody has typed before. It names the device and the step. */
  #text(): string {
    const { device, world } = this.tab;
    this.#typed.push(`${device.name.toLowerCase()}${world.step}_${this.#typed.length}`);
    return this.#typed.at(-1) as string;
  }
}
