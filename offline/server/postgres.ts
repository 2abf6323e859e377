import type { Client, ClientBase, Pool } from 'pg';
import { type Driver, importPeer, type Query } from './database';

const RELISTEN_MS = 1000;

export async function openPostgres(connectionString: string): Promise<Driver> {
  const { default: pg } = await importPeer('pg', () => import('pg'));
  const pool = new pg.Pool({ connectionString });
  // A connection that breaks fails its query, and the pool replaces it. Unheard, the event would end the process.
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
  let listener: Client | undefined;
  let retry: NodeJS.Timeout | undefined;
  let closed = false;

  const listen: Driver['listen'] = async (channel, notify) => {
    const client = new pg.Client({ connectionString, keepAlive: true });
    listener = client;
    client.on('error', ignore).on('notification', ({ payload }) => notify(payload));
    client.once('end', () => {
      if (!closed) retry = setTimeout(() => listen(channel, notify).catch(ignore), RELISTEN_MS);
    });
    await client.connect();
    await client.query(`LISTEN ${channel}`);
    notify(undefined);
  };

  return {
    query: queryOn(pool),
    async transaction(run) {
      const client = await pool.connect();
      let broken = false;
      try {
        await client.query('BEGIN ISOLATION LEVEL READ COMMITTED');
        const result = await run(queryOn(client));
        await client.query('COMMIT');
        return result;
      } catch (error) {
        await client.query('ROLLBACK').catch(() => {
          broken = true;
        });
        throw error;
      } finally {
        client.release(broken);
      }
    },
    listen,
    async close() {
      closed = true;
      clearTimeout(retry);
      await Promise.all([listener?.end(), pool.end()]);
    },
  };
}

function queryOn(client: Pool | ClientBase): Query {
  return async (sql, params) => (await client.query(sql, params)).rows;
}

function ignore(): void {}
