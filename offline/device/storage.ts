import { deleteDB, type IDBPDatabase, type IDBPTransaction, openDB, type StoreNames } from 'idb';
import { HaversackError } from '../../runtime/index';
import { despitePageCache } from '../../runtime/internal';
import { StorageError } from '../errors';
import { createId } from '../protocol/ids';
import { type Layout, STORAGE_FORMAT, type State } from './layout';

type Stores = StoreNames<Layout>[];
export type Reading = IDBPTransaction<Layout, Stores, 'readonly' | 'readwrite'>;
export type Writing = IDBPTransaction<Layout, Stores, 'readwrite'>;

export const ALL_STORES: Stores = ['state', 'segments', 'outbox', 'files'];

export function wiped(): StorageError {
  return new StorageError('offline/wiped', "This user's data has been wiped from the device. Open the store again.");
}

export async function readState(tx: Reading): Promise<State> {
  const state = await tx.objectStore('state').get(0);
  if (state) return state as State;
  throw wiped();
}

/** The connection to one IndexedDB database. It turns the browser's failures into errors that name their cause. */
export class Storage {
  #connection: Promise<IDBPDatabase<Layout>> | undefined;
  #id: string | undefined;
  #isWiped = false;

  constructor(readonly name: string) {}

  read<T>(run: (tx: Reading) => Promise<T>): Promise<T> {
    return this.#transact((database) => database.transaction(ALL_STORES, 'readonly'), run);
  }

  /** Resolves once the change is on disk. */
  write<T>(run: (tx: Writing) => Promise<T>, stores = ALL_STORES): Promise<T> {
    return this.#transact((database) => database.transaction(stores, 'readwrite', { durability: 'strict' }), run);
  }

  close(): void {
    this.#connection?.then((database) => database.close()).catch(() => {});
    this.#connection = undefined;
  }

  /** Closes for good, so that nothing makes the database again. */
  end(): void {
    this.#isWiped = true;
    this.close();
  }

  #transact<Tx extends Reading, T>(
    begin: (database: IDBPDatabase<Layout>) => Tx,
    run: (tx: Tx) => Promise<T>,
  ): Promise<T> {
    return despitePageCache((watch) => this.#attempt((database) => watch(begin(database)), run));
  }

  async #attempt<Tx extends Reading, T>(
    begin: (database: IDBPDatabase<Layout>) => Tx,
    run: (tx: Tx) => Promise<T>,
  ): Promise<T> {
    let tx: Tx | undefined;
    if (this.#isWiped) throw wiped();
    try {
      this.#connection ??= this.#open();
      tx = begin(await this.#connection);
      const [result] = await Promise.all([run(tx), tx.done]);
      return result;
    } catch (caught) {
      // A request of an aborted transaction only says that it was aborted; the transaction says why.
      const error = toStorageError(tx?.error ?? caught);
      try {
        tx?.abort();
      } catch {}
      // The next call connects again.
      if (!tx || error.code === 'offline/storage-lost') this.close();
      throw error;
    }
  }

  async #open(): Promise<IDBPDatabase<Layout>> {
    if (typeof indexedDB === 'undefined') {
      throw new StorageError('offline/no-storage', 'An offline store needs IndexedDB, and there is none here.');
    }
    const database = await openDB<Layout>(this.name, STORAGE_FORMAT, {
      upgrade(created, from, _to, tx) {
        // A failure aborts the transaction, which fails the opening.
        (from === 0 ? create(created) : upgradeFromFormat1(tx as unknown as Writing)).catch(() => {});
        tx.done.catch(() => {});
      },
      // Never stand in the way of newer code, or of the user clearing the site's data.
      blocking: () => this.close(),
    });
    const id = await despitePageCache(async (watch) => {
      const tx = watch(database.transaction('state'));
      const [state] = await Promise.all([tx.objectStore('state').get(0), tx.done]);
      return (state as State | undefined)?.id;
    });
    if (!id && !this.#id) {
      // A wipe was cut short before it could delete the database.
      database.close();
      await deleteDB(this.name);
      return this.#open();
    }
    this.#id ??= id;
    if (id === this.#id) return database;
    database.close();
    throw new StorageError('offline/storage-lost', "This site's stored data was cleared. Reload the page to go on.");
  }
}

async function create(database: IDBPDatabase<Layout>): Promise<unknown> {
  database.createObjectStore('segments').createIndex('files', 'files', { multiEntry: true });
  database.createObjectStore('outbox', { autoIncrement: true }).createIndex('files', 'files', { multiEntry: true });
  database.createObjectStore('files');
  const state = { id: createId(), revision: 0, collections: new Map(), remotes: new Map() };
  return database.createObjectStore('state').put(state, 0);
}

/** Format 1 did not note which entries it had sent, so any may have been. */
async function upgradeFromFormat1(tx: Writing): Promise<unknown> {
  const [state, rows] = await Promise.all([readState(tx), tx.objectStore('outbox').getAllKeys()]);
  for (const info of state.collections.values()) info.sentUpTo = Math.floor(rows.at(-1) ?? 0);
  return tx.objectStore('state').put(state, 0);
}

export function toStorageError(cause: unknown): HaversackError {
  if (cause instanceof HaversackError) return cause;
  const { name, message } = cause as Error;
  const failure = (code: string, text: string): StorageError => new StorageError(code, text, { cause });
  switch (name) {
    case 'QuotaExceededError':
      return failure('offline/storage-full', 'The device has no room to save this. Free some space, then try again.');
    case 'VersionError':
      return failure(
        'offline/newer-data',
        'A newer version of the app has stored data here. Reload the page to get it.',
      );
    case 'ConstraintError':
      // A wipe uses up the outbox's keys.
      return wiped();
    case 'SecurityError':
      return failure('offline/no-storage', 'The browser does not let this page store data.');
    case 'InvalidStateError':
    case 'UnknownError':
    case 'AbortError':
      return failure(
        'offline/storage-lost',
        "The connection to the device's storage was lost. Try again, or reload the page.",
      );
    default:
      return failure('offline/storage-failed', `The device's storage failed: ${message}`);
  }
}
