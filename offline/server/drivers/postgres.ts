import type { Client, Pool, PoolClient, PoolConfig } from 'pg';
import { type ConnectionPool, type Driver, importPeer, type Query } from '../database';
import type { PoolOptions } from '../options';
import { listenOrPoll } from './notifications';
import { Watchdog } from './watchdog';

const CONNECT_MS = 10_000;
const READ_ONLY = '25006';

/** @param longestPauseMs how long the server may leave a transaction idle, as while a hook runs */
export async function openPostgres(
  location: string | ConnectionPool,
  options: PoolOptions | undefined,
  longestPauseMs: number,
): Promise<Driver> {
  const { default: pg } = await importPeer('pg', () => import('pg'));
  const isOwn = typeof location === 'string';
  const settings = { keepAlive: true, ...options } as PoolConfig;
  // The limit is the client's, since the pool's would also cut short a wait for a free connection.
  class Impatient extends pg.Client {
    constructor(config?: PoolConfig) {
      super(withConnectLimit(config ?? {}));
    }
  }
  const pool = isOwn ? new pg.Pool({ Client: Impatient, ...settings, connectionString: location }) : (location as Pool);
  // A connection that breaks fails its query, and the pool replaces it. Unheard, the event would end the process.
  if (isOwn) pool.on('error', ignore);
  const connect = (): Client => new Impatient(pool.options).on('error', ignore);
  const watchdog = new Watchdog(connect);
  // If this process is cut off, the database lets go of its locks by itself.
  const begin = `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = ${longestPauseMs}`;
  // Statements are prepared only where they stay: not behind a pooler, nor in a pool that the app may reset.
  const direct = new WeakMap<PoolClient, boolean>();
  let stopListening: (() => Promise<void>) | undefined;

  async function withClient<T>(run: (query: Query) => Promise<T>): Promise<T> {
    let failure: Error | undefined;
    const onError = (error: Error): void => {
      failure = error;
    };
    // With a promise from the pool, an error could come before the listener, and end the process.
    const client = await new Promise<PoolClient>((resolve, reject) =>
      pool.connect((error, given) => (given ? resolve(given.on('error', onError)) : reject(error))),
    );
    try {
      const query = watchdog.queryOn(client);
      if (isOwn && !direct.has(client)) direct.set(client, await isDirect(client, query));
      return await run(direct.get(client) ? query : (sql, params) => query(sql, params));
    } catch (error) {
      // After a failover, only a new connection reaches the database that takes writes.
      if ((error as { code?: string } | undefined)?.code === READ_ONLY) failure ??= error as Error;
      throw error;
    } finally {
      if (!failure) client.off('error', onError);
      client.release(failure);
    }
  }

  const query: Query = (sql, params) => withClient((run) => run(sql, params));

  return {
    query,
    transaction: (run) =>
      withClient(async (query) => {
        try {
          await query(begin);
          const result = await run(query);
          await query('COMMIT');
          return result;
        } catch (error) {
          await query('ROLLBACK').catch(ignore);
          throw error;
        }
      }),
    async listen(notify, watched) {
      stopListening = await listenOrPoll({ connect, query, notify, watched });
    },
    async close() {
      await stopListening?.();
      if (isOwn) await watchdog.ending(pool);
    },
  };
}

/** A pooler greets its clients with a process number of its own making. */
async function isDirect(client: PoolClient, query: Query): Promise<boolean> {
  const [row] = await query<{ pid: number }>('SELECT pg_backend_pid() AS pid');
  return row?.pid === (client as PoolClient & { processID?: number }).processID;
}

function withConnectLimit(config: PoolConfig): PoolConfig {
  // The pool hides the password from a spread.
  return {
    ...config,
    password: config.password,
    connectionTimeoutMillis: config.connectionTimeoutMillis || CONNECT_MS,
  };
}

function ignore(): void {}
