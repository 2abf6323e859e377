import type { Live, ReadonlySignal } from '../runtime/index';
import type { Conflict, Rejected, Resolution } from './device/problems';
import type { QueryOptions } from './device/query';
import type { Progress } from './sync/round';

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
  /** Sets the given fields. One that is `undefined` is removed. */
  update(key: Key, patch: Partial<Input>): Promise<void>;
  remove(key: Key): Promise<void>;

  /** Pushes, then pulls. Rejects if either fails. */
  sync(): Promise<void>;
  /** Stops background syncing in every tab, for all stores of the sync loop. */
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
  /** `undefined` for a key that the store knows nothing of. */
  statusOf(key: Key): RecordStatus | undefined;
  /** Whether the browser has agreed not to evict the data; `undefined` until it answers. */
  persisted: ReadonlySignal<boolean | undefined>;

  conflicts: ReadonlySignal<Conflict<T>[]>;
  resolve(conflict: Conflict<T>, resolution: Resolution<Input>): Promise<void>;
  rejected: ReadonlySignal<Rejected<T>[]>;
  /** Makes a rejected edit again, on the record as it is now, with `patch` laid over it. */
  retry(entry: Rejected<T>, patch?: Partial<Input>): Promise<void>;
  discard(entry: Rejected<T>): Promise<void>;

  /** A rescue file with every queued, conflicting and rejected edit in the store's database, and their attachments. */
  exportUnsent(): Promise<Blob>;
  /** Queues a rescue file's edits, and gives how many were new. The server applies none twice. */
  importUnsent(file: Blob | string): Promise<number>;
  /** Stops the store, as the end of its owner also does. Writes under way are still stored. */
  dispose(): void;
}
