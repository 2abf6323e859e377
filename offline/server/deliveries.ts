// Even a key can be private. Where canRead hides records, a user hears that one is gone only if they once had it.
import type { Collection, Space } from './space';

export async function noteDelivered(space: Space, collection: Collection, keys: string[]): Promise<void> {
  if (!collection.canRead || keys.length === 0) return;
  await space.backend.database.query(
    // In one order, or two devices of a user could deadlock.
    `INSERT INTO haversack_deliveries SELECT $1, $2, $3, key FROM unnest($4::text[]) AS key ORDER BY key
     ON CONFLICT DO NOTHING`,
    [space.name, collection.name, space.session?.user, keys],
  );
}

/** Those of `keys` that the user may be told are gone. */
export async function onceDelivered(space: Space, collection: Collection, keys: string[]): Promise<string[]> {
  if (!collection.canRead || keys.length === 0) return keys;
  const rows = await space.backend.database.query<{ key: string }>(
    'SELECT key FROM haversack_deliveries WHERE space = $1 AND collection = $2 AND user_id = $3 AND key = ANY($4::text[])',
    [space.name, collection.name, space.session?.user, keys],
  );
  return rows.map(({ key }) => key);
}
