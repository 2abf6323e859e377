// Even a key can be private. Where canRead or a scope hides records, a user hears that one is gone only if they once had it.
import { isGuarded, type View } from './access/view';
import type { Space } from './space';

/** Returns one of the keys that had not been delivered before, if there is one. */
export async function noteDelivered(space: Space, view: View, keys: string[]): Promise<string | undefined> {
  if (!isGuarded(view) || keys.length === 0) return;
  const rows = await space.backend.database.query<{ key: string }>(
    // In one order, or two devices of a user could deadlock.
    `INSERT INTO haversack_deliveries SELECT $1, $2, $3, key FROM unnest($4::text[]) AS key ORDER BY key
     ON CONFLICT DO NOTHING RETURNING key`,
    [space.name, view.collection.name, space.session?.user, keys],
  );
  return rows[0]?.key;
}

/** Those of `keys` that the user may be told are gone. */
export async function onceDelivered(space: Space, view: View, keys: string[]): Promise<string[]> {
  if (!isGuarded(view) || keys.length === 0) return keys;
  const rows = await space.backend.database.query<{ key: string }>(
    'SELECT key FROM haversack_deliveries WHERE space = $1 AND collection = $2 AND user_id = $3 AND key = ANY($4::text[])',
    [space.name, view.collection.name, space.session?.user, keys],
  );
  return rows.map(({ key }) => key);
}

/** Whether a device that has every change up to `after` could hold a record that was never noted as delivered. */
export async function mayHoldUnnoted(space: Space, view: View, after: number): Promise<boolean> {
  const rows = await space.backend.database.query(
    `SELECT 1 AS unnoted FROM haversack_records r WHERE space = $1 AND collection = $2 AND (data IS NOT NULL OR version > $4)
     AND NOT EXISTS (SELECT FROM haversack_deliveries WHERE space = $1 AND collection = $2 AND user_id = $3 AND key = r.key)
     LIMIT 1`,
    [space.name, view.collection.name, space.session?.user, after],
  );
  return rows.length > 0;
}
