import {
  type Addition,
  add,
  diff,
  diffKeyOrders,
  holdsFor,
  isIdentical,
  isSameRecord,
  type Judge,
  mergeValues,
  sumAt,
} from '../../model/internal';
import { filesIn } from '../protocol/attachments';
import type { Edit, Operation, Row } from '../protocol/messages';

/** What a person saw and what they made of it. A side is absent where the record does not exist. */
export interface Sides {
  before?: Row;
  after?: Row;
  /** The numbers that were added to. One counts only as long as it still leads from `before` to `after`. */
  increments?: Addition[];
}

/** An edit as the device keeps it: with whole records, so that a migration can rewrite both. Only the difference is sent. */
export interface LocalEdit extends Sides {
  collection: string;
  key: string;
  version: number;
}

export function addressOf({ collection, key }: Pick<LocalEdit, 'collection' | 'key'>): string {
  return `${collection}\0${key}`;
}

/** The files that an edit attaches, by id. */
export function filesAddedBy({ before, after }: Sides): Map<string, Blob> {
  const files = filesIn(after);
  if (files.size > 0) for (const id of filesIn(before).keys()) files.delete(id);
  return files;
}

export function changesNothing({ before, after }: Sides): boolean {
  return isSameRecord(before, after);
}

export function incrementsOf({ before, after, increments }: Sides): Addition[] | undefined {
  const holding = increments?.filter((addition) => holdsFor(addition, before, after));
  return holding?.length ? holding : undefined;
}

/** Makes the changes of an edit that `judge` takes, and all of its increments, in another record. */
export function applyEdit(record: Row, edit: Sides & { after: Row }, judge: Judge): Row {
  const increments = incrementsOf(edit);
  return mergeValues(edit.before ?? {}, edit.after, record, (leaf) => sumAt(leaf, increments) ?? judge(leaf)) as Row;
}

/** What a person sees with `edit` laid over `record`. */
export function overlay(record: Row | undefined, edit: Sides): Row | undefined {
  const { before, after } = edit;
  if (!after || !record || record === before) return after;
  return applyEdit(record, { ...edit, after }, ({ local }) => local);
}

export function sumIncrements(edits: readonly Sides[]): Addition[] {
  return sumAdditions(edits.flatMap((edit) => incrementsOf(edit) ?? []));
}

export function sumAdditions(additions: readonly Addition[]): Addition[] {
  const sums = new Map<string, Addition>();
  for (const { path, by } of additions) {
    const name = JSON.stringify(path);
    sums.set(name, { path, by: add(sums.get(name)?.by ?? 0, by) });
  }
  return [...sums.values()];
}

/** One edit for several of a record, of which each starts where the one before it ended. */
export function combine(edits: readonly LocalEdit[]): LocalEdit {
  const combined = { ...(edits.at(-1) as LocalEdit), before: edits[0]?.before, increments: sumIncrements(edits) };
  return { ...combined, increments: incrementsOf(combined) };
}

export function toOperation(edit: Sides): Operation {
  const { before, after } = edit;
  if (!after) return { op: 'delete', record: before ?? {} };
  const increments = incrementsOf(edit);
  if (!before) return { op: 'create', record: after, ...(increments && { increments }) };
  const orders = diffKeyOrders(before, after);
  return {
    op: 'update',
    changes: diff(before, after, isIdentical),
    ...(increments && { increments }),
    ...(orders.length > 0 && { orders }),
  };
}

export function toEdit(edit: LocalEdit): Edit {
  return { collection: edit.collection, key: edit.key, version: edit.version, ...toOperation(edit) };
}
