import { deepEqual, isPlainObject } from '../../runtime/internal';
import { applyChanges, type Change, diff, type Path, valueAt } from './changes';
import type { Operation, Row } from './messages';

/** The path that stands for the whole record. */
export const WHOLE_RECORD: Path = [];

export interface Merged {
  /** The same object as `current` if nothing changes. */
  record: Row | undefined;
  conflicts: Path[];
}

/**
 * Merges an edit into the record as it is now. A field is taken if it still has the value that the edit started
 * from, and is a conflict if it has some third value. No clock is involved.
 */
export function merge(current: Row | undefined, edit: Operation): Merged {
  if (edit.op === 'delete') {
    const unchanged = !current || deepEqual(current, edit.record);
    return unchanged ? { record: undefined, conflicts: [] } : { record: current, conflicts: [WHOLE_RECORD] };
  }
  if (!current) {
    return edit.op === 'create'
      ? { record: edit.record, conflicts: [] }
      : { record: current, conflicts: [WHOLE_RECORD] };
  }
  const clean: Change[] = [];
  const conflicts: Path[] = [];
  for (const change of edit.op === 'create' ? diffFromNothing(current, edit.record) : edit.changes) {
    const value = valueAt(current, change.path);
    if (deepEqual(value, change.to)) continue;
    const hasParent = isPlainObject(valueAt(current, change.path.slice(0, -1)));
    if (hasParent && deepEqual(value, change.from)) clean.push(change);
    else conflicts.push(change.path);
  }
  return { record: applyChanges(current, clean), conflicts };
}

/** Two devices made the same key. Each field of the newcomer counts as set from nothing. */
function diffFromNothing(current: Row, record: Row): Change[] {
  return diff(current, record).flatMap(({ path, to }) => (to === undefined ? [] : { path, to }));
}
