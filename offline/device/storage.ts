import { type IDBPDatabase, type IDBPTransaction, openDB, type StoreNames } from 'idb';
import { HaversackError } from '../../runtime/index';
import { StorageError } from '../errors';
import { createId } from '../protocol/ids';
import { type Layout, STORAGE_FORMAT } from './layout';

type Stores = StoreNames<Layout>[];
export type Reading = IDBPTransaction<Layout, Stores, 'readonly' | 'readwrite'>;
export type Writing = IDBPTransaction<Layout, Stores, 'readwrite'>;

const ALL: Stores = ['state', 'segments', 'outbox', 'files'];

/** The connection to one IndexedDB database. It turns the browser's failures into errors that name their cause. */
export class Storage {
  #connection: Promise<IDBPDatabase<Layout>> | undefined;
  #id: string | undefined;

  constructor(readonly name: string) {}

  read<T>(run: (tx: Reading) => Promise<T>): Promise<T> {
    return this.#transact((database) => database.transaction(ALL, 'readonly'), run);
  }

  /** Resolves once the change is on disk. */
  write<T>(run: (tx: Writing) => Promise<T>, stores = ALL): Promise<T> {
    return this.#transact((database) => database.transaction(stores, 'readwrite', { durability: 'strict' }), run);
  }

  close(): void {
    this.#connection?.then((database) => database.close()).catch(() => {});
    this.#connection = undefined;
  }

  async #transact<Tx extends Reading, T>(
    begin: (database: IDBPDatabase<Layout>) => Tx,
    run: (tx: Tx) => Promise<T>,
  ): Promise<T> {
    let tx: Tx | undefined;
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
      upgrade(created) {
        const state = { id: createId(), revision: 0, collections: new Map(), remotes: new Map() };
        created
          .createObjectStore('state')
          .put(state, 0)
          .catch(() => {});
        created.createObjectStore('segments').createIndex('files', 'files', { multiEntry: true });
        created
          .createObjectStore('outbox', { autoIncrement: true })
          .createIndex('files', 'files', { multiEntry: true });
        created.createObjectStore('files');
      },
      // Never stand in the way of newer code, or of the user clearing the site's data.
      blocking: () => this.close(),
    });
    const id = (await database.get('state', 0))?.id;
    this.#id ??= id;
    if (id === this.#id) return database;
    database.close();
    throw new StorageError('offline/storage-lost', "This site's stored data was cleared. Reload the page to go on.");
  }
}

function toStorageError(cause: unknown): HaversackError {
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
