// How much each collection of a space holds. Each commit keeps the count, and pruning counts anew.
import { UnavailableError } from './errors';
import type { Space } from './space';
import type { Changeset } from './writing/changeset';

export async function countRecords({ backend, name }: Space, collection: string): Promise<number> {
  const sql = 'SELECT records FROM haversack_sizes WHERE space = $1 AND collection = $2';
  return Number((await backend.database.query<{ records: string }>(sql, [name, collection]))[0]?.records ?? 0);
}

/** A write that frees room, or takes none, always passes. So does server code. */
export function assertWithinQuota(changeset: Changeset): void {
  const { ledger, space } = changeset;
  const { spaceBytes } = space.backend.limits;
  if (!space.session) return;
  let growth = 0;
  for (const { collection, key, valid } of changeset.latest())
    growth += ledger.growthBy({ collection: collection.name, key }, valid);
  if (growth > 0 && ledger.bytes + growth > spaceBytes)
    throw new UnavailableError(
      'sync/quota',
      `The space is at its limit of ${spaceBytes} bytes. Delete something, or ask for more room.`,
    );
}
