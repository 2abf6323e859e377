// Who changed what, and when. `writing/trail.ts` writes it.
import { diff } from '../../../model/internal';
import { encodeWithFiles, type FileRef, refsIn, snapshot } from '../../protocol/attachments';
import type { Row } from '../../protocol/messages';
import type { Lineage } from '../access/lineage';
import { present } from '../access/view';
import type { Collection } from '../collections';
import { RefusedError } from '../errors';
import { createReplyMeter } from '../limits';
import type { HistoryEntry } from '../rules/types';
import type { Backend, Space } from '../space';
import { generatedFields } from '../writing/stamps';

const ROWS_AT_A_TIME = 100;
const IS_KEPT = 'extract(epoch FROM now() - written_at) < $4::float8 * 86400';

interface Step {
  at: Date;
  user: string | null;
  before: Row | undefined;
  after: Row | undefined;
  /** The most that its entry can come to. */
  bytes: number;
}

/** `Infinity` is no JSON, and not every driver sends it. */
function daysOf({ historyDays }: Collection): number {
  return Math.min(historyDays, 1e9);
}

/**
 * A record's steps, newest first, if the user may read it or could when it was deleted. A key can be used again, so they
 * end at a deletion of what the user could not read.
 */
async function* readSteps(space: Space, collection: Collection, key: string): AsyncGenerator<Step> {
  if (collection.historyDays === 0) return;
  const { version: latest, migrate } = collection;
  const { record } = (await space.read(collection, key)) ?? {};
  if (record && !(await space.canRead(collection, record))) return;
  let isAllowed = record !== undefined;
  for (let below = Number.MAX_SAFE_INTEGER, count = ROWS_AT_A_TIME; count === ROWS_AT_A_TIME; ) {
    const rows = await space.backend.database.query<{
      version: string;
      shape: number;
      user_id: string | null;
      before: string | null;
      after: string | null;
      lineage: Lineage | null;
      written_at: Date;
    }>(
      `SELECT * FROM haversack_history WHERE space = $1 AND collection = $2 AND key = $3 AND ${IS_KEPT} AND version < $5
       ORDER BY version DESC LIMIT ${ROWS_AT_A_TIME}`,
      [space.name, collection.name, key, daysOf(collection), below],
    );
    for (const row of rows) {
      const [before, after] = [row.before, row.after].map((text) => {
        const stored = space.parse(text);
        return stored && migrate && row.shape < latest ? (snapshot(migrate(stored, row.shape)) as Row) : stored;
      });
      if (!after || !isAllowed)
        isAllowed = await space.canRead(collection, (after ?? before) as Row, row.lineage ?? undefined);
      if (!isAllowed) return;
      yield {
        at: new Date(row.written_at),
        user: row.user_id,
        before,
        after,
        bytes: (row.before?.length ?? 0) + 2 * (row.after?.length ?? 0),
      };
    }
    [below, count] = [Number(rows.at(-1)?.version), rows.length];
  }
}

/** `undefined` if the user can see neither the record nor any of its history. */
export async function readHistory(
  space: Space,
  collection: Collection,
  key: string,
  offset = 0,
  limit = Number.POSITIVE_INFINITY,
): Promise<HistoryEntry[] | undefined> {
  if (collection.historyDays === 0) throw new RefusedError('sync/not-found', `"${collection.name}" keeps no history.`);
  const view = await space.view(collection);
  const renewed = generatedFields(collection, true);
  const entries: HistoryEntry[] = [];
  const measure = createReplyMeter(space.backend.limits);
  let count = 0;
  for await (const step of readSteps(space, collection, key)) {
    const [before, after] = [present(view, step.before), present(view, step.after)];
    const changes = diff(before ?? {}, after ?? {});
    // A change to hidden fields alone is not told of.
    if (view.hidden.length > 0 && changes.every(({ path }) => renewed.includes(path[0] as string))) continue;
    const op = before ? (after ? 'update' : 'delete') : 'create';
    if (count++ < offset) continue;
    if (space.session) measure(step.bytes);
    entries.push({ at: step.at, user: step.user, op, changes, record: (after ?? before) as Row });
    if (entries.length >= limit) break;
  }
  if (count > 0 || (await space.find(collection, key))) return entries;
}

/** The whole of a deleted record, if the user could read it. */
export async function lastVersionOf(space: Space, collection: Collection, key: string): Promise<Row | undefined> {
  for await (const { before, after } of readSteps(space, collection, key)) return after ?? before;
}

/** An attachment that the user can see in an earlier version of the record. */
export async function findInHistory(
  space: Space,
  collection: Collection,
  key: string,
  id: string,
): Promise<FileRef | undefined> {
  if (collection.historyDays === 0) return;
  const sql = 'SELECT FROM haversack_history WHERE space = $1 AND collection = $2 AND key = $3 AND files ? $4 LIMIT 1';
  if ((await space.backend.database.query(sql, [space.name, collection.name, key, id])).length === 0) return;
  const view = await space.view(collection);
  for await (const { before, after } of readSteps(space, collection, key)) {
    const ref = refsIn(encodeWithFiles([before, after].map((record) => present(view, record) ?? null))).find(
      (each) => each.id === id,
    );
    if (ref) return ref;
  }
}

export async function eraseHistory(space: Space, collection: Collection, key: string): Promise<void> {
  const sql = 'DELETE FROM haversack_history WHERE space = $1 AND collection = $2 AND key = $3';
  await space.backend.database.query(sql, [space.name, collection.name, key]);
}

/** A collection that keeps no history now is left as it is, since another server may have it. */
export async function pruneHistory({ database, collections }: Backend, space: string): Promise<void> {
  const sql = `DELETE FROM haversack_history WHERE space = $1 AND collection = $2 AND NOT ${IS_KEPT.replace('$4', () => '$3')}`;
  for (const { name, historyDays } of collections.values())
    if (historyDays > 0 && Number.isFinite(historyDays)) await database.query(sql, [space, name, historyDays]);
}
