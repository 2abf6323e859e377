// The edits that the server would not take, kept so that they are not on one device only.
import { applyChanges, valueAt } from '../../../model/internal';
import { encodeWithFiles } from '../../protocol/attachments';
import { unpackIds } from '../../protocol/id-lists';
import type { Edit, Mutation } from '../../protocol/messages';
import { withoutFields } from '../access/view';
import type { Decision } from '../apply';
import { toJsonb } from '../jsonb';
import { createReplyMeter } from '../limits';
import type { RefusedEdit } from '../rules/types';
import type { Space } from '../space';

const KEPT_DAYS = 90;
const ROWS_AT_A_TIME = 50;

/** Keeps a refused mutation, and forgets those that it tries again. */
export async function noteDecision(space: Space, { id, edits, settles }: Mutation, decision: Decision): Promise<void> {
  const { database, collections } = space.backend;
  if (!edits.some(({ collection }) => collections.get(collection)?.isModelled)) return;
  const owner = [space.name, space.session?.user];
  if (settles)
    await database.query('DELETE FROM haversack_refusals WHERE space = $1 AND user_id = $2 AND id = ANY($3::text[])', [
      ...owner,
      unpackIds(settles),
    ]);
  if (!('refusal' in decision)) return;
  const entry = toJsonb(encodeWithFiles({ edits, refusal: decision.refusal }));
  await database.query('INSERT INTO haversack_refusals VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING', [
    ...owner,
    id,
    entry,
  ]);
}

/** Those that the user may review, newest first. */
export async function listRefused(
  space: Space,
  offset = 0,
  limit = Number.POSITIVE_INFINITY,
  only?: [user: string, id: string],
): Promise<RefusedEdit[]> {
  const found: RefusedEdit[] = [];
  const measure = createReplyMeter(space.backend.limits);
  let passed = 0;
  for (let start = 0, count = ROWS_AT_A_TIME; count === ROWS_AT_A_TIME && found.length < limit; start += count) {
    const rows = await space.backend.database.query<{ user_id: string; id: string; entry: string; written_at: Date }>(
      `SELECT * FROM haversack_refusals WHERE space = $1 AND ($3::text IS NULL OR (user_id = $3 AND id = $4))
       ORDER BY written_at DESC, user_id, id LIMIT ${ROWS_AT_A_TIME} OFFSET $2`,
      [space.name, start, ...(only ?? [null, null])],
    );
    for (const { user_id: user, id, entry, written_at } of rows) {
      const shown = await toReviewed(space, {
        id,
        user,
        at: new Date(written_at),
        ...space.parse(entry),
      } as RefusedEdit);
      if (!shown || passed++ < offset || found.length >= limit) continue;
      if (space.session) measure(entry.length);
      found.push(shown);
    }
    count = rows.length;
  }
  return found;
}

export function canReviewAny({ backend }: Space): boolean {
  return [...backend.collections.values()].some(({ canReview }) => canReview);
}

/** A transaction shows the edits of those collections that the user may review. */
async function toReviewed(space: Space, refused: RefusedEdit): Promise<RefusedEdit | undefined> {
  const { session, backend } = space;
  if (!session) return refused;
  const edits: Edit[] = [];
  for (const edit of refused.edits) {
    const collection = backend.collections.get(edit.collection);
    if (collection && (await collection.canReview?.(session, refused)))
      edits.push(withoutHidden(edit, (await space.view(collection)).hidden));
  }
  if (edits.length > 0) return { ...refused, edits };
}

function withoutHidden(edit: Edit, hidden: string[]): Edit {
  if (hidden.length === 0) return edit;
  const { collection, key, version } = edit;
  if (edit.op !== 'update')
    return { collection, key, version, op: edit.op, record: withoutFields(edit.record, hidden) };
  const changes = edit.changes.flatMap((change) => {
    const [from, to] = (['from', 'to'] as const).map((side) =>
      valueAt(withoutFields(applyChanges({}, [change], side), hidden), change.path),
    );
    return from === undefined && to === undefined ? [] : { path: change.path, from, to };
  });
  return { collection, key, version, op: 'update', changes };
}

/** Returns false if there is no such edit that the user may review. */
export async function dismissRefused(space: Space, user: string, id: string): Promise<boolean> {
  if ((await listRefused(space, 0, 1, [user, id])).length === 0) return false;
  await space.backend.database.query('DELETE FROM haversack_refusals WHERE space = $1 AND user_id = $2 AND id = $3', [
    space.name,
    user,
    id,
  ]);
  return true;
}

export async function pruneRefusals({ backend, name }: Space): Promise<void> {
  await backend.database.query(
    `DELETE FROM haversack_refusals WHERE space = $1 AND written_at < now() - interval '${KEPT_DAYS} days'`,
    [name],
  );
}
