import { type Addition, applyIncrements, sourceSchemas } from '../model/internal';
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
import { copyPatch, type Target } from './device/check';
import { handOut } from './device/copies';
import { readNotes } from './device/notes';
import { putRecords } from './device/put';
import { createQuery } from './device/query';
import { exportUnsent, importUnsent } from './device/rescue';
import { newerData } from './device/shape';
import { wiped } from './device/storage';
import { submit } from './device/transact';
import { DEFAULT_BUDGET } from './on-demand';
import { assertOptions, type OfflineStoreOptions } from './options';
import type { Row } from './protocol/messages';
import { Desk } from './review/desk';
import { createReview } from './review/index';
import { httpTransport } from './sync/http-transport';
import { planRefetch } from './sync/restore';
import { IDLE, type Status } from './sync/status';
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
  return createScope(
    (dispose) => openStore(name, options as OfflineStoreOptions<Row>, dispose)[0],
  ) as unknown as OfflineStore<T, Input>;
}

/** @param others is waited for too, before the store counts as open */
export function openStore(
  name: string,
  options: OfflineStoreOptions<Row>,
  dispose: () => void,
  others?: Promise<unknown>,
): [store: OfflineStore<Row>, target: Target] {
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
  const budget = sync && options.attachments === 'on-demand' ? (options.attachmentBudget ?? DEFAULT_BUDGET) : undefined;
  const info = () => replica.state().collections.get(name);
  const openFailure = signal<Error>();
  const storedVersion = computed(() => info()?.version ?? version);
  const fault = computed(() => {
    if (database.isWiped()) return wiped();
    return openFailure() ?? (storedVersion() > version ? newerData(name, storedVersion(), version) : undefined);
  });
  const disposal = signal<Error>();
  const ended = (): Error | undefined => disposal() ?? fault();
  const isLocal = computed(() => !sync && !info()?.remote);
  const isOpen = signal(false);
  let wasFetched = false;

  // Without its notes a store works all the same.
  const noted = transport && readNotes(replica, transport.name).catch(() => ({}));
  const ready = Promise.all([
    noted,
    database.load(name, { version, migrate }, { remote: transport?.name, budget }),
    others,
  ]).then(
    ([notes = {}]) => {
      target.opening = undefined;
      wasFetched = Boolean(untrack(info)?.cursor);
      loop?.resumeFrom(notes);
      if (member && !ended()) loop?.join(member);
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
    isShared: () => !isLocal.peek(),
    hidden: () => replica.state.peek().collections.get(name)?.hidden,
    opening: ready,
    assertWritable() {
      if (untrack(ended)) throw untrack(ended);
    },
  };
  database.targets.add(target);
  onCleanup(() => {
    disposal.set(new HaversackError('offline/disposed', `The store "${name}" has been disposed.`));
    if (member) loop?.leave(member);
    void database.release(target);
  });
  // Code that is out of date cannot migrate what it would send, so it must not keep the lead from a newer tab.
  effect(() => {
    if (member && fault()) untrack(() => loop?.leave(member));
  });

  const syncedAt = computed(() => loop?.status().syncedAt);
  const waits = computed(() => loop?.status().waits, { equals: deepEqual });
  const desk = new Desk(target, writer, database.targetOf, () => isOpen() && !fault());
  const { kindOf, ...review } = createReview(desk, sync?.strategy, isLocal, ended, syncedAt, waits);
  const keyOf = (key: Key): string => target.keyOf?.(String(key)) ?? collection.aliases.get(String(key)) ?? String(key);
  const follow = (key: Key, watchers = collection.recordWatchers): string => {
    watchers.follow(keyOf(key));
    return keyOf(key);
  };
  // While files are still coming, a list with some records is not taken for empty.
  const hasArrived = ({ syncing, progress }: Status): boolean =>
    !syncing || (progress.phase === 'idle' && collection.confirmed.size > 0);
  const whenOpen = async <R>(run: () => Promise<R> | undefined): Promise<R> => {
    await ready;
    target.assertWritable();
    return run() as Promise<R>;
  };

  const store: OfflineStore<Row> = {
    name,
    ready,
    items: computed(() => {
      const items: Row[] = [];
      collection.clock();
      collection.forEach((record) => void items.push(handOut(record, collection)));
      return items;
    }),
    get(key) {
      const record = collection.seen(follow(key));
      return record && handOut(record, collection);
    },
    query: (queryOptions = {}) => createQuery(collection, queryOptions),
    put: (record) => putRecords(writer, target, [record]),
    putMany: (records) => putRecords(writer, target, records),
    update(key, patch) {
      const fields = copyPatch(patch);
      const derive = (current: Row | undefined, increments: Addition[]): Row => {
        if (current) return { ...current, ...applyIncrements(fields, current, increments) };
        throw new HaversackError('offline/not-found', `"${name}" has no record "${key}" to update.`);
      };
      return submit(writer, [{ target, key: keyOf(key), derive }]);
    },
    remove: (key) => submit(writer, [{ target, key: keyOf(key), derive: () => undefined }]),

    sync: () => whenOpen(() => loop?.sync()),
    refetch: () =>
      whenOpen(async () => {
        if (!loop) return;
        await replica.inTurn(() =>
          replica.commit((draft) => {
            planRefetch(draft, name);
            draft.passTurn(loop.remote);
            return true;
          }),
        );
        await loop.sync();
      }),
    lastSynced: computed(() => (syncedAt() === undefined ? undefined : new Date(syncedAt() as number))),
    pause: ((options?: { persist?: boolean }) => {
      const stored = loop?.setPaused(true, options?.persist === true);
      return options?.persist === true ? Promise.resolve(stored) : undefined;
    }) as OfflineStore<Row>['pause'],
    resume: () => void loop?.setPaused(false, true).catch(console.error),
    paused: computed(() => loop?.paused() ?? false),
    pending: computed(() => (isLocal() ? 0 : collection.pendingCount())),
    fetched: computed(() => {
      wasFetched ||= isOpen() && (!loop || (Boolean(info()?.cursor) && hasArrived(loop.status())));
      return wasFetched;
    }),
    syncing: computed(() => loop?.status().syncing ?? false),
    online: computed(() => loop?.status().online ?? false),
    error: computed(() => fault() ?? loop?.status().error),
    progress: computed(() => loop?.status().progress ?? IDLE, { equals: deepEqual }),
    transfers: computed(() => loop?.status().transfers.filter((each) => each.collection === name) ?? [], {
      equals: deepEqual,
    }),
    pin: (key) => whenOpen(() => database.onDemand.setPinned(name, keyOf(key), true)),
    unpin: (key) => whenOpen(() => database.onDemand.setPinned(name, keyOf(key), false)),
    pinned: computed(() => [...(info()?.pinned?.keys() ?? [])], { equals: deepEqual }),
    hidden: computed(() => [...(info()?.hidden ?? [])], { equals: deepEqual }),
    statusOf(id) {
      const key = follow(id, collection.statusWatchers);
      if (isLocal()) return collection.seen(key) && 'local';
      return kindOf(key) ?? (collection.isPending(key) ? 'pending' : collection.confirmed.get(key) && 'synced');
    },
    persisted: askToPersist(options.persist !== false),

    ...review,

    exportUnsent: () => exportUnsent(writer, user),
    importUnsent: (file) => whenOpen(() => importUnsent(replica, user, file)),
    dispose,
  };
  sourceSchemas.set(store, schema);
  return [store, target];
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
