import type { Patch } from '../model/index';
import type { Live, ReadonlySignal } from '../runtime/index';
import type { QueryOptions } from './device/query';
import type { RescueFile } from './device/rescue';
import type { Conflict, Resolution } from './review/conflicts';
import type { Discarded } from './review/discarded';
import type { Queued } from './review/queued';
import type { Rejected, RetryOptions } from './review/rejected';
import type { Verdict } from './review/verdict';
import type { Progress } from './sync/round';
import type { Transfer } from './sync/transfers';

export type Key = string | number;

/** `pending` until the server has acknowledged every edit, attachments included. `local` in a store with no sync. */
export type RecordStatus = 'synced' | 'pending' | 'conflict' | 'rejected' | 'local';

/**
 * A collection on the device. Reads are live and show the confirmed records with this device's edits laid over them.
 * A write is seen at once and resolves when it is on disk; if it rejects, it is taken back.
 */
export interface OfflineStore<T, Input = T> {
  readonly name: string;
  /** Resolves when the stored records are in memory. Writes need not wait for it. */
  readonly ready: Promise<void>;
  items: ReadonlySignal<T[]>;
  get(key: Key): T | undefined;
  query(options?: Live<QueryOptions<T>>): ReadonlySignal<T[]>;
  /** Adds a record or replaces the one with its key. */
  put(record: Input): Promise<void>;
  /** Stores all the records, or none if one is not valid. On the server, each stands alone. */
  putMany(records: Iterable<Input>): Promise<void>;
  /** Sets the given fields. One that is `undefined` is removed, and a number may be an `increment`. */
  update(key: Key, patch: Patch<Input>): Promise<void>;
  remove(key: Key): Promise<void>;

  /** Pushes, pulls, and waits for the attachments. Rejects if anything is left that has failed. */
  sync(): Promise<void>;
  /** Syncs, fetching the collection from its start. Queued edits stay, and so do the records until the last page is in. */
  refetch(): Promise<void>;
  /** When the last sync that went through ended, in any tab, also after a reload. */
  lastSynced: ReadonlySignal<Date | undefined>;
  /** Stops background syncing in every tab, for all stores of the sync loop. With `persist`, also after a reload. */
  pause(options: { persist?: boolean }): Promise<void>;
  pause(): void;
  resume(): void;
  paused: ReadonlySignal<boolean>;
  /** How many of this store's edits the server has yet to acknowledge. */
  pending: ReadonlySignal<number>;
  /** False on a new device until its first sync has ended, so that a list is not yet taken for empty. */
  fetched: ReadonlySignal<boolean>;
  syncing: ReadonlySignal<boolean>;
  /** Whether the last attempt reached the server. */
  online: ReadonlySignal<boolean>;
  /** Why the store could not open, or why the last sync failed. */
  error: ReadonlySignal<Error | undefined>;
  progress: ReadonlySignal<Progress>;
  /** This store's attachments that are on their way, with their progress in bytes. */
  transfers: ReadonlySignal<Transfer[]>;
  /** With `attachments: 'on-demand'`, keeps a record's files on the device, also later ones. Resolves once they are. */
  pin(key: Key): Promise<void>;
  unpin(key: Key): Promise<void>;
  /** The keys of the pinned records. */
  pinned: ReadonlySignal<string[]>;
  /** The fields that the server keeps from this user, such as `cost` or `lines.cost`. A write may lack them. */
  hidden: ReadonlySignal<string[]>;
  /** `undefined` for a key that the store knows nothing of. */
  statusOf(key: Key): RecordStatus | undefined;
  /** Whether the browser has agreed not to evict the data; `undefined` until it answers. */
  persisted: ReadonlySignal<boolean | undefined>;

  /** The edits that the server has yet to acknowledge, oldest first. */
  queued: ReadonlySignal<Queued<T>[]>;
  /** Moves a queued edit to `discarded()`, with the later edits of a record that it makes. */
  cancel(entry: Queued<T>): Promise<void>;
  /**
   * Resolves once the server has answered a write, however long that takes.
   * @example const { status } = await sites.verdict(sites.update('north', { name }));
   */
  verdict(write: Promise<void>, options?: { signal?: AbortSignal }): Promise<Verdict<T>>;
  conflicts: ReadonlySignal<Conflict<T>[]>;
  /** Writes the disputed fields as chosen, and no others. */
  resolve(conflict: Conflict<T>, resolution: Resolution<Input>): Promise<void>;
  rejected: ReadonlySignal<Rejected<T>[]>;
  /** Sends a rejected edit again, with `patch` laid over it. It starts from the same record, so it can conflict. */
  retry(entry: Rejected<T>, patch?: Patch<Input>, options?: RetryOptions): Promise<void>;
  /** Gives up a rejected edit, or declines to send again what a restore undid. */
  discard(entry: Rejected<T> | Discarded<T>): Promise<void>;
  /** What this device has given up in the last 30 days, and what a restore undid, newest first. */
  discarded: ReadonlySignal<Discarded<T>[]>;
  putBack(entry: Discarded<T>): Promise<void>;

  /** A rescue file with every queued, conflicting and rejected edit in the store's database, and their attachments. */
  exportUnsent(): Promise<RescueFile>;
  /** Queues a rescue file's edits, and gives how many were new. The server applies none twice. */
  importUnsent(file: Blob | string): Promise<number>;
  /** Stops the store, as the end of its owner also does. Writes under way are still stored. */
  dispose(): void;
}
