import type { ConnectionPool, Driver } from '../database';
import { badOption } from '../errors';
import type { CommonOptions, Limits, Session } from '../options';
import { openPglite } from './pglite';
import { openPostgres } from './postgres';

/** A transaction may also stand idle while a file goes to its store. */
const IDLE_MARGIN_MS = 20_000;

function isPool(location: unknown): location is ConnectionPool {
  return typeof (location as ConnectionPool).connect === 'function';
}

export function openDriver({ database = 'memory://', pool }: CommonOptions<Session>, limits: Limits): Promise<Driver> {
  const isUrl = typeof database === 'string' && /^postgres(ql)?:\/\//i.test(database);
  const isKnown =
    typeof database === 'string'
      ? isUrl || database === 'memory://' || !/^$|:\/\//.test(database)
      : database && (isPool(database) ? 'totalCount' in database : typeof database.transaction === 'function');
  if (!isKnown) throw badOption('"database" must be a postgres:// URL, a pg.Pool, a directory, memory:// or a PGlite.');
  if (pool !== undefined && !isUrl) throw badOption('"pool" is for a "database" that is a postgres:// URL.');
  if (isUrl || isPool(database))
    return openPostgres(database as string | ConnectionPool, pool, limits.hookMs + IDLE_MARGIN_MS);
  return openPglite(database);
}
