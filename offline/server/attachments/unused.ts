// Pruning's share of attachments.
import type { Space } from '../space';
import { IS_OLD } from '../tables';
import { removeObject } from './keep';
import { withFilesLocked } from './lock';

const UNUSED = `space = $1 AND ${IS_OLD} AND NOT EXISTS (
  SELECT FROM haversack_records r, jsonb_array_elements_text(r.files) AS held WHERE r.space = $1 AND held = f.id) AND NOT EXISTS (
  SELECT FROM haversack_history h, jsonb_array_elements_text(h.files) AS held WHERE h.space = $1 AND held = f.id)`;

/** Forgets old files that no record or its history holds, and old uploads. Call it within a write. Gives the number of files. */
export function forgetUnusedFiles(space: Space, olderThanMs: number): Promise<number> {
  const { query } = space.backend.database;
  const params = [space.name, olderThanMs];
  return withFilesLocked(space, async () => {
    const gone = await query<{ id: string }>(
      `WITH whole AS (DELETE FROM haversack_files f WHERE ${UNUSED} RETURNING id),
         objects AS (SELECT key, id FROM haversack_objects f WHERE ${UNUSED}),
         marked AS (UPDATE haversack_objects SET id = NULL, discarded = true
           WHERE space = $1 AND key IN (SELECT key FROM objects))
       SELECT id FROM whole UNION SELECT id FROM objects WHERE id IS NOT NULL`,
      params,
    );
    await query('DELETE FROM haversack_objects WHERE space = $1 AND discarded AND NOT in_store', [space.name]);
    await query(`DELETE FROM haversack_uploads WHERE space = $1 AND (${IS_OLD} OR (done AND id = ANY($3::text[])))`, [
      ...params,
      gone.map(({ id }) => id),
    ]);
    await query(
      `DELETE FROM haversack_chunks WHERE space = $1 AND key IN (
         SELECT key FROM haversack_chunks WHERE space = $1 GROUP BY key HAVING every(${IS_OLD})
         EXCEPT SELECT draft FROM haversack_uploads WHERE space = $1
         EXCEPT SELECT key FROM haversack_objects WHERE space = $1)`,
      params,
    );
    return gone.length;
  });
}

/** Removes forgotten files from the store, with no lock held. What fails stays listed for the next time. */
export async function removeForgottenFiles(space: Space): Promise<void> {
  const { database, store } = space.backend;
  if (!store) return;
  const sql = 'SELECT key FROM haversack_objects WHERE space = $1 AND discarded';
  for (const { key } of await database.query<{ key: string }>(sql, [space.name])) await removeObject(space, store, key);
}
