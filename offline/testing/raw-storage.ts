import { openDB } from 'idb';

export const STORES = ['state', 'segments', 'outbox', 'files'];

export const databaseName = (database: string, user = '') => `haversack/${database}/${user}`;

/** Everything in a device's IndexedDB database, as `[key, value]` lists by object store. */
export async function dump(database: string): Promise<Record<string, [any, any][]>> {
  const connection = await openDB(databaseName(database));
  const tx = connection.transaction(STORES);
  const stores = await Promise.all(
    STORES.map(async (name) => {
      const [keys, values] = await Promise.all([tx.objectStore(name).getAllKeys(), tx.objectStore(name).getAll()]);
      return [name, keys.map((key, at) => [key, values[at]])];
    }),
  );
  connection.close();
  return Object.fromEntries(stores);
}

/** Makes a database of storage format 1 from a dump, without the package's help. */
export async function restore(database: string, stores: Record<string, [any, any][]>): Promise<void> {
  const connection = await openDB(databaseName(database), 1, {
    upgrade(created) {
      for (const name of STORES) {
        const store = created.createObjectStore(name, { autoIncrement: name === 'outbox' });
        if (name === 'segments' || name === 'outbox') store.createIndex('files', 'files', { multiEntry: true });
        for (const [key, value] of stores[name]!) void store.put(value, key);
      }
    },
  });
  connection.close();
}
