import { isSameRecord } from '../../../model/internal';
import type { Row } from '../../protocol/messages';
import type { Collection } from '../collections';
import { addressOf } from '../commits/commit';
import type { RefusedError } from '../errors';
import type { Ledger } from '../ledger';
import { assertCurrent } from '../rules/versions';
import type { Space } from '../space';
import type { Valid } from '../vet';
import { birthOf } from './stamps';
import type { Change } from './trail';

export interface Staged extends Change {
  /** What the user asked for, before any hook. A write by a hook, a cascade or server code has none. */
  asked?: Valid;
  /** Which of a batch's writes led to it. */
  index?: number;
}

type Named = Pick<Collection, 'name'>;

/** The writes of one mutation, with those of its hooks and cascades. They reach the ledger together or not at all. */
export class Changeset {
  /** Every step, in order. */
  readonly steps: Staged[] = [];
  #latest = new Map<string, Staged>();
  readonly space: Space;
  /** One moment for all the stamps. */
  readonly now: Date = new Date();
  index: number | undefined;

  constructor(readonly ledger: Ledger) {
    this.space = ledger.space;
  }

  async get(collection: Collection, key: string): Promise<Row | undefined> {
    await this.ledger.load([{ collection: collection.name, key }]);
    return this.peek(collection, key);
  }

  /** Those that exist. */
  async getMany(collection: Named, keys: readonly string[]): Promise<Map<string, Row>> {
    await this.ledger.load(keys.map((key) => ({ collection: collection.name, key })));
    const found = new Map<string, Row>();
    for (const key of keys) {
      const record = this.peek(collection, key);
      if (record) found.set(key, record);
    }
    return found;
  }

  /** For a record that has been loaded. */
  peek({ name }: Named, key: string): Row | undefined {
    const address = { collection: name, key };
    const staged = this.#latest.get(addressOf(address));
    return staged ? staged.valid?.record : this.ledger.get(address).record;
  }

  stage(collection: Collection, key: string, valid: Valid | undefined, asked?: Valid): void {
    assertCurrent(collection, this.ledger.commit.fences[collection.name]);
    const { record: before } = this.ledger.get({ collection: collection.name, key });
    const step = { collection, key, before, valid, asked, index: this.index };
    this.steps.push(step);
    this.#show(step);
  }

  /** The last step of each record. */
  latest(): Iterable<Staged> {
    return this.#latest.values();
  }

  collections(): Set<Collection> {
    return new Set(Array.from(this.#latest.values(), ({ collection }) => collection));
  }

  stagedIn({ name }: Named): Staged[] {
    return [...this.#latest.values()].filter(({ collection }) => collection.name === name);
  }

  /** Says which of a batch's writes an error is about. */
  blame({ index }: Pick<Staged, 'index'>, error: RefusedError): RefusedError {
    return index === undefined ? error : Object.assign(error, { index });
  }

  /** Takes back what `run` has staged if it fails, since a hook may catch that and go on. */
  async attempt<T>(run: () => Promise<T>): Promise<T> {
    const [length, uncount] = [this.steps.length, this.ledger.counters.checkpoint()];
    try {
      return await run();
    } catch (error) {
      uncount();
      this.steps.length = length;
      this.#latest = new Map();
      await this.ledger.dropDrafts();
      for (const step of this.steps) this.#show(step);
      throw error;
    }
  }

  /** Writing what is already there makes no new version. */
  commit(): void {
    const { ledger } = this;
    for (const step of this.#latest.values()) {
      const { collection, key, before, valid } = step;
      if (isSameRecord(before, valid?.record)) continue;
      ledger.set({ collection: collection.name, key }, valid, valid ? undefined : birthOf(collection, before));
      ledger.trail.add(step, ledger.version, this.space.session);
    }
  }

  #show(step: Staged): void {
    const address = { collection: step.collection.name, key: step.key };
    this.#latest.set(addressOf(address), step);
    this.ledger.draft(address, step.valid);
  }
}
