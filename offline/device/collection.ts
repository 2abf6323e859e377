import { type Signal, signal } from '../../runtime/index';
import { deepEqual } from '../../runtime/internal';
import type { Row } from '../protocol/messages';
import { type Entry, type LocalEdit, overlay } from './entries';
import { Watchers } from './watchers';

/** How many changes are kept for live queries. One that falls further behind starts over. */
const LOG_LENGTH = 10_000;
/** Past this many edits at once, they are not announced one by one. */
const BULK_EDITS = 5000;

export interface RecordChange {
  key: string;
  before: Row | undefined;
  after: Row | undefined;
}

/**
 * One collection in memory: the confirmed records, the queued edits laid over them, and over those the previews of
 * writes that have yet to be checked. Changes gather until `publish` announces them.
 */
export class Collection {
  confirmed = new Map<string, Row>();
  /** The entries that edit each key, oldest first. */
  readonly queued = new Map<string, Entry[]>();
  /** Keys that the server replaced. */
  readonly aliases = new Map<string, string>();
  readonly recordWatchers = new Watchers();
  readonly statusWatchers = new Watchers();
  readonly pendingCount: Signal<number> = signal(0);
  /** Counts the changes to what is seen. */
  readonly clock: Signal<number> = signal(0);
  readonly #edited = new Map<string, Row | undefined>();
  readonly #previews = new Map<string, { record: Row | undefined; count: number }>();
  /** What was seen under each key that has been touched since the last `publish`. */
  readonly #touched = new Map<string, Row | undefined>();
  /** Keys whose edits must be laid over the confirmed record again. */
  readonly #stale = new Set<string>();
  #log: RecordChange[] = [];
  #pending = 0;
  /** So much has changed that everyone is told to look again, instead of being told what. */
  #changedInBulk = false;
  /**
   * What is seen in place of the records while they are not fit for this tab's code: nothing until they are loaded
   * and migrated, and the last that it could read once newer code has migrated them.
   */
  #held: Map<string, Row> | undefined = new Map();

  constructor(readonly name: string) {}

  /** The record with the queued edits: what a new edit starts from. */
  current(key: string): Row | undefined {
    return this.#edited.has(key) ? this.#edited.get(key) : this.confirmed.get(key);
  }

  /** The record that a person sees. */
  seen(key: string): Row | undefined {
    const preview = this.#previews.get(key);
    if (preview) return preview.record;
    return this.#held ? this.#held.get(key) : this.current(key);
  }

  /** Keeps the records in view as they are now, until `reveal`. */
  hold(): void {
    if (this.#held) return;
    const held = new Map(this.confirmed);
    for (const [key, record] of this.#edited) {
      if (record) held.set(key, record);
      else held.delete(key);
    }
    this.#held = held;
  }

  reveal(): void {
    if (this.#held && this.#held.size + this.confirmed.size + this.#edited.size > 0) this.#changedInBulk = true;
    this.#held = undefined;
  }

  forEach(visit: (record: Row, key: string) => void): void {
    if (!this.#held && this.#edited.size + this.#previews.size === 0) {
      this.confirmed.forEach((record, key) => void visit(record, key));
      return;
    }
    const visitKey = (key: string): void => {
      const record = this.seen(key);
      if (record) visit(record, key);
    };
    if (this.#held) {
      for (const key of new Set([...this.#held.keys(), ...this.#previews.keys()])) visitKey(key);
      return;
    }
    for (const key of this.confirmed.keys()) visitKey(key);
    for (const key of this.#edited.keys()) if (!this.confirmed.has(key)) visitKey(key);
    for (const key of this.#previews.keys()) if (!this.confirmed.has(key) && !this.#edited.has(key)) visitKey(key);
  }

  /** The changes since `clock` had the given value, if they are still known. */
  changesSince(clock: number): RecordChange[] | undefined {
    const count = this.clock.peek() - clock;
    return count <= this.#log.length ? this.#log.slice(this.#log.length - count) : undefined;
  }

  isPending(key: string): boolean {
    return this.queued.has(key) || this.#previews.has(key);
  }

  confirm(key: string, record: Row | null): void {
    this.#touch(key);
    if (record) this.confirmed.set(key, record);
    else this.confirmed.delete(key);
    if (this.queued.has(key)) this.#stale.add(key);
  }

  confirmAll(records: Map<string, Row>): void {
    if (this.confirmed.size === 0) {
      // A first load. Nobody needs it record by record.
      this.confirmed = records;
      this.#changedInBulk ||= records.size > 0;
      for (const key of this.queued.keys()) this.#stale.add(key);
      return;
    }
    for (const key of this.confirmed.keys()) if (!records.has(key)) this.confirm(key, null);
    for (const [key, record] of records) this.confirm(key, record);
  }

  /** `isLast` says that no queued entry is newer than this one. */
  enqueue(entry: Entry, edit: LocalEdit, isLast: boolean): void {
    const { key } = edit;
    if (this.#touched.size < BULK_EDITS) this.#touch(key);
    else this.#changedInBulk = true;
    this.#pending++;
    const entries = this.queued.get(key);
    if (!entries) this.queued.set(key, [entry]);
    else if (entries.at(-1) !== entry) entries.push(entry);
    if (isLast && !this.#stale.has(key))
      this.#edited.set(key, overlay(entries ? this.current(key) : this.confirmed.get(key), edit));
    else this.#stale.add(key);
  }

  /** The entry itself leaves `queued` at the next `publish`. */
  dequeue({ key }: LocalEdit): void {
    this.#touch(key);
    this.#pending--;
    this.#stale.add(key);
  }

  /** Shows `record` until the returned function is called. */
  preview(key: string, record: Row | undefined): () => void {
    this.#touch(key);
    this.#pending++;
    const preview = this.#previews.get(key) ?? { record, count: 0 };
    preview.record = record;
    preview.count++;
    this.#previews.set(key, preview);
    return () => {
      this.#touch(key);
      this.#pending--;
      if (--preview.count === 0) this.#previews.delete(key);
    };
  }

  /** Announces what has changed. `placeOf` gives an entry's place in the outbox, or nothing once it has left. */
  publish(placeOf: (entry: Entry) => number | undefined): void {
    for (const key of this.#stale) this.#overlayAgain(key, placeOf);
    this.#stale.clear();
    let clock = this.clock.peek();
    for (const [key, before] of this.#touched) {
      this.statusWatchers.notify(key);
      const after = this.seen(key);
      if (before === after) continue;
      if (before && deepEqual(before, after)) {
        this.#keepIdentity(key, before);
        continue;
      }
      this.#log.push({ key, before, after });
      clock++;
      this.recordWatchers.notify(key);
    }
    this.#touched.clear();
    if (this.#log.length > 2 * LOG_LENGTH) this.#log = this.#log.slice(-LOG_LENGTH);
    if (this.#changedInBulk) {
      this.#log = [];
      clock++;
      this.recordWatchers.notifyAll();
      this.statusWatchers.notifyAll();
    }
    this.#changedInBulk = false;
    this.clock.set(clock);
    this.pendingCount.set(this.#pending);
  }

  #touch(key: string): void {
    if (!this.#touched.has(key)) this.#touched.set(key, this.seen(key));
  }

  #overlayAgain(key: string, placeOf: (entry: Entry) => number | undefined): void {
    this.#touch(key);
    const entries = [...new Set(this.queued.get(key))].filter((entry) => placeOf(entry) !== undefined);
    if (entries.length === 0) {
      this.queued.delete(key);
      this.#edited.delete(key);
      return;
    }
    entries.sort((a, b) => (placeOf(a) as number) - (placeOf(b) as number));
    const edits = entries.flatMap((entry) =>
      entry.edits.filter((edit) => edit.key === key && edit.collection === this.name),
    );
    this.queued.set(key, entries);
    this.#edited.set(key, edits.reduce<Row | undefined>(overlay, this.confirmed.get(key)));
  }

  /** A record that is the same in content stays the same object, so that nothing is drawn again for it. */
  #keepIdentity(key: string, record: Row): void {
    const preview = this.#previews.get(key);
    if (preview) preview.record = record;
    else (this.#held ?? (this.#edited.has(key) ? this.#edited : this.confirmed)).set(key, record);
  }
}
