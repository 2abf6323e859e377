import type { Json, JsonObject } from '../../runtime/internal';
import { isName } from '../protocol/ids';
import type { Row } from '../protocol/messages';
import { type Cursor, formatCursor, isOfView, mayLackRecords, parseCursor, viewOf } from './cursor';
import { noteDelivered, onceDelivered } from './deliveries';
import { RefusedError } from './errors';
import { findLost } from './history';
import { fromJsonb } from './jsonb';
import type { Collection, Space } from './space';
import { RECORD_TEXT } from './tables';

/** A page ends with the record that takes it past this many bytes. */
const PAGE_WEIGHT = 1_048_576;

interface Snapshot {
  head: number;
  token: string;
  pruned: number;
  /** The token that this history has for the cursor's commit. */
  tokenThen: string;
  remaining: number | null;
  rows: [key: string, version: number, data: string | null][];
  found: number;
}

/** Answers with the next page of a collection's changes, or with its first if the cursor no longer holds. */
export async function pull(space: Space, body: JsonObject): Promise<JsonObject> {
  if (!isName(body.collection) || !Number.isSafeInteger(body.version)) {
    throw new RefusedError('sync/bad-request', 'A pull needs "collection" and "version".');
  }
  const collection = space.collection(body.collection, body.version as number);
  let cursor = parseCursor(body.cursor);
  let snapshot = await read(space, collection, cursor);
  const isKnown = cursor?.token === snapshot.tokenThen;
  const seen = cursor && `${cursor.head}.${cursor.token}`;
  const unchecked = [body.mark, seen].filter((mark) => mark !== seen || !isKnown);
  const isRestored = (await findLost(space, unchecked)).length > 0;
  const isPruned = cursor && Math.max(cursor.after, cursor.since) < snapshot.pruned;
  if (cursor && (!isKnown || isRestored || isPruned || !(await isOfView(space, collection, cursor)))) {
    cursor = undefined;
    snapshot = await read(space, collection, cursor);
  }
  const { head, token, rows, found, remaining } = snapshot;
  const since = cursor?.since ?? head;
  const records: [string, Json][] = [];
  const gone: string[] = [];
  let hasWithheld = mayLackRecords(cursor);
  for (const [key, version, data] of rows) {
    const json = data === null ? null : fromJsonb(data);
    if (json && (!collection.canRead || (await space.canRead(collection, space.decode(json) as Row)))) {
      records.push([key, json]);
      continue;
    }
    hasWithheld ||= json !== null;
    if (version > since) gone.push(key);
  }
  const noted = await noteDelivered(
    space,
    collection,
    records.map(([key]) => key),
  );
  for (const key of await onceDelivered(space, collection, gone)) records.push([key, null]);
  const more = rows.length < found || found === space.backend.limits.pageRecords;
  const after = more ? (rows.at(-1)?.[1] as number) : head;
  const view = viewOf(space, collection, hasWithheld);
  const next = formatCursor({ after, since, head, token, view, witness: noted ?? cursor?.witness });
  const page: JsonObject = { records, cursor: next, reset: !cursor, more, mark: `${head}.${token}` };
  if (isRestored) page.restored = true;
  if (remaining !== null) page.remaining = remaining - rows.length;
  return page;
}

/** One statement, so that the counter and the rows are of one moment. */
async function read(space: Space, collection: Collection, cursor: Cursor | undefined): Promise<Snapshot> {
  const { database, limits } = space.backend;
  const [row] = await database.query<{ snapshot: string }>(
    `WITH candidates AS (
       SELECT key, version, ${RECORD_TEXT} AS data,
         sum(weight) OVER (ORDER BY version ROWS UNBOUNDED PRECEDING) - weight AS filled FROM (
         SELECT * FROM haversack_records WHERE space = $1 AND collection = $2 AND version > $3 AND version > 0
         ORDER BY version LIMIT $5) r)
     SELECT json_build_object(
       'head', coalesce(s.version, 0),
       'pruned', coalesce(s.pruned, 0),
       'token', coalesce((SELECT token FROM haversack_commits WHERE space = $1 AND version = s.version), ''),
       'tokenThen', coalesce((SELECT token FROM haversack_commits WHERE space = $1 AND version = $4), ''),
       'remaining', CASE WHEN $6 THEN (SELECT count(*) FROM haversack_records WHERE space = $1 AND collection = $2) END,
       'found', (SELECT count(*) FROM candidates),
       'rows', (SELECT coalesce(json_agg(json_build_array(key, version, data) ORDER BY version), '[]')
                FROM candidates WHERE filled < ${PAGE_WEIGHT}))::text AS snapshot
     FROM (SELECT) one LEFT JOIN haversack_spaces s ON s.space = $1`,
    // Counted for a first page only, and not where the number would tell of records that the user may not read.
    [
      space.name,
      collection.name,
      cursor?.after ?? 0,
      cursor?.head ?? 0,
      limits.pageRecords,
      !cursor && !collection.canRead,
    ],
  );
  return JSON.parse(row?.snapshot as string);
}
