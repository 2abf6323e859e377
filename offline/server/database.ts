import { AsyncLocalStorage } from 'node:async_hooks';
import { HaversackError } from '../../runtime/index';

export type Query = <T>(sql: string, params?: unknown[]) => Promise<T[]>;

/** What PostgreSQL and PGlite each provide. */
export interface Driver {
  query: Query;
  transaction<T>(run: (query: Query) => Promise<T>): Promise<T>;
  /** `notify` gets `undefined` when notifications may have been missed. */
  listen(channel: string, notify: (payload: string | undefined) => void): Promise<void>;
  close(): Promise<void>;
}

/** The part of a PGlite instance that the server uses. */
export interface EmbeddedDatabase {
  query<T>(sql: string, params?: unknown[]): Promise<{ rows: T[] }>;
  transaction<T>(run: (tx: Pick<EmbeddedDatabase, 'query'>) => Promise<T>): Promise<T>;
  listen(channel: string, notify: (payload: string) => void): Promise<() => Promise<void>>;
}

/**
 * Lets `canRead`, `canWrite` and schemas read the database while a write is under way. Their queries join that
 * transaction, where another connection would wait for it for ever.
 */
export function joinNestedQueries(
  driver: Driver,
): Driver & { whileJoined<T>(query: Query, run: () => Promise<T>): Promise<T> } {
  const joined = new AsyncLocalStorage<{ query: Query | undefined }>();
  return {
    ...driver,
    query: (sql, params) => (joined.getStore()?.query ?? driver.query)(sql, params),
    async transaction(run) {
      if (joined.getStore()?.query) {
        throw new HaversackError(
          'sync/nested-write',
          'canRead, canWrite and schemas may read collections, but not write.',
        );
      }
      return driver.transaction(run);
    },
    async whileJoined(query, run) {
      const store: { query: Query | undefined } = { query };
      try {
        return await joined.run(store, run);
      } finally {
        // Work that a hook started and did not await inherits the store, but must not use the connection.
        store.query = undefined;
      }
    },
  };
}

export type Database = ReturnType<typeof joinNestedQueries>;

/** Loads an optional peer, or says what to install. */
export async function importPeer<T>(name: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (cause) {
    if ((cause as { code?: string }).code !== 'ERR_MODULE_NOT_FOUND') throw cause;
    throw new HaversackError('sync/missing-peer', `This database needs "${name}". Run: npm install ${name}`, { cause });
  }
}
