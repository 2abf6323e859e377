import { applyChanges, diff } from '../protocol/changes';
import type { Edit, Mutation, Refusal, Row } from '../protocol/messages';

/**
 * An edit as the device keeps it: the whole record before and after, so that a migration can rewrite both. Only the
 * difference is sent. A side is absent where the record does not exist.
 */
export interface LocalEdit {
  collection: string;
  key: string;
  version: number;
  before?: Row;
  after?: Row;
}

/** What the outbox holds: a mutation that waits to be sent or, if it has a `problem`, for a person to decide. */
export interface Entry {
  id: string;
  edits: LocalEdit[];
  problem?: 'conflict' | Refusal;
}

/** An entry as the outbox stores it. Field names would add a third to the size of a bulk write. */
export type StoredEntry = [id: string, edits: StoredEdit[], problem?: Entry['problem']];
type StoredEdit = [collection: string, version: number, key: string, after: Row | null, before?: Row];

export function toStored({ id, edits, problem }: Entry): StoredEntry {
  const stored = edits.map(
    ({ collection, version, key, before, after = null }): StoredEdit =>
      before ? [collection, version, key, after, before] : [collection, version, key, after],
  );
  return problem ? [id, stored, problem] : [id, stored];
}

export function fromStored([id, stored, problem]: StoredEntry): Entry {
  const edits = stored.map(([collection, version, key, after, before]) => ({
    collection,
    key,
    version,
    before,
    after: after ?? undefined,
  }));
  return { id, edits, problem };
}

/** What a person sees with `edit` laid over `record`. */
export function overlay(record: Row | undefined, { before, after }: LocalEdit): Row | undefined {
  if (!after || !record || record === before) return after;
  return applyChanges(record, diff(before ?? {}, after));
}

export function toMutation({ id, edits }: Entry): Mutation {
  return { id, edits: edits.map(toEdit) };
}

function toEdit({ before, after, ...address }: LocalEdit): Edit {
  if (!after) return { ...address, op: 'delete', record: before ?? {} };
  return before
    ? { ...address, op: 'update', changes: diff(before, after) }
    : { ...address, op: 'create', record: after };
}
