import { HaversackError } from '../../runtime/index';
import { writeTo } from './ledger';
import { type Backend, Space } from './space';

export interface PruneOptions {
  /** Deletions this old go, and so do attachments this old that no record holds. 30 days by default. */
  olderThanMs?: number;
  /** One space, instead of all. */
  space?: string;
}

export interface Pruned {
  tombstones: number;
  files: number;
}

const OLD = `extract(epoch FROM now() - written_at) * 1000 >= $2::float8`;

export async function prune(backend: Backend, { olderThanMs = 30 * 86_400_000, space }: PruneOptions): Promise<Pruned> {
  if (!Number.isFinite(olderThanMs) || olderThanMs < 0) {
    throw new HaversackError('sync/bad-option', '"olderThanMs" must be a number of milliseconds, 0 or more.');
  }
  const spaces = await backend.database.query<{ space: string }>(
    'SELECT space FROM haversack_spaces WHERE $1::text IS NULL OR space = $1',
    [space ?? null],
  );
  const pruned = { tombstones: 0, files: 0 };
  for (const { space: name } of spaces) {
    await writeTo(new Space(backend, name), async ({ query }) => {
      const params = [name, olderThanMs];
      const [tombstones] = await query<{ count: string }>(
        `WITH gone AS (DELETE FROM haversack_records WHERE space = $1 AND data IS NULL AND ${OLD} RETURNING *),
           forgotten AS (DELETE FROM haversack_deliveries d USING gone
             WHERE d.space = $1 AND d.collection = gone.collection AND d.key = gone.key)
         UPDATE haversack_spaces SET pruned = greatest(pruned, (SELECT max(version) FROM gone)) WHERE space = $1
         RETURNING (SELECT count(*) FROM gone)`,
        params,
      );
      await query(
        'DELETE FROM haversack_commits WHERE space = $1 AND version < (SELECT pruned FROM haversack_spaces WHERE space = $1)',
        [name],
      );
      const files = await query(
        `DELETE FROM haversack_files f WHERE space = $1 AND ${OLD} AND NOT EXISTS (
           SELECT FROM haversack_records r, jsonb_array_elements_text(r.files) AS held WHERE r.space = $1 AND held = f.id)
         RETURNING 1`,
        params,
      );
      await query(`DELETE FROM haversack_uploads WHERE space = $1 AND ${OLD}`, params);
      pruned.tombstones += Number(tombstones?.count);
      pruned.files += files.length;
    });
  }
  return pruned;
}
