import { existsSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { type Driver, type EmbeddedDatabase, importPeer, type Query } from './database';
import { lockDirectory } from './directory-lock';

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
    const data = join(location, 'pgdata');
    if (!existsSync(data)) {
      // Made aside and moved in, so that a first start that is cut short leaves nothing half made.
      const draft = `${data}.new`;
      await rm(draft, { recursive: true, force: true });
      await (await PGlite.create(draft)).close();
      await rename(draft, data);
    }
    const database = await PGlite.create(data);
    return toDriver(database, () => database.close().finally(unlock));
  } catch (error) {
    await unlock();
    throw error;
  }
}

function toDriver(database: EmbeddedDatabase, close: () => Promise<void>): Driver {
  let unlisten: (() => Promise<void>) | undefined;
  return {
    query: queryOn(database),
    transaction: (run) => database.transaction((tx) => run(queryOn(tx))),
    async listen(channel, notify) {
      unlisten = await database.listen(channel, notify);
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
