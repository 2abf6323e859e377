// Plans that keep the stored data in order. Each returns false if it has nothing to do.
import { createId } from '../protocol/ids';
import type { Row } from '../protocol/messages';
import type { Draft } from './draft';
import { changesNothing, overlay } from './edits';
import type { Entry } from './entries';
import type { Step } from './history';
import type { CollectionState, Packed, Segment } from './layout';
import type { Memory } from './memory';
import { newerData, type Shape, upgradeEntry } from './shape';

/** A store with no sync folds its log once it holds this many edits. */
export const FOLD_AT = 200;
const DISCARDED_FOR_MS = 30 * 86_400_000;
/** The most that a compaction keeps of replaced records and their attachments. */
const HISTORY_BYTES = 1_000_000;

export interface Opening {
  /** The transport's name. */
  remote: string | undefined;
  budget: number | undefined;
}

/** Records that a collection is in use at this version and with this transport, migrating what is stored. */
export function planOpening(draft: Draft, name: string, shape: Shape, { remote, budget }: Opening): boolean {
  const { version } = shape;
  const info = draft.collection(name);
  if (info && info.version > version) throw newerData(name, info.version, version);
  const isOlder = info !== undefined && info.version < version;
  const upgraded = upgradeEntries(draft, name, shape, isOlder);
  if (!info) {
    const empty = { cursor: null, droppedAt: 0, compacted: false, segments: 0, records: 0 };
    draft.state.collections.set(name, {
      version,
      remote: remote ?? null,
      ...(budget !== undefined && { budget }),
      ...empty,
    });
    return true;
  }
  const hasMoved = remote !== undefined && remote !== info.remote;
  info.version = version;
  if (hasMoved && info.remote === null) queueLocalRecords(draft, name);
  else if (isOlder) {
    // Memory holds the migrated records. Other tabs must read them, and a resync under way must begin again.
    restate(draft, name, false);
    if (info.resync) Object.assign(info, { cursor: null, resync: undefined });
  }
  if (hasMoved) info.remote = remote;
  const hasNewBudget = remote !== undefined && budget !== info.budget;
  // Without a budget every file is wanted, and fetching the collection anew finds those that are lacking.
  if (hasNewBudget) Object.assign(info, { budget }, budget === undefined && { cursor: null, wantsFiles: true });
  return isOlder || hasMoved || hasNewBudget || upgraded;
}

function upgradeEntries(draft: Draft, name: string, shape: Shape, rewriteAll: boolean): boolean {
  let changed = false;
  for (const entry of draft.memory.stored()) {
    const next = upgradeEntry(entry, (collection) => (collection === name ? shape : undefined));
    // An entry may be migrated in memory, from when it was read, and not yet in storage.
    if (next === entry && !(rewriteAll && entry.edits.some((edit) => edit.collection === name))) continue;
    draft.replace(entry, next);
    changed = true;
  }
  return changed;
}

/** A store that gains a `sync` has records that no server knows. They become edits, or the first pull would drop them. */
function queueLocalRecords(draft: Draft, name: string): void {
  const info = draft.collection(name);
  const records = new Map<string, Row | undefined>(draft.memory.collection(name).confirmed);
  takeLog(draft, name, records);
  for (const [key, after] of records) {
    if (after) draft.append({ id: createId(), edits: [{ collection: name, key, version: info.version, after }] });
  }
  draft.dropSegments(name, draft.state.revision, info, false);
}

/** Takes a local collection's entries out of the outbox, and lays them over `records`. */
function takeLog(draft: Draft, name: string, records: Map<string, Row | undefined>): void {
  const { confirmed } = draft.memory.collection(name);
  for (const stored of draft.memory.stored()) {
    // An entry of a local collection has edits of no other.
    if (stored.edits[0]?.collection !== name) continue;
    for (const edit of (draft.latest(stored) as Entry).edits) {
      records.set(edit.key, overlay(records.has(edit.key) ? records.get(edit.key) : confirmed.get(edit.key), edit));
    }
    draft.remove(stored);
  }
}

/** With no server to confirm them, a local collection's edits become confirmed records here. */
export function planLocalFold(draft: Draft, name: string): boolean {
  const info = draft.collection(name);
  if (info.remote !== null || draft.memory.collection(name).pendingCount.peek() < FOLD_AT) return false;
  const records = new Map<string, Row | undefined>();
  takeLog(draft, name, records);
  draft.addSegments(
    name,
    info.version,
    [...records].map(([key, record]) => [key, record ?? null]),
  );
  return records.size > 0;
}

/** Whether about half of what the segments hold is overridden, or they have become many and small. */
export function isWasteful(info: CollectionState, live: number): boolean {
  if (info.resync || info.restored) return false;
  return info.records - (info.kept ?? 0) > 2 * live + 50 || info.segments > 500 + live / 50;
}

export function planCompaction(draft: Draft, name: string): boolean {
  if (!isWasteful(draft.collection(name), draft.memory.collection(name).confirmed.size)) return false;
  restate(draft, name, true);
  return true;
}

/** Replaces a collection's segments with the confirmed records in memory, and the last steps that led to them. */
function restate(draft: Draft, name: string, unchanged: boolean): void {
  const info = draft.collection(name);
  const collection = draft.memory.collection(name);
  const { confirmed, history } = collection;
  let room = HISTORY_BYTES;
  const cut = history.steps.findLastIndex((step) => {
    room -= weigh(draft, step);
    // Without marks, no restore is noticed.
    return room < 0 || step.mark === undefined;
  });
  const steps = history.steps.slice(cut + 1);
  const records = new Map(confirmed);
  for (const [key, before] of steps.flatMap(({ changes }) => changes).reverse()) {
    if (before) records.set(key, before);
    else records.delete(key);
  }
  draft.dropSegments(name, draft.state.revision, info, unchanged);
  // The first segment that has records takes them.
  let moved: Segment['moved'] = collection.lastingAliases();
  draft.addSegments(name, info.version, [...records], {
    moved,
    mark: (history.steps[cut] ?? history).mark,
    restores: (steps[0] ?? info).restores,
  });
  for (const { changes, ...step } of steps) {
    if (info.segments > 0) moved = undefined;
    draft.addSegments(
      name,
      info.version,
      changes.map(([key, , after]) => [key, after]),
      { moved, ...step },
    );
  }
  info.kept = info.records - confirmed.size;
}

function weigh({ packer }: Draft, { changes }: Step): number {
  const [old, now] = [1, 2].map((side) => packer.packWhole(changes.map((change) => change[side] ?? null))) as [
    Packed,
    Packed,
  ];
  const replaced = old.files.filter((id) => !now.files.includes(id));
  return replaced.reduce((bytes, id) => bytes + (packer.files.get(id)?.size ?? 0), old.text.length);
}

/**
 * Whether a discarded entry is no longer listed: it is too old, or it offers what the server has by now.
 * @param isLoaded says whether a collection's records are in memory
 */
export function isSpent(
  { discarded, edits, counted }: Entry,
  memory: Memory,
  isLoaded: (name: string) => boolean,
): boolean {
  if (!discarded) return false;
  const { reason, at } = discarded;
  if (reason !== 'undone' && Date.now() - at > DISCARDED_FOR_MS) return true;
  // Another increment may have made the same number.
  if (counted) return false;
  return (
    (reason === 'undone' || reason === 'not-stored') &&
    edits.every((edit) => {
      const before = memory.collection(edit.collection).confirmed.get(edit.key);
      return isLoaded(edit.collection) && changesNothing({ before, after: overlay(before, edit) });
    })
  );
}
