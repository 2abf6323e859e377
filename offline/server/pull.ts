import { HaversackError } from '../../runtime/index';
import type { Json, JsonObject } from '../../runtime/internal';
import { encodeWithFiles } from '../protocol/attachments';
import { isName } from '../protocol/ids';
import type { Row } from '../protocol/messages';
import { commonPart, revertEach } from './access/older-shape';
import { resolveScope, toSql } from './access/scope';
import { changesIn, differenceOf, idOf, type Rows, recallScope, rememberScope } from './access/scope-changes';
import { type Conditions, isGuarded, isOlder, present, type View } from './access/view';
import { type Cursor, formatCursor, isOfView, MAX_OWED, mayLackRecords, parseCursor, viewOf } from './cursor';
import { noteDelivered, onceDelivered } from './deliveries';
import { RefusedError } from './errors';
import { findLost, parseMarks } from './history';
import { fromJsonb } from './jsonb';
import { createStatement, findReference, IN_COLLECTION } from './queries/columns';
import { assertCurrent } from './rules/versions';
import type { Space } from './space';
import { RECORD_TEXT } from './tables';

/** A page ends with the record that takes it past this many bytes, or past the fewer that a device asks for. */
const PAGE_WEIGHT = 1_048_576;
const SAMPLE = 20;
const MAX_OTHERS = 200;
/** A page that weighs more is not kept for other devices. */
const SHARED_WEIGHT = 300_000;

interface Snapshot {
  head: number;
  token: string;
  pruned: number;
  /** The token that this history has for the cursor's commit. */
  tokenThen: string;
  fence?: number;
  remaining: number | null;
  /** A record that is deleted or out of scope has no data. */
  rows: [key: string, version: number, data: string | null][];
  found: number;
  weight: number;
}

/** The way from the scope that a device has to the one that its user has now, and how far along it the device is. */
interface Shift {
  from: Conditions;
  after: number;
}

/** Answers with a collection's next page and, while there is room, with those of the `others` that the device has open. */
export async function pull(space: Space, body: JsonObject): Promise<JsonObject> {
  const asked = typeof body.bytes === 'number' && body.bytes >= 1 ? Math.floor(body.bytes) : PAGE_WEIGHT;
  const budget = { weight: Math.min(asked, PAGE_WEIGHT) };
  const page = await pullOne(space, body, budget);
  if (!Array.isArray(body.others) || page.more || page.restored) return page;
  const others: Json[] = [];
  for (const other of body.others.slice(0, MAX_OTHERS)) {
    if (budget.weight <= 0) break;
    const request = { ...(other as JsonObject), mark: body.mark ?? null, background: body.background ?? null };
    // The device asks again for one that fails, and then learns why.
    const next = await pullOne(space, request, budget).catch(() => null);
    others.push(next?.restored ? null : next);
  }
  return { ...page, others };
}

/** The next page of a collection's changes, or its first if the cursor no longer holds. It takes what it weighs from `budget`. */
async function pullOne(space: Space, body: JsonObject, budget: { weight: number }): Promise<JsonObject> {
  if (!isName(body.collection) || !Number.isSafeInteger(body.version)) {
    throw new RefusedError('sync/bad-request', 'A pull needs "collection" and "version".');
  }
  const view = await space.view(space.collection(body.collection, body.version as number));
  const scope = await resolveScope(space, view.collection);
  const scopeId = idOf(scope);
  let cursor = parseCursor(body.cursor);
  let shift = cursor && (await findShift(space, cursor, scopeId));
  const { weight } = budget;
  const shared =
    body.background === true &&
    cursor &&
    shift === undefined &&
    (await readShared(space, view, scope, weight, cursor, body.mark));
  let snapshot = shared || (await read(space, view, scope, weight, cursor, shift || undefined));
  assertCurrent(view.collection, snapshot.fence);
  const isKnown = cursor?.token === snapshot.tokenThen;
  const seen = cursor && `${cursor.head}.${cursor.token}`;
  const unchecked = [body.mark, seen].filter(
    (mark) => mark !== `${snapshot.head}.${snapshot.token}` && (mark !== seen || !isKnown),
  );
  const isRestored = (await findLost(space, unchecked)).length > 0;
  const isPruned = cursor && Math.max(cursor.after, cursor.since) < snapshot.pruned;
  if (
    cursor &&
    (!isKnown ||
      isRestored ||
      isPruned ||
      shift === false ||
      !(await isOfView(space, view, cursor, shared && shared.found === 0)))
  ) {
    [cursor, shift] = [undefined, undefined];
    snapshot = await read(space, view, scope, weight);
  }
  if (scopeId && scopeId !== cursor?.scope) await rememberScope(space, scope);
  const { head, token, rows, found, remaining } = snapshot;
  budget.weight -= snapshot.weight;
  const since = cursor?.since ?? head;
  const records: [string, Json][] = [];
  const gone: string[] = [];
  let hasWithheld = mayLackRecords(cursor);
  const owed: number[] = [];
  for (const [key, version, data] of [...(await readOwed(space, view, scope, cursor?.owed ?? [], rows)), ...rows]) {
    try {
      const json = data === null ? undefined : await toSent(space, view, fromJsonb(data), body.version as number);
      if (json) records.push([key, json]);
      else if (shift || version > since) gone.push(key);
      hasWithheld ||= !json && data !== null;
    } catch (cause) {
      if (cause instanceof RefusedError || owed.push(version) > MAX_OWED) throw cause;
      const message = `Record "${key}" of "${view.collection.name}" could not be sent, and will be tried again. ${(cause as Error)?.message}`;
      space.backend.onError(new HaversackError('sync/record-failed', message, { cause }));
    }
  }
  const noted = await noteDelivered(
    space,
    view,
    records.map(([key]) => key),
  );
  for (const key of await onceDelivered(space, view, gone)) records.push([key, null]);
  const hasMoreRows = rows.length < found || found === space.backend.limits.pageRecords;
  const last = rows.at(-1)?.[1] as number;
  const next: Cursor = {
    after: hasMoreRows ? last : head,
    since,
    head,
    token,
    view: viewOf(space, view, hasWithheld),
    witness: noted ?? cursor?.witness,
    scope: scopeId,
    owed,
  };
  if (shift && cursor) {
    next.after = cursor.after;
    if (hasMoreRows) next.shift = { from: idOf(shift.from) as string, after: last };
  }
  const more = hasMoreRows || next.after < head;
  const page: JsonObject = { records, cursor: formatCursor(next), reset: !cursor, more, mark: `${head}.${token}` };
  if (owed.length > 0) page.failed = owed.length;
  if (isRestored) page.restored = true;
  if (remaining !== null) page.remaining = remaining - rows.length;
  if (view.hidden.length > 0) page.hidden = await hiddenAt(space, view, body.version as number);
  const ties = view.scope.flatMap(([path]) => (findReference(view.collection, path) ? path : []));
  if (ties.length > 0) page.scopedBy = ties;
  return page;
}

/** An older version may have other names for the hidden fields. Only `revert` knows them, so it is put to some records. */
async function hiddenAt(space: Space, view: View, version: number): Promise<string[]> {
  if (!isOlder(view.collection, version)) return view.hidden;
  const rows = await space.backend.database.query<{ data: string }>(
    `SELECT ${RECORD_TEXT} AS data FROM haversack_records WHERE ${IN_COLLECTION} AND data IS NOT NULL ORDER BY key LIMIT ${SAMPLE}`,
    [space.name, view.collection.name],
  );
  const names = new Set(view.hidden);
  for (const { data } of rows) commonPart(revertEach(view, present(view, space.parse(data) as Row), version), names);
  return [...names];
}

/** `false` if the device must start anew: it had every record, its scope is forgotten, or that has changed again midway. */
async function findShift(
  space: Space,
  { scope, shift }: Cursor,
  now: string | undefined,
): Promise<Shift | undefined | false> {
  if (scope === now && !shift) return;
  const id = shift ? scope === now && shift.from : scope;
  const from = id && (await recallScope(space, id));
  return from ? { from, after: shift?.after ?? 0 } : false;
}

async function toSent(space: Space, view: View, json: Json, version: number): Promise<Json | undefined> {
  const { collection, hidden } = view;
  const isAsStored = hidden.length === 0 && !isOlder(collection, version);
  if (isAsStored && !collection.canRead) return json;
  const record = space.decode(json) as Row;
  if (await space.passesCanRead(collection, record))
    return isAsStored ? json : encodeWithFiles(present(view, record, version));
}

/** A record that has changed since has another version, and comes as any change does. */
async function readOwed(
  space: Space,
  view: View,
  scope: Conditions,
  versions: number[],
  others: Snapshot['rows'],
): Promise<Snapshot['rows']> {
  if (versions.length === 0) return [];
  const { params, param } = createStatement(space.name, view.collection.name);
  const rows = await space.backend.database.query<{ key: string; version: string; data: string | null }>(
    `SELECT key, version, CASE WHEN ${toSql(scope, param)} THEN ${RECORD_TEXT} END AS data FROM haversack_records
     WHERE ${IN_COLLECTION} AND version > 0 AND version = ANY(${param(versions)}::bigint[])`,
    params,
  );
  const keys = new Set(others.map(([key]) => key));
  return rows.filter(({ key }) => !keys.has(key)).map(({ key, version, data }) => [key, Number(version), data]);
}

/**
 * For a pull that nobody is waiting for, which will follow the next commit too. With a scope, it serves only to show that
 * the collection has no change at all.
 */
async function readShared(
  space: Space,
  view: View,
  scope: Conditions,
  weight: number,
  cursor: Cursor,
  mark: unknown,
): Promise<Snapshot | undefined> {
  const snapshot = await space.backend.recent.share(
    space.name,
    JSON.stringify([view.collection.name, cursor.after, cursor.head, weight]),
    () => read(space, view, [], weight, cursor),
    // "Nothing new" could be out of date by the time that another process has announced a commit.
    (found) => found.head > cursor.head && found.weight <= SHARED_WEIGHT,
  );
  // The device's own push may have gone to another process.
  const isFresh = snapshot.head >= Number(parseMarks([mark])[0]?.version ?? 0);
  return isFresh && (scope.length === 0 || snapshot.found === 0) ? snapshot : undefined;
}

/** One statement, so that the counter and the rows are of one moment. */
async function read(
  space: Space,
  view: View,
  scope: Conditions,
  weight: number,
  cursor?: Cursor,
  shift?: Shift,
): Promise<Snapshot> {
  const { database, limits } = space.backend;
  const { params, param } = createStatement(space.name, view.collection.name);
  // Counted for a first page only, and not where the number would tell of records that the user may not read.
  params.push(
    shift?.after ?? cursor?.after ?? 0,
    cursor?.head ?? 0,
    limits.pageRecords,
    !cursor && !isGuarded(view),
    weight,
  );
  let picked: Rows | undefined;
  if (shift) picked = differenceOf(shift.from, scope, cursor?.after ?? 0);
  else if (scope.length > 0) picked = changesIn(scope, space.session?.user, !cursor);
  const rows = picked
    ? `SELECT r.*, p.inside FROM (SELECT * FROM (${picked(param)}) p ORDER BY version + 0 LIMIT $5) p,
       LATERAL (SELECT * FROM haversack_records WHERE ${IN_COLLECTION} AND key = p.key LIMIT 1) r`
    : `SELECT *, true AS inside FROM haversack_records WHERE ${IN_COLLECTION} AND version > $3 AND version > 0
       ORDER BY version LIMIT $5`;
  const [row] = await database.query<{ snapshot: string }>(
    `WITH candidates AS (
       SELECT key, version, CASE WHEN inside THEN ${RECORD_TEXT} END AS data, weight * inside::integer AS weight,
         sum(weight * inside::integer) OVER (ORDER BY version ROWS UNBOUNDED PRECEDING) - weight * inside::integer AS filled
       FROM (${rows}) r)
     SELECT json_build_object(
       'head', coalesce(s.version, 0),
       'pruned', coalesce(s.pruned, 0),
       'token', coalesce((SELECT token FROM haversack_commits WHERE space = $1 AND version = s.version), ''),
       'tokenThen', coalesce((SELECT token FROM haversack_commits WHERE space = $1 AND version = $4), ''),
       'fence', coalesce((SELECT fence FROM haversack_shapes WHERE collection = $2), 0),
       'remaining', CASE WHEN $6 THEN (SELECT count(*) FROM haversack_records WHERE ${IN_COLLECTION}) END,
       'found', (SELECT count(*) FROM candidates),
       'weight', (SELECT coalesce(max(filled + weight), 0) FROM candidates WHERE filled < $7),
       'rows', (SELECT coalesce(json_agg(json_build_array(key, version, data) ORDER BY version), '[]')
                FROM candidates WHERE filled < $7))::text AS snapshot
     FROM (SELECT) one LEFT JOIN haversack_spaces s ON s.space = $1`,
    params,
  );
  return JSON.parse(row?.snapshot as string);
}
