// Who may attach which file. The bytes are the business of `attachments/`.
import { isDeferredFile } from '../../model/index';
import { encodeWithFiles, type FileRef, refOf } from '../protocol/attachments';
import type { Row } from '../protocol/messages';
import { IS_DONE } from './attachments/uploads';
import type { Space } from './space';
import type { Valid } from './vet';

/**
 * The files that a write adds to a record and that its user has not uploaded. Knowing a file's id is not enough to
 * attach it, or anyone could read it by attaching it to a record of their own.
 */
export async function missingFiles(
  space: Space,
  before: Row | undefined,
  after: Valid | undefined,
): Promise<FileRef[]> {
  if (!after || after.files.size === 0) return [];
  const had = new Map<string, Blob>();
  encodeWithFiles(before, had);
  const added = [...after.files].filter(([id, file]) => isDeferredFile(file) && had.get(id) !== file);
  if (added.length === 0) return [];
  const rows = await space.backend.database.query<{ id: string; size: string }>(
    `SELECT id, size FROM haversack_uploads u WHERE space = $1 AND user_id = $2 AND id = ANY($3::text[]) AND ${IS_DONE}`,
    [space.name, space.session?.user, added.map(([id]) => id)],
  );
  const uploaded = new Map(rows.map(({ id, size }) => [id, Number(size)]));
  return added.flatMap(([id, file]) => (uploaded.get(id) === file.size ? [] : refOf(file)));
}

/** Lets the user upload these files, or go on doing so. Only a write that has passed `canWrite` gets here. */
export async function expectUploads(space: Space, files: FileRef[]): Promise<void> {
  for (const { id, size } of files) {
    await space.backend.database.query(
      `INSERT INTO haversack_uploads AS u (space, id, user_id, size) VALUES ($1, $2, $3, $4)
       ON CONFLICT (space, id, user_id) DO UPDATE SET size = $4, written_at = now(), done = u.size = $4 AND ${IS_DONE},
         received = CASE WHEN u.size = $4 THEN u.received ELSE 0 END, draft = CASE WHEN u.size = $4 THEN u.draft END`,
      [space.name, id, space.session?.user, size],
    );
  }
}
