import type { Addition } from '../../model/internal';
import { MAX_LISTED_IDS, packIds, unpackIds } from '../protocol/id-lists';
import { createId } from '../protocol/ids';
import type { Mutation, Refusal, Row } from '../protocol/messages';
import { incrementsOf, type LocalEdit, toEdit } from './edits';

/** Why a device gave an edit up. */
export type DiscardReason =
  'resolved' | 'overruled' | 'superseded' | 'discarded' | 'cancelled' | 'not-stored' | 'undone';

/** Why an edit stays queued while others go. */
export interface Wait {
  code:
    | 'offline/uploading'
    | 'offline/downloading'
    | 'offline/blocked'
    | 'offline/depends-on-waiting'
    | 'offline/storage-full'
    | 'offline/unknown-field'
    | 'offline/outdated-server'
    | 'sync/version'
    | 'sync/unknown-collection';
  message: string;
}

interface Details {
  /** Marks a transaction of one edit. */
  atomic?: boolean;
  /** The packed ids of the entries that were folded into this one. */
  folds?: string[];
  /** The packed ids of the entries that this one came of, as a conflict does of an edit, and a resolution of both. */
  sources?: string[];
  /** Marks the fields of an edit that the server does not know yet. */
  waits?: Wait;
  /** Says that it may have reached the server, whatever its place in the outbox. */
  sent?: boolean;
  /** Says that a rescue file holds its increments too, so that another device may send them. */
  copied?: boolean;
  /** If it has increments: the device's mark when it was first sent or exported, or `''` for none. */
  tried?: string;
  /** Marks what a restore undid, on its way back. It is older than a conflict of its record, and settles none. */
  restoring?: boolean;
  /** On what a restore undid: how much of its changes to numbers this device had added. */
  counted?: Addition[];
  /** On a conflict over items without ids: the server's values of the fields that hold them, at that time. */
  met?: Row;
  /** Marks the deletion of a record that the server never got. It is sent without the record, which may be what held it up. */
  blank?: boolean;
  discarded?: { reason: DiscardReason; at: number };
}

/** What the outbox holds: a mutation that waits to be sent or, if it has a `problem`, for a person to decide. An `'arriving'` one is a record on its way in. */
export interface Entry extends Details {
  id: string;
  edits: LocalEdit[];
  problem?: 'conflict' | 'discarded' | 'arriving' | Refusal;
}

/** An entry as the outbox stores it. Field names would add a third to the size of a bulk write. */
export type StoredEntry = [id: string, edits: StoredEdit[], problem?: Entry['problem'] | null, details?: Details];
type StoredEdit = [
  collection: string,
  version: number,
  key: string,
  after: Row | null,
  before?: Row | null,
  increments?: Addition[],
];

export function toStored(entry: Entry): StoredEntry {
  const { id, problem, edits: own, ...details } = entry;
  const edits = own.map((edit): StoredEdit => {
    const { collection, version, key, before, after = null } = edit;
    const increments = incrementsOf(edit);
    if (increments) return [collection, version, key, after, before ?? null, increments];
    return before ? [collection, version, key, after, before] : [collection, version, key, after];
  });
  if (Object.values(details).some((detail) => detail !== undefined)) return [id, edits, problem ?? null, details];
  return problem ? [id, edits, problem] : [id, edits];
}

export function fromStored([id, stored, problem, details]: StoredEntry): Entry {
  const edits = stored.map(([collection, version, key, after, before, increments]) => ({
    collection,
    key,
    version,
    before: before ?? undefined,
    after: after ?? undefined,
    increments,
  }));
  return { id, edits, problem: problem ?? undefined, ...details };
}

export function addsToNumbers({ edits }: Entry): boolean {
  return edits.some(incrementsOf);
}

export function toMutation(entry: Entry, isFirstTry: boolean): Mutation {
  const { id, edits, atomic, folds, sources, blank, restoring, copied, tried = '' } = entry;
  return {
    id,
    edits: edits.map((edit) => toEdit(blank && !edit.after ? { ...edit, before: {} } : edit)),
    ...(atomic && { atomic }),
    ...(folds && { folds }),
    ...(sources && { settles: sources }),
    ...(restoring && { restoring }),
    ...(copied && { copied }),
    ...(!isFirstTry && addsToNumbers(entry) && { tried }),
  };
}

/** The ids of the writes that an entry was made of. */
export function partsOf({ id, folds }: Pick<Entry, 'id' | 'folds'>): string[] {
  return [...unpackIds(folds), id];
}

/** The ids of the mutations whose fate rests on an entry, oldest first. */
export function idsOf(entry: Entry): string[] {
  const sources = unpackIds(entry.sources);
  // The id of a problem is the device's own, unless format 1 stored it.
  return entry.problem && entry.sources ? sources : [...sources, ...partsOf(entry)];
}

export function toSources(ids: readonly string[]): string[] {
  return packIds([...new Set(ids)].slice(-MAX_LISTED_IDS));
}

export function toDiscarded(reason: DiscardReason, edits: LocalEdit[], ids: readonly string[] = []): Entry {
  const discarded = { reason, at: Date.now() };
  return { id: createId(), edits, problem: 'discarded', discarded, sources: toSources(ids) };
}

/** Whether a server has yet to take an entry, or a person to decide on it. Other discarded ones are done with. */
export function isOutstanding({ discarded }: Pick<Entry, 'discarded'>): boolean {
  return !discarded || discarded.reason === 'undone';
}
