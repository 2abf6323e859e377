import { batch, onMount, runWithOwner, type Signal, signal } from '../runtime/index';
import { perRealm, Task } from '../runtime/internal';
import { hasPrefix } from './key';
import { overlaysOf } from './overlays';

/** How long an entry that no resource uses is kept. */
const KEEP_UNUSED_MS = 5 * 60_000;

export interface Entry {
  readonly key: unknown;
  readonly hash: string;
  readonly task: Task<unknown>;
  users: number;
}

export interface Cache {
  readonly entries: Map<string, Entry>;
  /** When each entry without users was last wanted, oldest first. */
  readonly unused: Map<Entry, number>;
  /** The tasks of resources that have no key. They are never shared, but are cleared with the rest. */
  readonly keyless: Set<Task<unknown>>;
  /** Counts clearings, so that no resource carries a value across one. */
  readonly era: Signal<number>;
}

function createCache(): Cache {
  return { entries: new Map(), unused: new Map(), keyless: new Set(), era: signal(0) };
}

export function currentCache(): Cache {
  return perRealm(createCache);
}

/** Finds or makes a key's entry. Old entries are dropped here, so the cache needs no timer. */
export function lookUp({ entries, unused }: Cache, key: unknown, hash: string): Entry {
  const now = Date.now();
  const entry = entries.get(hash) ?? { key, hash, task: new Task(), users: 0 };
  entries.set(hash, entry);
  unused.delete(entry);
  for (const [old, since] of unused) {
    if (now - since < KEEP_UNUSED_MS) break;
    unused.delete(old);
    entries.delete(old.hash);
    old.task.abort();
  }
  if (entry.users === 0) unused.set(entry, now);
  return entry;
}

/** Counts a user of `entry` until the returned function is called. The last to leave aborts its request. */
export function retain({ unused }: Cache, entry: Entry): () => void {
  entry.users++;
  unused.delete(entry);
  const isAbandoned = (): boolean | undefined => entry.users === 0 && entry.task.state.peek().loading;
  return () => {
    if (--entry.users === 0) unused.set(entry, Date.now());
    // Decided after the waiting effects, one of which may take the request over.
    if (isAbandoned()) runWithOwner(undefined, () => onMount(() => isAbandoned() && entry.task.expire()));
  };
}

/**
 * Marks cached values as out of date. Those in use are fetched again, once for a whole batch; the rest on their next
 * use. A request that was already in flight is aborted, since its answer may predate the change.
 * @param keyPrefix the first items of array keys, or the first characters of text keys; every key by default
 * @example invalidate(['airports']);
 */
export function invalidate(keyPrefix: unknown = []): void {
  expireKeys(currentCache(), keyPrefix);
}

export function expireKeys({ entries }: Cache, keyPrefix: unknown): void {
  batch(() => {
    for (const { key, task } of entries.values()) if (hasPrefix(key, keyPrefix)) task.expire();
  });
}

/**
 * Forgets every value and aborts every request, as at sign-out. Nothing is fetched in their place: a resource that
 * is still in use stays empty until its key changes, or it is refetched or invalidated.
 */
export function clearResources(): void {
  const { entries, keyless, era } = currentCache();
  batch(() => {
    for (const task of [...Array.from(entries.values(), (entry) => entry.task), ...keyless]) {
      task.reset();
      overlaysOf(task).set([]);
    }
    era.update((count) => count + 1);
  });
}
