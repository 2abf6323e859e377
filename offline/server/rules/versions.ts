// Stored records move to their collection's version when a server starts.
import { isSameRecord } from '../../../model/internal';
import { HaversackError } from '../../../runtime/index';
import { snapshot } from '../../protocol/attachments';
import type { Row } from '../../protocol/messages';
import type { Collection } from '../collections';
import { RefusedError } from '../errors';
import { type Ledger, writeTo } from '../ledger';
import { type Backend, Space } from '../space';
import { validate } from '../vet';

export interface Shapes {
  base: number | null;
  fence: number;
  migrated: number;
}

const BATCH = 500;

/** Stops a process whose model another one has migrated past, as in the middle of a deploy. Devices wait and try again. */
export function assertCurrent({ name, version }: Collection, fence = 0): void {
  if (version >= fence) return;
  const message = `"${name}" has moved on to version ${fence}, and this server is at ${version}. Edits are kept until it is replaced.`;
  throw new RefusedError('sync/version', message);
}

export async function migrateRecords(
  backend: Backend,
  collection: Collection,
  known: Shapes | undefined,
): Promise<void> {
  const { database } = backend;
  const { name, version, migrate, hasVersion, storedVersion } = collection;
  if (known && version < known.fence) {
    const message = `The records of "${name}" were migrated to version ${known.fence}, and this server is at ${version}.`;
    throw new HaversackError('sync/newer-data', message);
  }
  if (!hasVersion) return;
  const base = storedVersion ?? known?.base ?? (migrate && version > 1 ? null : version);
  if (base !== known?.base) {
    const sql = 'INSERT INTO haversack_shapes VALUES ($1, $2) ON CONFLICT (collection) DO UPDATE SET base = $2';
    await database.query(sql, [name, base]);
  }
  if (!migrate || version <= (known?.migrated ?? 0)) return;
  // Until a pass finds nothing, since an older process may write before it meets the fence.
  for (let count = 1; count > 0; ) {
    count = 0;
    for (const row of await database.query<{ space: string }>('SELECT space FROM haversack_spaces')) {
      for (let after: string | undefined = ''; after !== undefined; count += after === undefined ? 0 : 1) {
        const from: string = after;
        after = await writeTo(new Space(backend, row.space), (ledger) => migrateBatch(ledger, collection, base, from), {
          mustBeAlone: true,
        });
      }
    }
  }
  await database.query('UPDATE haversack_shapes SET fence = $2, migrated = $2 WHERE collection = $1', [name, version]);
}

/** Each record is stored with its version, so a start that is cut short is taken up where it stopped. Gives the last key. */
async function migrateBatch(
  ledger: Ledger,
  collection: Collection,
  base: number | null,
  after: string,
): Promise<string | undefined> {
  const { space, query } = ledger;
  const { name, version, migrate } = collection;
  const rows = await query<{ key: string; shape: number | null }>(
    `SELECT key, coalesce(shape, $4) AS shape FROM haversack_records
     WHERE space = $1 AND collection = $2 AND key > $3 AND data IS NOT NULL AND coalesce(shape, $4, -1) < $5
     ORDER BY key LIMIT ${BATCH}`,
    [space.name, name, after, base, version],
  );
  await ledger.load(rows.map(({ key }) => ({ collection: name, key })));
  for (const { key, shape } of rows) {
    try {
      const record = ledger.get({ collection: name, key }).record as Row;
      const valid = await validate(space, collection, migrate?.(snapshot(record), shape ?? 1), key);
      if (shape === null && !isSameRecord(record, valid.record)) await assertIsFirst(space, collection, record);
      ledger.set({ collection: name, key }, valid);
    } catch (cause) {
      const message = `Record "${key}" of "${name}" in space "${space.name}" cannot be migrated to version ${version}. ${(cause as Error)?.message}`;
      throw new HaversackError('sync/migration-failed', message, { cause });
    }
  }
  if (rows.length > 0) await query('UPDATE haversack_shapes SET fence = $2 WHERE collection = $1', [name, version]);
  return rows.at(-1)?.key;
}

/** A record with no version may have been rewritten by the app, and migrating it again could spoil it. */
async function assertIsFirst(space: Space, collection: Collection, record: Row): Promise<void> {
  const asItIs = await validate(space, collection, record).catch(() => undefined);
  if (collection.version > 2 || isSameRecord(record, asItIs?.record))
    throw new Error('It was stored without a version. Say which it has, with "storedVersion" in the rules.');
}
