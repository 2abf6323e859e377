// Makes a file of a complete draft. A crash at any point leaves the draft, and nothing that pruning cannot find.
import { randomUUID } from 'node:crypto';
import { RefusedError } from '../errors';
import type { Space } from '../space';
import { digest, readInChunks } from './bytes';
import { type Draft, DraftGone, dropDraft, readChunks } from './drafts';
import type { FileStore } from './file-store';
import { digestOf, findFile } from './kept-files';
import { withFilesLocked } from './lock';

/** Up to this size, the database keeps a file in one value, where version 0.1.0 finds it. A larger one stays in chunks. */
const WHOLE_BYTES = 16_777_216;

type Content = Draft & { id: string; sha256: string };

/**
 * Keeps a draft as the file `id`, or refuses it if that id has other bytes.
 * @param alongWith runs in the transaction that keeps it.
 */
export async function keepDraft(
  space: Space,
  id: string,
  draft: Draft,
  alongWith?: () => Promise<void>,
): Promise<void> {
  const { store } = space.backend;
  const content = { ...draft, id, sha256: await digest(readDraft(space, draft)) };
  const known = await findFile(space, id);
  // Here, so that the lock is not held for it.
  if (known) await digestOf(space, known);
  const objectKey = store && !known ? createObjectKey() : undefined;
  try {
    if (store && objectKey) await writeObject(space, store, objectKey, content);
    await withFilesLocked(space, async () => {
      if (!(await confirmExisting(space, content)) && !(await add(space, content, objectKey))) throw new DraftGone();
      await alongWith?.();
      await dropDraft(space, draft.key);
    });
  } finally {
    // Pruning takes what cannot be removed now.
    if (store && objectKey) await removeIfUnused(space, store, objectKey).catch(() => {});
  }
}

export function idTaken(): RefusedError {
  return new RefusedError('sync/invalid', 'Another attachment already has this id.');
}

/** Removes from the store an object whose row is marked as `discarded`, and then the row. */
export async function removeObject(space: Space, store: FileStore, key: string): Promise<void> {
  await store.remove(key);
  await space.backend.database.query('DELETE FROM haversack_objects WHERE space = $1 AND key = $2', [space.name, key]);
}

function readDraft(space: Space, { key, size }: Draft): AsyncIterable<Uint8Array> {
  async function read(start: number, end: number): Promise<Uint8Array> {
    const bytes = await readChunks(space, key, start, end);
    if (bytes.length !== end - start) throw new DraftGone();
    return bytes;
  }
  return readInChunks(read, 0, size);
}

/** Owes nothing to a name that a client chose. */
function createObjectKey(): string {
  const name = randomUUID();
  return `${name.slice(0, 2)}/${name}`;
}

async function writeObject(space: Space, store: FileStore, key: string, content: Content): Promise<void> {
  const { size, sha256 } = content;
  await space.backend.database.query(
    'INSERT INTO haversack_objects (space, key, size, sha256, in_store) VALUES ($1, $2, $3, $4, true)',
    [space.name, key, size, sha256],
  );
  await store.write(key, readDraft(space, content), { size, sha256 });
}

async function removeIfUnused(space: Space, store: FileStore, key: string): Promise<void> {
  // The row comes back if pruning took it while the object was being written.
  const unused = await space.backend.database.query(
    `INSERT INTO haversack_objects AS o (space, key, size, sha256, in_store, discarded) VALUES ($1, $2, 0, '', true, true)
     ON CONFLICT (space, key) DO UPDATE SET discarded = true WHERE o.id IS NULL RETURNING 1`,
    [space.name, key],
  );
  if (unused.length > 0) await removeObject(space, store, key);
}

/** Whether the space has this file already. If so, it counts as new for pruning. */
async function confirmExisting(space: Space, { id, sha256 }: Content): Promise<boolean> {
  const file = await findFile(space, id);
  if (!file) return false;
  if ((await digestOf(space, file)) !== sha256) throw idTaken();
  await space.backend.database.query(
    `WITH renewed AS (UPDATE haversack_files SET written_at = now() WHERE space = $1 AND id = $2)
     UPDATE haversack_objects SET written_at = now() WHERE space = $1 AND id = $2`,
    [space.name, id],
  );
  return true;
}

/** Gives `false` if the bytes have been pruned meanwhile. */
async function add(space: Space, { id, key, size, sha256 }: Content, objectKey?: string): Promise<boolean> {
  const { query } = space.backend.database;
  const chunks =
    'FROM haversack_chunks WHERE space = $1 AND key = $3 HAVING coalesce(sum(length(bytes)), 0) = $4::bigint';
  const rows = objectKey
    ? await query(
        `UPDATE haversack_objects SET id = $2, written_at = now() WHERE space = $1 AND key = $3 AND NOT discarded
         RETURNING 1`,
        [space.name, id, objectKey],
      )
    : await query(
        size <= WHOLE_BYTES
          ? `INSERT INTO haversack_files (space, id, sha256, bytes)
             SELECT $1::text, $2::text, $5::text, coalesce(string_agg(bytes, '' ORDER BY start), '') ${chunks} RETURNING 1`
          : `INSERT INTO haversack_objects (space, id, key, size, sha256, in_store)
             SELECT $1::text, $2::text, $3::text, $4::bigint, $5::text, false ${chunks} RETURNING 1`,
        [space.name, id, key, size, sha256],
      );
  return rows.length > 0;
}
