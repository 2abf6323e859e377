// A file is whole in `haversack_files`, or `haversack_objects` has its key: in `haversack_chunks`, or in the store.
import { HaversackError } from '../../../runtime/index';
import { RefusedError } from '../errors';
import type { Space } from '../space';
import { digest, type ReadRange, readInChunks } from './bytes';
import { readChunks } from './drafts';

export interface KeptFile {
  id: string;
  size: number;
  /** In base64. Version 0.1.0 noted none. */
  sha256: string | null;
  read: ReadRange;
}

interface FileRow {
  id: string;
  size: string;
  sha256: string | null;
  key: string | null;
  in_store: boolean;
}

/** Selects every file, wherever its bytes are. */
export const KEPT_FILES = `(
  SELECT space, id, length(bytes)::bigint AS size, sha256, NULL AS key, false AS in_store FROM haversack_files
  UNION ALL SELECT space, id, size, sha256, key, in_store FROM haversack_objects)`;

export async function findFiles(space: Space, ids: string[]): Promise<Map<string, KeptFile>> {
  const rows = await space.backend.database.query<FileRow>(
    `SELECT id, size, sha256, key, in_store FROM ${KEPT_FILES} f WHERE space = $1 AND id = ANY($2::text[])`,
    [space.name, ids],
  );
  return new Map(rows.map((row) => [row.id, toKeptFile(space, row)]));
}

export async function findFile(space: Space, id: string): Promise<KeptFile | undefined> {
  return (await findFiles(space, [id])).get(id);
}

export async function openFile(space: Space, id: string): Promise<KeptFile> {
  const file = await findFile(space, id);
  if (!file) throw new RefusedError('sync/not-found', 'The attachment has not been uploaded, or has been pruned.');
  return file;
}

export async function digestOf(space: Space, file: KeptFile): Promise<string> {
  if (file.sha256) return file.sha256;
  const sha256 = await digest(readInChunks(file.read, 0, file.size));
  const sql = 'UPDATE haversack_files SET sha256 = $3 WHERE space = $1 AND id = $2';
  await space.backend.database.query(sql, [space.name, file.id, sha256]);
  return sha256;
}

function toKeptFile(space: Space, row: FileRow): KeptFile {
  async function read(start: number, end: number): Promise<Uint8Array> {
    const bytes = await readRange(space, row, start, end);
    if (bytes?.length === end - start) return bytes;
    throw storeFailure(`The stored bytes of attachment "${row.id}" are gone or cut short.`);
  }
  return { id: row.id, size: Number(row.size), sha256: row.sha256, read };
}

async function readRange(space: Space, row: FileRow, start: number, end: number): Promise<Uint8Array | undefined> {
  const { database, store } = space.backend;
  if (row.key === null) {
    const [whole] = await database.query<{ bytes: Uint8Array }>(
      'SELECT substring(bytes FROM $3::int + 1 FOR $4::int) AS bytes FROM haversack_files WHERE space = $1 AND id = $2',
      [space.name, row.id, start, end - start],
    );
    return whole?.bytes;
  }
  if (!row.in_store) return readChunks(space, row.key, start, end);
  if (!store) throw storeFailure(`Attachment "${row.id}" is in a file store, but this server has no "files" option.`);
  return store.read(row.key, start, end);
}

function storeFailure(message: string): HaversackError {
  return new HaversackError('sync/file-store', message);
}
