// What a user was asked to upload, and how far they have come.
import type { Space } from '../space';
import { type Draft, DraftGone, dropDraft } from './drafts';
import { keepDraft } from './keep';
import { KEPT_FILES } from './kept-files';
import { withFilesLocked } from './lock';

export interface Upload {
  id: string;
  size: number;
  /** How many bytes the server has. */
  offset: number;
  done: boolean;
  /** The key of the draft that has them, from the first piece until it is done. */
  draft: string | null;
}

/** Whether the row `u` of `haversack_uploads` is of a file that came and is still there. */
export const IS_DONE = `(u.done AND EXISTS (SELECT FROM ${KEPT_FILES} f WHERE f.space = u.space AND f.id = u.id))`;

const OWN = 'space = $1 AND id = $2 AND user_id = $3';

function query<T>(space: Space, id: string, sql: string, ...params: unknown[]): Promise<T[]> {
  return space.backend.database.query<T>(sql, [space.name, id, space.session?.user, ...params]);
}

export async function findUpload(space: Space, id: string): Promise<Upload | undefined> {
  const [row] = await query<{ size: string; received: string; draft: string | null; done: boolean }>(
    space,
    id,
    `SELECT size, received, draft, ${IS_DONE} AS done FROM haversack_uploads u WHERE ${OWN}`,
  );
  if (!row) return;
  const { size, received, draft, done } = row;
  return { id, size: Number(size), offset: Number(done ? size : received), done, draft };
}

/** Adds a piece to an upload. Gives `false`, and drops the piece, if another got there first. */
export async function appendPiece(space: Space, { id, size, offset, draft }: Upload, piece: Draft): Promise<boolean> {
  const advanced = await query(
    space,
    id,
    `WITH advanced AS (
       UPDATE haversack_uploads u SET received = received + $8, draft = coalesce(draft, $7), done = false, written_at = now()
       WHERE ${OWN} AND size = $4 AND received = $5 AND draft IS NOT DISTINCT FROM $6 AND NOT ${IS_DONE} RETURNING draft),
     moved AS (UPDATE haversack_chunks SET key = draft FROM advanced WHERE space = $1 AND key = $7 AND key <> draft)
     SELECT FROM advanced`,
    size,
    offset,
    draft,
    piece.key,
    piece.size,
  );
  if (advanced.length === 0) await dropDraft(space, piece.key);
  return advanced.length > 0;
}

/** Keeps a draft as the file that the user was asked for. */
export function completeUpload(space: Space, id: string, draft: Draft): Promise<void> {
  return keepDraft(space, id, draft, async () => {
    const sql = `UPDATE haversack_uploads SET done = true, received = 0, draft = NULL, written_at = now()
      WHERE ${OWN} AND size = $4`;
    await query(space, id, sql, draft.size);
  });
}

/** Completes an upload that has all its bytes. If they are refused or lost, it starts again. */
export async function finishUpload(space: Space, upload: Upload): Promise<void> {
  const { id, size, draft } = upload;
  try {
    await completeUpload(space, id, { key: draft ?? '', size });
  } catch (error) {
    // A store may report a draft that went while it was read in words of its own.
    if ((await findUpload(space, id))?.done) return;
    const isGone = error instanceof DraftGone;
    if (isGone || isIdTaken(error)) await restartUpload(space, upload);
    if (!isGone) throw error;
  }
}

export function isIdTaken(error: unknown): boolean {
  return (error as { code?: string } | undefined)?.code === 'sync/invalid';
}

function restartUpload(space: Space, { id, draft }: Upload): Promise<void> {
  return withFilesLocked(space, async () => {
    await query(
      space,
      id,
      `UPDATE haversack_uploads SET received = 0, draft = NULL WHERE ${OWN} AND draft = $4`,
      draft,
    );
    if (draft) await dropDraft(space, draft);
  });
}
