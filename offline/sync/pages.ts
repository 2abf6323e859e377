import { isSameRecord } from '../../model/internal';
import { deepEqual } from '../../runtime/internal';
import { arrivalsOf, filesAwaited, planArrival, planSuperseded } from '../device/arrivals';
import type { Draft } from '../device/draft';
import { addressOf, type LocalEdit } from '../device/edits';
import type { Replica } from '../device/replica';
import type { Page, Row } from '../protocol/messages';
import type { Backlog } from './backlog';

/** The records of a page that cannot be shown yet, by key. */
export function findArrivals({ options, isInDoubt }: Backlog, name: string, page: Page): Map<string, LocalEdit> {
  const { replica } = options;
  const { version = 0, budget, wantsFiles } = replica.state.peek().collections.get(name) ?? {};
  const collection = replica.memory.collection(name);
  const { confirmed, queued } = collection;
  const arrivals = new Map<string, LocalEdit>();
  for (const [key, after] of page.records) {
    if (!after) continue;
    // A file that was evicted to make room is not fetched again, unless someone asks for that.
    const before = wantsFiles ? undefined : confirmed.get(key);
    const shown = wantsFiles || !queued.has(key) ? before : { before, own: collection.seen(key) };
    const lacksFiles = budget === undefined && filesAwaited(replica.packer.files, after, shown).length > 0;
    const isUnsure =
      queued.has(key) && !isSameRecord(confirmed.get(key), after) && isInDoubt({ collection: name, key });
    if (lacksFiles || isUnsure) arrivals.set(key, { collection: name, key, version, before, after });
  }
  return arrivals;
}

/** Plans storing a pulled page together with its cursor. Returns false if the page changes nothing. */
export function planPage(draft: Draft, backlog: Backlog, name: string, page: Page, mark: string | undefined): boolean {
  const info = draft.collection(name);
  const confirmed = confirmedIn(backlog.options.replica, name, info.version);
  const arrivals = findArrivals(backlog, name, page);
  const hasNewArrivals = planArrivals(draft, name, page, arrivals);
  let { reset } = page;
  let records = arrivals.size > 0 ? page.records.filter(([key]) => !arrivals.has(key)) : page.records;
  if (confirmed && !info.resync && !info.restored && !(reset && page.more)) {
    // What the device has already, such as its own edits coming back, is not stored twice.
    const keys = new Set(reset ? page.records.map(([key]) => key) : []);
    const gone = reset ? [...confirmed.keys()].filter((key) => !keys.has(key)) : [];
    records = records.filter(([key, record]) => !isSameRecord(confirmed.get(key), record ?? undefined));
    for (const key of gone) records.push([key, null]);
    reset = false;
  }
  // What is shown of a record stays until its arrival replaces it, and only a tab with the records can carry that over.
  const waiting = new Set([...arrivals.keys(), ...arrivalsOf(draft, name).map(({ edits }) => edits[0]?.key as string)]);
  const ends = !page.more && !info.restored && (confirmed !== undefined || waiting.size === 0);
  const isSame = !reset && records.length === 0 && page.cursor === info.cursor && !hasNewArrivals;
  if (isSame && !(info.resync && ends)) return false;
  if (reset && info.segments > 0)
    info.resync = { revision: draft.state.revision, segments: info.segments, records: info.records };
  if (reset) for (const key of info.pinned?.keys() ?? []) info.pinned?.set(key, []);
  const moved = reset ? draft.memory.collection(name).lastingAliases() : undefined;
  draft.addSegments(name, info.version, records, { moved, mark });
  if (!info.restored) info.firstMark ??= mark;
  info.cursor = page.cursor;
  if (!page.more) info.wantsFiles = undefined;
  if (info.resync && ends) {
    const shown = [...(confirmed ?? [])].filter(([key]) => waiting.has(key));
    draft.addSegments(name, info.version, shown, { mark });
    draft.dropSegments(name, info.resync.revision, info.resync, false);
    info.resync = undefined;
  }
  return true;
}

/** Notes what the server says of this user's access. Returns false if that is known already. */
export function planAccess(draft: Draft, name: string, { hidden, scopedBy }: Page): boolean {
  const info = draft.collection(name);
  const known = [info.hidden, info.scopedBy];
  info.hidden = hidden?.length ? hidden : undefined;
  info.scopedBy = scopedBy;
  return !deepEqual(known, [info.hidden, info.scopedBy]);
}

/** A collection's records, if this tab has them in memory. */
function confirmedIn(replica: Replica, name: string, version: number): Map<string, Row> | undefined {
  return replica.shapeOf(name)?.version === version ? replica.memory.collection(name).confirmed : undefined;
}

function planArrivals(draft: Draft, collection: string, page: Page, arrivals: Map<string, LocalEdit>): boolean {
  const stored = draft.memory.arrivals;
  const replaced = page.reset
    ? arrivalsOf(draft, collection).map(({ edits }) => edits[0]?.key as string)
    : page.records.map(([key]) => key);
  let hasChanged = false;
  for (const key of stored.size > 0 ? replaced : [])
    if (!arrivals.has(key) && planSuperseded(draft, { collection, key })) hasChanged = true;
  for (const edit of arrivals.values()) {
    const known = stored.get(addressOf(edit));
    if (known && draft.latest(known) && isSameRecord(known.edits[0]?.after, edit.after)) continue;
    planArrival(draft, edit);
    hasChanged = true;
  }
  return hasChanged;
}
