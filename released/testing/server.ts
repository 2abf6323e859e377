import type { CollectionOptions, FileStore, ServerCollection } from 'haversack/offline/server';
import { onTestFinished } from 'vitest';
import { authenticate, newDatabase } from '../../offline/testing/harness';
import { sql } from '../../testing/postgres.js';
import type { Build } from './builds';
import { Site } from './site';

type Options = Partial<CollectionOptions<any>>;

export type Server = Awaited<ReturnType<typeof startServer>>;

/** Dropped with the test, since removing them all at the end of the run outlasts vitest's teardown timeout. */
async function borrowDatabase(): Promise<string> {
  const url = await newDatabase();
  onTestFinished(async () => {
    await sql(process.env.TEST_POSTGRES_URL, `DROP DATABASE ${new URL(url).pathname.slice(1)}`);
  });
  return url;
}

/**
 * A build's server with `sites` and `orders`, which refuses a record whose city is in `closed`. It has a new PostgreSQL
 * database, or shares that of the server it stands `beside`. With `null` for its options, it lacks `sites`.
 */
export async function startServer(build: Build, options: Options | null = {}, beside?: { database: string }) {
  const database = beside?.database ?? (await borrowDatabase());
  const closed = new Set(['Closed']);
  const canWrite = ({ city }: Site) => !closed.has(city as string);
  const start = (by: Build, sites: Options | null, files?: FileStore) =>
    by.server.createSyncServer<any, any>({
      database,
      files,
      authenticate,
      collections: {
        ...(sites && { sites: { schema: Site, canWrite, ...sites } }),
        orders: { schema: Site, canWrite },
      },
    });
  let running = await start(build, options);
  onTestFinished(() => running.close());
  return {
    database,
    closed,
    fetch: (request: Request) => running.fetch(request),
    get sites(): ServerCollection<Site> {
      return running.collection('team', 'sites');
    },
    get orders(): ServerCollection<Site> {
      return running.collection('team', 'orders');
    },
    /** Stops the server, and starts one of `next` on the same database. */
    async deploy(next: Build, sites: Options = {}, files?: FileStore) {
      await running.close();
      running = await start(next, sites, files);
    },
  };
}
