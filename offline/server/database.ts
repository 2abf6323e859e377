import { AsyncLocalStorage } from 'node:async_hooks';
import { HaversackError } from '../../runtime/index';

/** The NOTIFY channel. Its payload is the name of the space that changed. */
export const CHANNEL = 'haversack';

/** @param name marks a frequent statement whose plan does not depend on the sizes of the tables, and may be kept */
export type Query = <T>(sql: string, params?: unknown[], name?: string) => Promise<T[]>;

/** What PostgreSQL and PGlite each provide. */
export interface Driver {
  query: Query;
  transaction<T>(run: (query: Query) => Promise<T>): Promise<T>;
  /**
   * @param notify gets each space that has changed, or `undefined` when any may have
   * @param watched gives the spaces that someone is waiting to hear of
   */
  listen(notify: (space: string | undefined) => void, watched: () => string[]): Promise<void>;
  backUp?(directory: string): Promise<void>;
  /** Housekeeping that the database does not do by itself. */
  tidy?(): Promise<void>;
  close(): Promise<void>;
}

/** A `pg.Pool`, by as much of it as tells one. */
export interface ConnectionPool {
  readonly totalCount: number;
  connect(): Promise<unknown>;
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
export function joinNestedQueries(driver: Driver): Database {
  const joined = new AsyncLocalStorage<{ query: Query | undefined }>();
  const lanes = new Map<string, Promise<unknown>>();
  function assertNotJoined(): void {
    if (!joined.getStore()?.query) return;
    throw new HaversackError(
      'sync/nested-write',
      'canRead, canWrite and schemas may read collections, but not write. beforeWrite writes through its own "collection".',
    );
  }
  return {
    ...driver,
    query: (sql, params) => (joined.getStore()?.query ?? driver.query)(sql, params),
    assertNotJoined,
    async transaction(run, lane) {
      assertNotJoined();
      if (lane === undefined) return driver.transaction(run);
      const result = Promise.resolve(lanes.get(lane)).then(() => driver.transaction(run));
      const ended: Promise<unknown> = result
        .catch(() => {})
        .then(() => lanes.get(lane) === ended && lanes.delete(lane));
      lanes.set(lane, ended);
      return result;
    },
    isJoined: () => joined.getStore()?.query !== undefined,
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

export interface Database extends Driver {
  /**
   * Transactions of one `lane` take turns here. They would in the database anyway, but each holding a connection, so
   * that one busy space could leave none for the others.
   */
  transaction<T>(run: (query: Query) => Promise<T>, lane?: string): Promise<T>;
  whileJoined<T>(query: Query, run: () => Promise<T>): Promise<T>;
  isJoined(): boolean;
  assertNotJoined(): void;
}

/** Loads an optional peer, or says what to install. */
export async function importPeer<T>(name: string, load: () => Promise<T>, user = 'This database'): Promise<T> {
  try {
    return await load();
  } catch (cause) {
    if ((cause as { code?: string }).code !== 'ERR_MODULE_NOT_FOUND') throw cause;
    throw new HaversackError('sync/missing-peer', `${user} needs "${name}". Run: npm install ${name}`, { cause });
  }
}
