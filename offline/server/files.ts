import { encodeWithFiles, type FileRef, refOf, refsIn } from '../protocol/attachments';
import type { Row } from '../protocol/messages';
import { RefusedError } from './errors';
import { readBody } from './http';
import type { Collection, Space } from './space';
import { isStoredFile } from './stored-file';
import type { Valid } from './vet';

/** Types that a browser may show in place. Any other could carry a script, and is served as a download. */
const INERT_TYPE = /^(image\/(png|jpeg|gif|webp|avif)|(audio|video)\/[\w.-]+)$/;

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
  const added = [...after.files].filter(([id, file]) => isStoredFile(file) && had.get(id) !== file);
  if (added.length === 0) return [];
  const rows = await space.backend.database.query<{ id: string; size: string }>(
    `SELECT id, size FROM haversack_uploads JOIN haversack_files USING (space, id)
     WHERE space = $1 AND user_id = $2 AND id = ANY($3::text[]) AND done`,
    [space.name, space.session?.user, added.map(([id]) => id)],
  );
  const uploaded = new Map(rows.map(({ id, size }) => [id, Number(size)]));
  return added.flatMap(([id, file]) => (uploaded.get(id) === file.size ? [] : refOf(file)));
}

/** Lets the user upload these files. Only a write that has passed `canWrite` gets here. */
export async function expectUploads(space: Space, files: FileRef[]): Promise<void> {
  for (const { id, size } of files) {
    await space.backend.database.query(
      `INSERT INTO haversack_uploads (space, id, user_id, size) VALUES ($1, $2, $3, $4)
       ON CONFLICT (space, id, user_id) DO UPDATE SET size = $4, done = false, written_at = now()`,
      [space.name, id, space.session?.user, size],
    );
  }
}

export async function upload(space: Space, id: string, request: Request): Promise<Response> {
  const { database, limits } = space.backend;
  const key = [space.name, id, space.session?.user];
  const bytes = await readBody(request, 'An attachment', limits.attachmentBytes, async () => {
    const rows = await database.query(
      'SELECT FROM haversack_uploads WHERE space = $1 AND id = $2 AND user_id = $3',
      key,
    );
    if (rows.length === 0) throw new RefusedError('sync/forbidden', 'No edit of yours is waiting for this attachment.');
  });
  await database.transaction(async (query) => {
    const announced = await query(
      'UPDATE haversack_uploads SET done = true WHERE space = $1 AND id = $2 AND user_id = $3 AND size = $4 RETURNING 1',
      [...key, bytes.length],
    );
    if (announced.length === 0)
      throw new RefusedError('sync/bad-request', 'The attachment is not of the size announced.');
    const stored = await query(
      `INSERT INTO haversack_files AS f (space, id, bytes) VALUES ($1, $2, $3)
       ON CONFLICT (space, id) DO UPDATE SET written_at = now() WHERE f.bytes = excluded.bytes RETURNING 1`,
      [space.name, id, bytes],
    );
    if (stored.length === 0) throw new RefusedError('sync/invalid', 'Another attachment already has this id.');
  });
  return new Response(null, { status: 204 });
}

/** Serves a file through a record that holds it, to those who may read that record. */
export async function download(space: Space, collection: Collection, key: string, id: string): Promise<Response> {
  const found = await space.find(collection, key);
  const ref = refsIn(encodeWithFiles(found?.record)).find((each) => each.id === id);
  if (!ref) throw new RefusedError('sync/not-found', 'There is no such attachment.');
  const inert = INERT_TYPE.test(ref.type);
  return new Response(await space.readFile(id), {
    headers: {
      'content-type': inert ? ref.type : 'application/octet-stream',
      'content-disposition': inert ? 'inline' : 'attachment',
      'content-security-policy': 'sandbox',
    },
  });
}
