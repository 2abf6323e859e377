// A device's later edits assume that an earlier one came out as it was made. These say how it did not.
import {
  applyChanges,
  type Change,
  diff,
  exceptChanges,
  ifUnchanged,
  mergeValues,
  overlaps,
  valueAt,
} from '../../model/internal';
import { deepEqual } from '../../runtime/internal';
import type { Merged } from './merge';
import type { EditResult, Operation, Row } from './messages';

/**
 * @param stored what was stored for `merged.record`
 * @param wanted the same with the fields that the back end did not know
 */
export function describeAdjustments(
  edit: Operation,
  merged: Merged,
  stored: Row | undefined,
  wanted = stored,
): Pick<EditResult, 'adjusted' | 'unknown'> {
  if (edit.op === 'delete' || !merged.record || !stored || !wanted) return {};
  const made = edit.op === 'create' ? edit.record : applyChanges({}, edit.changes);
  // A change that someone else had made is not this device's to take back. Its later edits start from before it.
  const own =
    edit.op === 'update' && merged.agreed.length > 0
      ? exceptChanges(applyChanges({}, edit.changes, 'from'), made, merged.agreed)
      : made;
  const adjusted = [...diff(made, own), ...asSent(diff(merged.record, stored), own)];
  const taken = applyChanges(own, adjusted);
  // Without their unknown fields, the device's items may look like other people's. They are told apart as they were sent.
  const whole = applyChanges(own, asSent(diff(merged.record, wanted), own));
  const unknown = diff(stored, wanted).flatMap((change): Change | [] => {
    if (!writes(edit, change)) return [];
    if (!Array.isArray(change.from)) return change;
    const [from, to] = [valueAt(taken, change.path), valueAt(whole, change.path)];
    return deepEqual(from, to) ? [] : { path: change.path, from, to };
  });
  return { adjusted: adjusted.length > 0 ? adjusted : undefined, unknown: unknown.length > 0 ? unknown : undefined };
}

export function writes(edit: Operation, { path }: Change): boolean {
  return edit.op === 'update' ? edit.changes.some((change) => overlaps(change.path, path)) : edit.op === 'create';
}

/** A stored list has other people's items too. A device that took it for its own would go on to remove them. */
function asSent(changes: Change[], own: Row): Change[] {
  return changes.flatMap((change) => {
    if (!Array.isArray(change.from)) return change;
    const from = valueAt(own, change.path);
    const to = Array.isArray(from) ? mergeValues(change.from, change.to, from, ifUnchanged, change.path) : from;
    return deepEqual(from, to) ? [] : { path: change.path, from, to };
  });
}
