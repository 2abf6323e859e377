// Hears of other processes' commits by LISTEN. A pooler in transaction mode drops notifications, and so does a
// connection that has gone silent, so the listener is tested. While it does not hear, the spaces' versions are polled.
import { randomUUID } from 'node:crypto';
import { clearTimeout, setTimeout } from 'node:timers';
import type { Client } from 'pg';
import { CHANNEL, type Query } from '../database';
import { cutOff } from './watchdog';

const TEST_CHANNEL = 'haversack_test';
const POLL_MS = 1000;
/** In polls: how often the listener is tested, how long it has to hear, and how often a deaf one is replaced. */
const [TEST_EVERY, TEST_LASTS, REPLACE_EVERY] = [10, 3, 60];

interface Options {
  connect(): Client;
  query: Query;
  /** Gets `undefined` when notifications may have been missed. */
  notify(space: string | undefined): void;
  /** The spaces that someone is waiting to hear of. */
  watched(): string[];
}

/** Resolves to the function that stops it. */
export async function listenOrPoll({ connect, query, notify, watched }: Options): Promise<() => Promise<void>> {
  const own = randomUUID();
  let listener: Client | undefined;
  let versions = new Map<string, string>();
  let [tick, heardAt, connectedAt] = [0, 0, 0];
  /** Whether the present listener has ever heard its test. */
  let hasHeard = false;
  let isPolling = false;
  let isClosed = false;

  async function listen(): Promise<void> {
    const client = connect();
    [listener, hasHeard, connectedAt] = [client, false, tick];
    client.on('notification', ({ channel, payload }) => {
      if (channel === CHANNEL) notify(payload);
      else if (payload === own) [hasHeard, heardAt] = [true, tick];
    });
    client.once('end', () => {
      if (listener === client) listener = undefined;
    });
    await client.connect();
    await client.query(`LISTEN ${CHANNEL}; LISTEN ${TEST_CHANNEL}`);
    notify(undefined);
    await test();
  }

  const test = (): Promise<unknown> => query(`SELECT pg_notify('${TEST_CHANNEL}', $1)`, [own]);

  async function poll(spaces: string[]): Promise<void> {
    const rows = await query<{ space: string; version: string }>(
      'SELECT space, version::text FROM haversack_spaces WHERE space = ANY($1::text[])',
      [spaces],
    );
    for (const { space, version } of rows) if (versions.get(space) !== version) notify(space);
    versions = new Map(rows.map(({ space, version }) => [space, version]));
  }

  function onTick(): void {
    const spaces = watched();
    // With nobody to tell, the database is left alone, and may go to sleep.
    if (spaces.length > 0) tick++;
    const isStale = hasHeard ? tick - heardAt > TEST_EVERY + TEST_LASTS : tick - connectedAt > REPLACE_EVERY;
    if (listener && isStale) cutOff(listener);
    if (!listener) listen().catch(() => {});
    else if (spaces.length > 0 && hasHeard && tick - heardAt >= TEST_EVERY) test().catch(() => {});
    const isDeaf = !hasHeard && tick - heardAt > 1;
    if (hasHeard) versions.clear();
    if (!isDeaf || isPolling || isClosed || spaces.length === 0) return;
    isPolling = true;
    void poll(spaces)
      .catch(() => {})
      .then(() => (isPolling = false));
  }

  const timer = setInterval(onTick, POLL_MS).unref();
  async function stop(): Promise<void> {
    isClosed = true;
    clearInterval(timer);
    const client = listener;
    const limit = client && setTimeout(() => cutOff(client), POLL_MS);
    await client?.end().catch(() => {});
    clearTimeout(limit);
  }
  await listen().catch(async (error) => {
    // A host that does not allow LISTEN is polled.
    if ((error as { code?: string }).code !== '0A000') throw await stop().then(() => error);
  });
  return stop;
}
