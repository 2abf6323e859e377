// After a restore from a backup, a device may hold the only copy of what the server had. It offers that for sending again.
import { type Addition, isSameRecord, numberAt } from '../../model/internal';
import { arrivalsOf } from '../device/arrivals';
import type { Draft, RecordList } from '../device/draft';
import { changesNothing, overlay, type Sides, sumAdditions } from '../device/edits';
import { toDiscarded } from '../device/entries';
import type { Segment } from '../device/layout';
import type { Replica } from '../device/replica';
import type { Page, Row } from '../protocol/messages';

/** Has a collection fetched from its start, with its files. Its records stay in view until the last page is in. */
export function planRefetch(draft: Draft, name: string): void {
  Object.assign(draft.collection(name), { cursor: null, wantsFiles: true });
}

export function planRestored(draft: Draft, remote: string): void {
  for (const [name, info] of draft.state.collections) {
    if (info.remote !== remote) continue;
    info.cursor = null;
    for (const entry of arrivalsOf(draft, name)) draft.remove(entry);
    info.restored = true;
    info.restores = (info.restores ?? 0) + 1;
  }
}

interface Stored {
  revision: number;
  mark: string | undefined;
  restores: number | undefined;
  added: Segment['added'];
  moved: Segment['moved'];
  records: RecordList;
}

/** A change to a record, and what this device's increments had added in it. */
interface Lost extends Sides {
  added: Addition[];
  /** For a record that was made in those commits, each state that the device saw it in. */
  states?: Row[];
}

/** A collection as the device had it and as the server has it, split by what a restore has undone. */
export interface Undone {
  /** For each record, the changes that the device saw in commits which the server no longer has. */
  changes: Map<string, Lost[]>;
  /** The segments of the other commits. */
  standing: Stored[];
  now: Map<string, Row | null>;
}

/**
 * Reads from storage, since the collection may be open in another tab only.
 * @param page the last page of the new fetch, which is not stored yet
 */
export async function findUndone(
  replica: Replica,
  name: string,
  page: Page,
  findLost: (marks: string[]) => Promise<string[]>,
): Promise<Undone> {
  const { firstMark, resync, droppedAt = 0 } = replica.state.peek().collections.get(name) ?? {};
  const segments = await readSegments(replica, name);
  const fetchedFrom = page.reset ? Number.POSITIVE_INFINITY : (resync?.revision ?? 0);
  const old = segments.filter(({ revision }) => revision < fetchedFrom);
  const marks = new Set(old.flatMap(({ mark = firstMark }) => mark ?? []));
  const lost = new Set(marks.size > 0 ? await findLost([...marks]) : []);
  const now = new Map([...segments.slice(old.length).flatMap(({ records }) => records), ...page.records]);

  const undone: Undone = { changes: new Map(), standing: [], now };
  const last = new Map<string, { record: Row | undefined; change?: Lost; restores?: number }>();
  // A record that came with the first fetch, or is older than a compaction's history, may be in the backup too.
  const startMark = (droppedAt > 0 ? old[0]?.mark : undefined) ?? firstMark;
  for (const segment of old) {
    const { mark = firstMark, restores, records } = segment;
    const numbered = new Set(segment.revision > droppedAt ? segment.moved?.map(([, key]) => key) : []);
    const isLost = mark === undefined || lost.has(mark);
    if (!isLost) undone.standing.push({ ...segment, mark });
    for (const [key, value] of records) {
      const [previous, record] = [last.get(key), value ?? undefined];
      if (!isLost) last.set(key, { record });
      // After another restore, a record starts again from what stood. The step there is nobody's change.
      else if (previous?.change && previous.restores === restores) previous.change.after = record;
      else {
        const isMade = !previous?.record && (mark !== startMark || numbered.has(key));
        const change = { before: previous?.record, after: record, added: [], states: isMade ? [] : undefined };
        last.set(key, { record: previous?.record, change, restores });
        undone.changes.set(key, [...(undone.changes.get(key) ?? []), change]);
      }
      if (record) last.get(key)?.change?.states?.push(record);
    }
    for (const [key, added] of segment.added ?? []) last.get(key)?.change?.added.push(...added);
  }
  return undone;
}

function readSegments(replica: Replica, name: string): Promise<Stored[]> {
  const { storage, packer } = replica;
  return replica.inTurn(() =>
    storage.read(async (tx) => {
      const [store, range] = [tx.objectStore('segments'), IDBKeyRange.bound([name], [name, Number.POSITIVE_INFINITY])];
      const [keys, values] = await Promise.all([store.getAllKeys(range), store.getAll(range)]);
      const files = await packer.files.load(tx, values);
      return values.map((segment, index) => ({
        revision: keys[index]?.[1] as number,
        mark: segment.mark,
        restores: segment.restores,
        added: segment.added,
        moved: segment.moved,
        records: packer.unpack<RecordList[number]>(segment, files),
      }));
    }),
  );
}

/** Stores the last page of the new fetch. What still stands is kept as history, in case of another restore. */
export function planRestoredPage(
  draft: Draft,
  collection: string,
  page: Page,
  undone: Undone,
  mark: string | undefined,
): void {
  const info = draft.collection(collection);
  const { version } = info;
  for (const [key, changes] of undone.changes) {
    for (const change of changes) {
      const counted = countedIn(change);
      const offer = toOffer(change, undone.now.get(key) ?? undefined, counted !== undefined);
      if (offer) draft.append({ ...toDiscarded('undone', [{ collection, key, version, ...offer }]), counted });
    }
  }
  draft.dropSegments(collection, draft.state.revision, info, false);
  for (const segment of undone.standing)
    draft.addSegments(collection, version, segment.records, { mark: segment.mark, added: segment.added });
  const stood = new Map(undone.standing.flatMap(({ records }) => records));
  const since = [...new Set([...stood.keys(), ...undone.now.keys()])]
    .filter((key) => !isSameRecord(stood.get(key) ?? undefined, undone.now.get(key) ?? undefined))
    .map((key): RecordList[number] => [key, undone.now.get(key) ?? null]);
  draft.addSegments(collection, version, since, { mark });
  Object.assign(info, { cursor: page.cursor, resync: undefined, restored: undefined, wantsFiles: undefined });
  for (const rules of draft.memory.rules) rules.planRestored(draft, collection, undone.now);
}

/** The increments whose numbers are still changed at the end. */
function countedIn({ before, after, added }: Lost): Addition[] | undefined {
  const counted = sumAdditions(added).filter(
    ({ path, by }) => by !== 0 && ![undefined, numberAt(before, path)].includes(numberAt(after, path)),
  );
  return before && counted.length > 0 ? counted : undefined;
}

/** @param hasCounted makes an offer even of what the server has, since other increments may have led to the same number */
function toOffer(change: Lost, now: Row | undefined, hasCounted: boolean): Sides | undefined {
  const after = overlay(now, change);
  // A deletion counts even if the device never had the record before it.
  if ((!hasCounted && changesNothing({ before: now, after })) || (change.before && changesNothing(change))) return;
  // The server's record under that key may be another one, which the offer must not pass for a change of.
  const { states = [] } = change;
  if (now && states.length > 0 && !states.some((state) => isSameRecord(state, now)))
    return change.after ? { after: change.after } : { before: states.at(-1) };
  // It starts from what the change first started from, and so conflicts with whatever was done since the restore.
  return { before: now && change.before ? overlay(after, { before: change.after, after: change.before }) : now, after };
}
