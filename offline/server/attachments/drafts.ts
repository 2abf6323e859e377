// Bytes arrive in a draft: rows of `haversack_chunks` under a random key. Any process can go on with one.
import { randomUUID } from 'node:crypto';
import type { Space } from '../space';
import { CHUNK_BYTES } from './bytes';
import { withFilesLocked } from './lock';

export interface Draft {
  key: string;
  size: number;
}

/** Someone else has finished the draft, or pruned it. */
export class DraftGone extends Error {
  override readonly name = 'DraftGone';

  constructor() {
    super('An attachment was pruned while it was being stored. Try again.');
  }
}

export function createDraft(): Draft {
  return { key: randomUUID(), size: 0 };
}

/** Writes to an empty draft, with no transaction open while it waits. `start` is the first byte's place in its file. */
export async function fillDraft(
  space: Space,
  draft: Draft,
  source: AsyncIterable<Uint8Array>,
  start = 0,
): Promise<void> {
  let buffer = Buffer.alloc(0);
  let filled = 0;
  async function flush(): Promise<void> {
    await space.backend.database.query(
      'INSERT INTO haversack_chunks (space, key, start, bytes) VALUES ($1, $2, $3, $4)',
      [space.name, draft.key, start + draft.size, buffer.subarray(0, filled)],
    );
    draft.size += filled;
    filled = 0;
  }
  for await (const bytes of source) {
    for (let at = 0; at < bytes.length; ) {
      const part = bytes.subarray(at, at + CHUNK_BYTES - filled);
      // It grows, so that many small or slow uploads take little room.
      if (buffer.length < filled + part.length) {
        const larger = Buffer.allocUnsafe(Math.min(2 * (filled + part.length), CHUNK_BYTES));
        larger.set(buffer);
        buffer = larger;
      }
      buffer.set(part, filled);
      filled += part.length;
      at += part.length;
      if (filled === CHUNK_BYTES) await flush();
    }
  }
  if (filled > 0) await flush();
}

/** Gives fewer bytes than were asked for if some are gone. */
export async function readChunks(space: Space, key: string, start: number, end: number): Promise<Uint8Array> {
  const [row] = await space.backend.database.query<{ bytes: Uint8Array | null }>(
    `SELECT string_agg(substring(bytes FROM ($3 - start + 1)::int FOR ($4 - $3)::int), '' ORDER BY start) AS bytes
     FROM haversack_chunks
     WHERE space = $1 AND key = $2 AND start > $3::bigint - ${CHUNK_BYTES} AND start < $4::bigint
       AND start + length(bytes) > $3`,
    [space.name, key, start, end],
  );
  return row?.bytes ?? new Uint8Array();
}

/** Removes a draft, unless it has become a file. */
export async function dropDraft(space: Space, key: string): Promise<void> {
  await withFilesLocked(space, () =>
    space.backend.database.query(
      `DELETE FROM haversack_chunks WHERE space = $1 AND key = $2
       AND NOT EXISTS (SELECT FROM haversack_objects WHERE space = $1 AND key = $2)`,
      [space.name, key],
    ),
  );
}

/** Lends a new draft to `use`, and drops it if that fails. */
export async function withDraft<T>(space: Space, use: (draft: Draft) => Promise<T>): Promise<T> {
  const draft = createDraft();
  try {
    return await use(draft);
  } catch (error) {
    // The first failure is the one to tell. Pruning takes what is left.
    if (draft.size > 0) await dropDraft(space, draft.key).catch(() => {});
    throw error;
  }
}
