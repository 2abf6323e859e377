import {
  computed,
  createScope,
  effect,
  HaversackError,
  onCleanup,
  type ReadonlySignal,
  signal,
  untrack,
} from '../runtime/index';
import { deepEqual } from '../runtime/internal';
import { Database } from './database';
import { copyOf, type Intent, type Target } from './device/check';
import { createProblems } from './device/problems';
import { createQuery } from './device/query';
import { exportUnsent, importUnsent } from './device/rescue';
import { newerData } from './device/shape';
import { submit } from './device/transact';
import { assertOptions, type OfflineStoreOptions } from './options';
import type { Row } from './protocol/messages';
import { httpTransport } from './sync/http-transport';
import { IDLE } from './sync/status';
import type { Key, OfflineStore } from './types';

/**
 * Opens a collection that is kept on the device and, given `sync`, in step with a server.
 * @example
 * const sites = createOfflineStore('sites', { schema: Site, sync: { url: '/sync' } });
 * await sites.put({ id: createId(), name: 'North field' });
 */
export function createOfflineStore<T = Record<string, unknown>, Input = T>(
  name: string,
  options: OfflineStoreOptions<T, Input> = {},
): OfflineStore<T, Input> {
  assertOptions(name, options);
  return createScope((dispose) =>
    openStore(name, options as OfflineStoreOptions<Row>, dispose),
  ) as unknown as OfflineStore<T, Input>;
}

function openStore(name: string, options: OfflineStoreOptions<Row>, dispose: () => void): OfflineStore<Row> {
  const { schema, keyField = 'id', user, version = 1, migrate, sync } = options;
  const database = Database.open(options.database ?? 'default', user);
  const { replica, writer } = database;
  const collection = replica.memory.collection(name);
  const transport = sync && (sync.transport ?? httpTransport(sync));
  const loop = transport && database.loop(transport.name);
  const member = transport && {
    collection: name,
    transport,
    intervalMs: sync.interval ?? 30_000,
    auto: sync.auto !== false,
  };
  const info = () => replica.state().collections.get(name);
  const openFailure = signal<Error>();
  const storedVersion = computed(() => info()?.version ?? version);
  const fault = computed(
    () => openFailure() ?? (storedVersion() > version ? newerData(name, storedVersion(), version) : undefined),
  );
  const isLocal = computed(() => !sync && !info()?.remote);
  const isOpen = signal(false);
  let isDisposed = false;
  let wasFetched = false;

  const ready = database.load(name, { version, migrate }, transport?.name).then(
    () => {
      target.opening = undefined;
      wasFetched = Boolean(untrack(info)?.cursor);
      if (member && !isDisposed && !fault.peek()) loop?.join(member);
      replica.memory.change(() => isOpen.set(true));
    },
    (error) => {
      replica.memory.change(() => openFailure.set(error));
      throw error;
    },
  );
  // `error()` and every write report the failure too, so an app need not await this.
  ready.catch(() => {});
  const target: Target = {
    collection,
    schema,
    keyField,
    version,
    opening: ready,
    assertWritable() {
      if (isDisposed) throw new HaversackError('offline/disposed', `The store "${name}" has been disposed.`);
      if (fault.peek()) throw fault.peek();
    },
  };
  database.targets.add(target);
  onCleanup(() => {
    isDisposed = true;
    if (member) loop?.leave(member);
    void database.release(target);
  });
  // Code that is out of date cannot migrate what it would send, so it must not keep the lead from a newer tab.
  effect(() => {
    if (member && fault()) untrack(() => loop?.leave(member));
  });

  const problems = createProblems(target, writer, database.targetOf, () => isOpen() && !fault(), sync?.strategy);
  const keyOf = (key: Key): string => collection.aliases.get(String(key)) ?? String(key);
  const toPut = (record: Row): Intent => {
    // A record that was read before the server replaced its key is still the same record.
    const movedTo = collection.aliases.size > 0 ? collection.aliases.get(String(record?.[keyField])) : undefined;
    const moved = movedTo === undefined ? undefined : collection.seen(movedTo);
    return { target, record: moved ? { ...record, [keyField]: moved[keyField] } : record };
  };
  const follow = (key: Key, watchers = collection.recordWatchers): string => {
    watchers.follow(keyOf(key));
    return keyOf(key);
  };
  const whenOpen = async <R>(run: () => Promise<R> | undefined): Promise<R> => {
    await ready;
    target.assertWritable();
    return run() as Promise<R>;
  };

  return {
    name,
    ready,
    items: computed(() => {
      const items: Row[] = [];
      collection.clock();
      collection.forEach((record) => void items.push(record));
      return items;
    }),
    get: (key) => collection.seen(follow(key)),
    query: (queryOptions = {}) => createQuery(collection, queryOptions),
    put: (record) => submit(writer, [toPut(record)]),
    putMany: (records) => submit(writer, Array.from(records, toPut)),
    update(key, patch) {
      const fields = Object.fromEntries(Object.entries({ ...patch }).map(([field, value]) => [field, copyOf(value)]));
      const derive = (current?: Row): Row => {
        if (current) return { ...current, ...fields };
        throw new HaversackError('offline/not-found', `"${name}" has no record "${key}" to update.`);
      };
      return submit(writer, [{ target, key: keyOf(key), derive }]);
    },
    remove: (key) => submit(writer, [{ target, key: keyOf(key), derive: () => undefined }]),

    sync: () => whenOpen(() => loop?.sync()),
    pause: () => loop?.setPaused(true),
    resume: () => loop?.setPaused(false),
    paused: computed(() => loop?.paused() ?? false),
    pending: computed(() => (isLocal() ? 0 : collection.pendingCount())),
    fetched: computed(() => {
      wasFetched ||= isOpen() && (!loop || (Boolean(info()?.cursor) && !loop.status().syncing));
      return wasFetched;
    }),
    syncing: computed(() => loop?.status().syncing ?? false),
    online: computed(() => loop?.status().online ?? false),
    error: computed(() => fault() ?? loop?.status().error),
    progress: computed(() => loop?.status().progress ?? IDLE, { equals: deepEqual }),
    statusOf(id) {
      const key = follow(id, collection.statusWatchers);
      if (isLocal()) return collection.seen(key) && 'local';
      return (
        problems.kindOf(key) ?? (collection.isPending(key) ? 'pending' : collection.confirmed.get(key) && 'synced')
      );
    },
    persisted: askToPersist(options.persist !== false),

    conflicts: problems.conflicts,
    resolve: problems.resolve,
    rejected: problems.rejected,
    retry: problems.retry,
    discard: problems.discard,

    exportUnsent: () => writer.idle().then(() => exportUnsent(replica, user)),
    importUnsent: (file) => whenOpen(() => importUnsent(replica, user, file)),
    dispose,
  };
}

function askToPersist(ask: boolean): ReadonlySignal<boolean | undefined> {
  const answer = signal<boolean>();
  // Pages served over plain HTTP have no `navigator.storage`.
  const storage = globalThis.navigator?.storage as Partial<StorageManager> | undefined;
  void Promise.resolve(ask ? storage?.persist?.() : storage?.persisted?.())
    .catch(() => false)
    .then((granted) => answer.set(granted === true));
  return computed(answer);
}
