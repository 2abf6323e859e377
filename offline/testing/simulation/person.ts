import { type Conflict, type Rejected, transact } from 'haversack/offline';
import { type Journal, shownIn } from './journal';
import { changedFields, FIELDS, type Plot, REFUSED, read, toPatch } from './plots';
import type { Random } from './random';
import type { Tab } from './tab';

/** Few enough that devices often meet on a record, and make the same key again after a deletion. */
const KEYS = ['p1', 'p2', 'p3', 'p4', 'p5', 'p6'];

/** What someone does at a tab in one step. */
export class Person {
  #made = 0;

  constructor(
    readonly tab: Tab,
    readonly step: number,
    readonly random: Random,
    readonly journal: Journal,
  ) {}

  /** Creates, updates or deletes a record. */
  edit(): Promise<void> {
    const key = this.random.pick(KEYS) as string;
    return this.#observe([key], () => this.#write(key));
  }

  transact(): Promise<void> {
    const first = this.random.pick(KEYS) as string;
    const keys = [first, this.random.pick(KEYS.filter((key) => key !== first)) as string];
    return this.#observe(keys, () => transact(() => keys.map((key) => this.#write(key))), this.step);
  }

  async resolve(): Promise<void> {
    const { store } = this.tab;
    const conflict = this.random.pick(store.conflicts());
    if (!conflict) return;
    const choice = this.random.pick(['local', 'remote', 'merged'] as const);
    const merged = conflict.remote && { ...conflict.remote, name: this.#value() };
    await this.#settle(conflict, () =>
      store.resolve(conflict, choice === 'merged' ? (merged ?? 'local') : (choice ?? 'local')),
    );
  }

  /** Mends a rejected edit and tries it again, or gives it up. */
  async review(): Promise<void> {
    const { store } = this.tab;
    const entry = this.random.pick(store.rejected());
    if (!entry) return;
    const { record } = entry;
    const refused = changedFields(undefined, record).find((field) => read(record, field)?.startsWith(REFUSED));
    const patch = record && refused && toPatch(record, refused, this.#value());
    await this.#settle(entry, () => (this.random.chance(0.6) ? store.retry(entry, patch) : store.discard(entry)));
  }

  #write(id: string): Promise<void> {
    const { store } = this.tab;
    const plot = store.get(id);
    const value = this.random.chance(0.1) ? `${REFUSED} ${this.#value()}` : this.#value();
    if (!plot)
      return store.put({ id, name: value, crop: this.#value(), soil: { kind: this.#value(), depth: this.#value() } });
    if (this.random.chance(0.2)) return store.remove(id);
    return store.update(id, toPatch(plot, this.random.pick(FIELDS) ?? 'name', value));
  }

  #value(): string {
    return `<${this.tab.name} ${this.step}.${this.#made++}>`;
  }

  async #settle(problem: Conflict<Plot> | Rejected<Plot>, act: () => Promise<void>): Promise<void> {
    const shown = shownIn(problem);
    const held = this.journal.heldBy(this.tab.device.name, shown);
    try {
      await this.#observe([...new Set(shown.map(({ key }) => key))], act);
      for (const write of held) write.isSettled = true;
    } catch (error) {
      // The device's other tab got there first.
      if ((error as { code?: string }).code !== 'offline/already-settled') throw error;
    }
  }

  /** Notes how `act` changed what the person sees, once it is durable. */
  async #observe(keys: string[], act: () => Promise<void>, transaction?: number): Promise<void> {
    const { store, device } = this.tab;
    const saw = keys.map((key) => store.get(key));
    const durable = act();
    const made = keys.map((key) => store.get(key));
    await durable;
    for (const [at, key] of keys.entries()) this.journal.note(device.name, key, saw[at], made[at], transaction);
  }
}
