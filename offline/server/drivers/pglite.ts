import { existsSync } from 'node:fs';
import { cp, mkdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { HaversackError } from '../../../runtime/index';
import { CHANNEL, type Driver, type EmbeddedDatabase, importPeer, type Query } from '../database';
import { lockDirectory } from './directory-lock';
import { createWhole } from './disk';
import { openDurably } from './durable-pglite';

const DATA = 'pgdata';

export async function openPglite(location: string | EmbeddedDatabase): Promise<Driver> {
  if (typeof location !== 'string') return toDriver(location, async () => {});
  const { PGlite } = await importPeer('@electric-sql/pglite', () => import('@electric-sql/pglite'));
  if (location === 'memory://') {
    const database = await PGlite.create();
    return toDriver(database, () => database.close());
  }
  await mkdir(location, { recursive: true });
  const unlock = await lockDirectory(location);
  try {
    const data = join(location, DATA);
    // A restore that was cut short has left its copy whole, and the old data under another name.
    if (!existsSync(data) && existsSync(`${data}.restored`)) await rename(`${data}.restored`, data);
    if (!existsSync(data)) await createWhole(data, async (draft) => (await PGlite.create(draft)).close());
    const database = await openDurably(PGlite, data);
    return {
      ...toDriver(database, () => database.close().finally(unlock)),
      async backUp(target) {
        if (existsSync(join(target, DATA)))
          throw badBackup(`${target} already holds a database. Give a new directory.`);
        await mkdir(target, { recursive: true });
        await database.query('CHECKPOINT');
        // Nothing else runs during a transaction, so the files are of one moment.
        await createWhole(join(target, DATA), (draft) =>
          database.transaction(() => cp(data, draft, { recursive: true })),
        );
      },
    };
  } catch (error) {
    await unlock();
    throw error;
  }
}

/**
 * Puts what `server.backup()` wrote into a PGlite directory that no server is using. The data that was there is kept
 * beside it, in `pgdata.replaced-…`.
 * @example await restoreBackup('./backups/monday', './data');
 */
export async function restoreBackup(backup: string, directory: string): Promise<void> {
  if (!existsSync(join(backup, DATA, 'PG_VERSION'))) throw badBackup(`${backup} holds no backup.`);
  await mkdir(directory, { recursive: true });
  const unlock = await lockDirectory(directory);
  try {
    const data = join(directory, DATA);
    await rm(`${data}.restored`, { recursive: true, force: true });
    await createWhole(`${data}.restored`, (draft) => cp(join(backup, DATA), draft, { recursive: true }));
    if (existsSync(data)) await rename(data, `${data}.replaced-${Date.now()}`);
    await rename(`${data}.restored`, data);
  } finally {
    await unlock();
  }
}

function badBackup(message: string): HaversackError {
  return new HaversackError('sync/bad-backup', message);
}

function toDriver(database: EmbeddedDatabase, close: () => Promise<void>): Driver {
  let unlisten: (() => Promise<void>) | undefined;
  return {
    query: queryOn(database),
    transaction: (run) => database.transaction((tx) => run(queryOn(tx))),
    async listen(notify) {
      unlisten = await database.listen(CHANNEL, notify);
    },
    // PGlite has no processes of its own to do this, so its log and its dead rows would only grow.
    async tidy() {
      for (const sql of ['VACUUM (ANALYZE)', 'CHECKPOINT']) await database.query(sql);
    },
    async close() {
      await unlisten?.();
      await close();
    },
  };
}

function queryOn(target: Pick<EmbeddedDatabase, 'query'>): Query {
  return async <T>(sql: string, params?: unknown[]) => (await target.query<T>(sql, params)).rows;
}
