// In a failover a connection can go silent without closing. A time limit on queries would also end the long ones, such
// as the building of an index, so the database is asked on a new connection whether it is still at work on them.
import { randomBytes } from 'node:crypto';
// The database keeps real time, also where a test has replaced the global clock.
import { clearTimeout, setTimeout } from 'node:timers';
import type { Client, ClientBase, Pool } from 'pg';
import type { Query } from '../database';

const CHECK_MS = 4000;
/** A reply may be on its way just as the question is put. */
const STRIKES = 2;

interface Watched {
  /** A comment in front of its queries. Behind a pooler, nothing else tells them. */
  tag: string;
  running: number;
  /** Counts the checks since the connection was last heard from. */
  quiet: number;
  strikes: number;
  bytesRead: number;
}

type Socket = { destroy(error?: Error): void; bytesRead?: number; bytesWritten?: number };

function socketOf(client: ClientBase): Socket | undefined {
  return (client as ClientBase & { connection?: { stream?: Socket } }).connection?.stream;
}

/** Closes a connection without waiting for the other side. */
export function cutOff(client: ClientBase, reason?: Error): void {
  socketOf(client)?.destroy(reason);
}

export class Watchdog {
  readonly #watched = new Map<ClientBase, Watched>();
  #timer: NodeJS.Timeout | undefined;

  constructor(readonly connect: () => Client) {}

  queryOn(client: ClientBase): Query {
    const watched = this.#watched.get(client) ?? this.#watch(client);
    return async (sql, params, name) => {
      if (watched.running++ === 0) Object.assign(watched, { quiet: 0, strikes: 0 });
      this.#timer ??= setTimeout(() => void this.#check(), CHECK_MS).unref();
      try {
        return (await client.query({ text: watched.tag + sql, values: params, name })).rows;
      } finally {
        watched.running--;
      }
    };
  }

  /** Ends a pool, also if its idle connections do not answer the farewell. */
  async ending(pool: Pool): Promise<void> {
    await pool.end();
    clearTimeout(this.#timer);
    const left = [...this.#watched.keys()];
    const ended = left.map((client) => new Promise((resolve) => client.once('end', resolve)));
    const timer = setTimeout(() => left.forEach((client) => void cutOff(client)), 1000);
    await Promise.all(ended).finally(() => clearTimeout(timer));
  }

  #watch(client: ClientBase): Watched {
    const watched = { tag: `/*${randomBytes(6).toString('hex')}*/`, running: 0, quiet: 0, strikes: 0, bytesRead: 0 };
    this.#watched.set(client, watched);
    client.once('end', () => this.#watched.delete(client));
    return watched;
  }

  async #check(): Promise<void> {
    const busy = [...this.#watched].filter(([, { running }]) => running > 0);
    for (const [client, watched] of busy) {
      const bytesRead = socketOf(client)?.bytesRead ?? 0;
      watched.quiet = bytesRead === watched.bytesRead ? watched.quiet + 1 : 1;
      watched.bytesRead = bytesRead;
    }
    const suspects = busy.filter(([, { quiet }]) => quiet > 1);
    const active = suspects.length > 0 ? await this.#findActive(suspects.map(([, watched]) => watched)) : [];
    for (const [client, watched] of suspects) {
      watched.strikes =
        active.includes(watched.tag) || watched.running === 0 || watched.quiet < 2 ? 0 : watched.strikes + 1;
      if (watched.strikes < STRIKES) continue;
      const reason = new Error('The connection to the database has gone silent.');
      // The idle ones have most likely gone the same way, and would each take as long to find out.
      for (const [other, { running }] of this.#watched) if (other === client || running === 0) cutOff(other, reason);
    }
    const isBusy = [...this.#watched.values()].some(({ running }) => running > 0);
    this.#timer = isBusy ? setTimeout(() => void this.#check(), CHECK_MS).unref() : undefined;
  }

  /** The tags of the queries that the database is at work on. One that waits for its client is not. */
  async #findActive(suspects: Watched[]): Promise<string[]> {
    const tags = suspects.map(({ tag }) => tag);
    const client = this.connect();
    const timer = setTimeout(() => cutOff(client, new Error('No answer.')), CHECK_MS);
    try {
      await client.connect();
      const { rows } = await client.query(
        `SELECT tag FROM unnest($1::text[]) AS tag WHERE NOT current_setting('track_activities')::boolean
           OR EXISTS (SELECT FROM pg_stat_activity WHERE starts_with(query, tag) AND state = 'active'
             AND wait_event_type IS DISTINCT FROM 'Client')`,
        [tags],
      );
      return rows.map(({ tag }) => tag);
    } catch (error) {
      // A database that has no connection to spare is alive.
      return (error as { code?: string }).code === '53300' ? tags : [];
    } finally {
      await client.end().catch(() => {});
      clearTimeout(timer);
    }
  }
}
