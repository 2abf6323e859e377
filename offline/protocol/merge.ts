import {
  applyChanges,
  applyKeyOrders,
  type Change,
  isMove,
  type Leaf,
  mergeValues,
  type Path,
  sumAt,
  valueAt,
} from '../../model/internal';
import { deepEqual, isPlainObject } from '../../runtime/internal';
import type { Operation, Row } from './messages';

/** The path that stands for the whole record. */
export const WHOLE_RECORD: Path = [];

export interface Merged {
  /** The same object as `current` if nothing changes. */
  record: Row | undefined;
  conflicts: Path[];
  /** The changes of an update that someone else had made already. */
  agreed: Path[];
}

/**
 * Merges an edit into the record as it is now. A field or an item is taken if it still has the value that the edit
 * started from, and is a conflict if it has some third value. No clock is involved.
 * @param isTransaction makes a conflict of the same change made twice, since each may have been decided on alone
 */
export function merge(current: Row | undefined, edit: Operation, isTransaction = false): Merged {
  const [conflicts, agreed]: [Path[], Path[]] = [[], []];
  const taken = (record: Row | undefined): Merged => ({ record, conflicts, agreed });
  const refused: Merged = { record: current, conflicts: [WHOLE_RECORD], agreed: [] };
  if (edit.op === 'delete') {
    const isUnchanged = current ? deepEqual(current, edit.record) : !isTransaction || deepEqual(edit.record, {});
    return isUnchanged ? taken(undefined) : refused;
  }
  if (!current) return edit.op === 'create' ? taken(edit.record) : refused;

  const judge = (leaf: Leaf): unknown => {
    if (isMove(leaf)) return leaf.local;
    const sum = sumAt(leaf, edit.increments);
    if (sum !== undefined) return sum;
    if (deepEqual(leaf.remote, leaf.base)) return leaf.local;
    (deepEqual(leaf.remote, leaf.local) && !isTransaction ? agreed : conflicts).push(leaf.path);
    return leaf.remote;
  };
  if (edit.op === 'create') {
    // Two devices made the same key. Each field of the newcomer counts as set from nothing.
    return { record: mergeValues({}, edit.record, current, judge) as Row, conflicts, agreed: [] };
  }
  const clean: Change[] = [];
  for (const { path, from, to } of edit.changes) {
    const value = valueAt(current, path);
    const merged = mergeValues(from, to, value, judge, path);
    if (merged === value) continue;
    if (isPlainObject(valueAt(current, path.slice(0, -1)))) clean.push({ path, to: merged });
    else conflicts.push(path);
  }
  return taken(applyKeyOrders(applyChanges(current, clean), current, edit.orders ?? []));
}
