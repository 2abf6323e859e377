import { forgetUnusedFiles, removeForgottenFiles } from '../attachments/unused';
import { pruneHistory } from '../audit/record-history';
import { pruneRefusals } from '../audit/refusals';
import { badOption } from '../errors';
import { writeTo } from '../ledger';
import { type Backend, Space } from '../space';
import { countSizes, IS_OLD } from '../tables';
import { packOutcomes } from './outcome-runs';

export interface PruneOptions {
  /** Deletions this old go, and so do unfinished uploads and attachments that no record holds. 30 days by default. */
  olderThanMs?: number;
  /** One space, instead of all. */
  space?: string;
}

export interface Pruned {
  tombstones: number;
  files: number;
}

export function assertAge(olderThanMs: number): void {
  if (!Number.isFinite(olderThanMs) || olderThanMs < 0)
    throw badOption('"olderThanMs" must be a number of milliseconds, 0 or more.');
}

export async function prune(backend: Backend, { olderThanMs = 30 * 86_400_000, space }: PruneOptions): Promise<Pruned> {
  assertAge(olderThanMs);
  const rows = await backend.database.query<{ space: string }>(
    'SELECT space FROM haversack_spaces WHERE $1::text IS NULL OR space = $1',
    [space ?? null],
  );
  const spaces = rows.map((row) => new Space(backend, row.space));
  const pruned = { tombstones: 0, files: 0 };
  for (const each of spaces) {
    await writeTo(
      each,
      async ({ query }) => {
        await pruneHistory(backend, each.name);
        // A record can be restored from its history, and then needs its tombstone to get its number back.
        const [tombstones] = await query<{ count: string }>(
          `WITH gone AS (DELETE FROM haversack_records r WHERE space = $1 AND data IS NULL AND ${IS_OLD} AND NOT EXISTS (
             SELECT FROM haversack_history h WHERE h.space = $1 AND h.collection = r.collection AND h.key = r.key) RETURNING *),
           forgotten AS (DELETE FROM haversack_deliveries d USING gone
             WHERE d.space = $1 AND d.collection = gone.collection AND d.key = gone.key)
         UPDATE haversack_spaces SET pruned = greatest(pruned, (SELECT max(version) FROM gone)) WHERE space = $1
         RETURNING (SELECT count(*) FROM gone)`,
          [each.name, olderThanMs],
        );
        pruned.tombstones += Number(tombstones?.count);
        await query(`DELETE FROM haversack_scopes WHERE space = $1 AND ${IS_OLD}`, [each.name, olderThanMs]);
        await pruneRefusals(each);
        pruned.files += await forgetUnusedFiles(each, olderThanMs);
        // A process of version 0.1.0 writes without counting.
        await query('DELETE FROM haversack_sizes WHERE space = $1', [each.name]);
        await query(countSizes('space = $1'), [each.name]);
      },
      { mustBeAlone: true },
    );
    await packOutcomes(backend.database, each.name, olderThanMs);
  }
  // Last, so that a store that is down holds up nothing else.
  for (const each of spaces) await removeForgottenFiles(each);
  return pruned;
}
