import { isDeferredFile } from '../../model/index';
import { isProvisionalKey, isSameRecord } from '../../model/internal';
import { type Signal, signal } from '../../runtime/index';
import { filesIn } from '../protocol/attachments';
import type { Row } from '../protocol/messages';
import { forgetCopy, handedOut } from './copies';
import { type LocalEdit, overlay } from './edits';
import type { Entry } from './entries';
import { History } from './history';
import { Watchers } from './watchers';

/** How many changes are kept for live queries. One that falls further behind starts over. */
const LOG_LENGTH = 10_000;
/** Past this many edits at once, they are not announced one by one. */
const BULK_EDITS = 5000;
const LASTING_ALIASES = 1000;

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
  readonly history = new History();
  /** The entries that edit each key, oldest first. */
  readonly queued = new Map<string, Entry[]>();
  /** Keys that the server replaced. */
  readonly aliases = new Map<string, string>();
  /** What a queued deletion elsewhere will make of these records, their own edits included. */
  readonly foreseen = new Map<string, Row | undefined>();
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
  /** Keys whose records are to be read again, though they are the same. */
  readonly #recalled = new Set<string>();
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
    if (this.foreseen.has(key)) return this.foreseen.get(key);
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
    for (const [key, record] of [...this.#edited, ...this.foreseen]) {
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
    if (!this.#held && this.#edited.size + this.#previews.size + this.foreseen.size === 0) {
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

  /** The keys that may have changed since the last `publish`, or `undefined` if any may have. */
  touched(): string[] | undefined {
    return this.#changedInBulk ? undefined : [...this.#touched.keys()];
  }

  /** The aliases that outlast their segments. Any other old key may come to be a record's own. */
  lastingAliases(): [string, string][] {
    return [...this.aliases].filter(([key]) => isProvisionalKey(key)).slice(-LASTING_ALIASES);
  }

  isPending(key: string): boolean {
    return this.queued.has(key) || this.#previews.has(key);
  }

  confirm(key: string, record: Row | null): void {
    this.touch(key);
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

  clear(): void {
    this.confirmAll(new Map());
    this.history.reset(undefined);
    this.reveal();
  }

  /** Whether the app has changed its copy of a record in place. */
  isAltered(key: string): boolean {
    const record = this.seen(key);
    const copy = record && handedOut(record);
    return copy !== undefined && !isSameRecord(record, copy);
  }

  /** Has the app read a record again, in a new copy. */
  recall(key: string): void {
    forgetCopy(this.seen(key) as Row);
    this.touch(key);
    this.#recalled.add(key);
  }

  /** Like `recall`, and keeps no trace of the record as it was, so that its files can be freed. */
  release(key: string): void {
    this.recall(key);
    this.#changedInBulk = true;
  }

  /** `count` is how many writes the edit stands for. `isLast` says that no queued entry is newer than this one. */
  enqueue(entry: Entry, edit: LocalEdit, count: number, isLast: boolean): void {
    const { key } = edit;
    if (this.#touched.size < BULK_EDITS) this.touch(key);
    else this.#changedInBulk = true;
    this.#pending += count;
    const entries = this.queued.get(key);
    if (!entries) this.queued.set(key, [entry]);
    else if (entries.at(-1) !== entry) entries.push(entry);
    if (isLast && !this.#stale.has(key))
      this.#edited.set(key, overlay((entries ? this.#edited : this.confirmed).get(key), edit));
    else this.#stale.add(key);
  }

  /** The entry itself leaves `queued` at the next `publish`. */
  dequeue({ key }: LocalEdit, count: number): void {
    this.touch(key);
    this.#pending -= count;
    this.#stale.add(key);
  }

  /** Shows `record` until the returned function is called. */
  preview(key: string, record: Row | undefined): () => void {
    this.touch(key);
    this.#pending++;
    const preview = this.#previews.get(key) ?? { record, count: 0 };
    preview.record = record;
    preview.count++;
    this.#previews.set(key, preview);
    return () => {
      this.touch(key);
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
      if (!this.#recalled.delete(key) && (before === after || isSameWithBytes(before, after))) {
        if (before && before !== after) this.#keepIdentity(key, before);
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

  /** Call it before what is seen under a key changes. */
  touch(key: string): void {
    if (!this.#touched.has(key)) this.#touched.set(key, this.seen(key));
  }

  #overlayAgain(key: string, placeOf: (entry: Entry) => number | undefined): void {
    this.touch(key);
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
    else (this.#held ?? [this.foreseen, this.#edited].find((map) => map.has(key)) ?? this.confirmed).set(key, record);
  }
}

/** A record whose deferred files have become real ones is the same in content, and must be read again all the same. */
function isSameWithBytes(before: Row | undefined, after: Row | undefined): boolean {
  const deferredIn = (record: Row | undefined): number => [...filesIn(record).values()].filter(isDeferredFile).length;
  if (!isSameRecord(before, after)) return false;
  const count = deferredIn(before);
  return count === 0 || count <= deferredIn(after);
}
