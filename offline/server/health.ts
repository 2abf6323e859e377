import type { Database } from './database';
import { json } from './http';

const PATIENCE_MS = 3000;

/** Gives the handler of a route that needs no session. Callers share one query, so that they cannot use up the pool. */
export function createHealthCheck(database: Database): () => Promise<Response> {
  let checking: Promise<boolean> | undefined;
  return async () => {
    checking ??= database
      // It writes nothing, and fails where nothing could be written.
      .query('UPDATE haversack_format SET format = format WHERE false')
      .then(Boolean, () => false)
      .finally(() => (checking = undefined));
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE_MS, false)));
    const isWell = await Promise.race([checking, late]).finally(() => clearTimeout(timer));
    return json({ status: isWell ? 'ok' : 'database-unavailable' }, { status: isWell ? 200 : 503 });
  };
}
