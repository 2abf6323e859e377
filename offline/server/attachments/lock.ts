import type { Space } from '../space';
import { FILES_LOCK } from '../tables';

/**
 * Runs in a transaction in which nobody else adds or removes a file of the space. Writes to records do not wait for it.
 * Inside a write, it joins that one's transaction.
 */
export function withFilesLocked<T>({ backend: { database }, name }: Space, run: () => Promise<T>): Promise<T> {
  const locked = async (): Promise<T> => {
    await database.query(`SELECT pg_advisory_xact_lock(${FILES_LOCK}, hashtext($1))`, [name]);
    return run();
  };
  if (database.isJoined()) return locked();
  return database.transaction((query) => database.whileJoined(query, locked), `${name}\0files`);
}
