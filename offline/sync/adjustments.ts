// What a device does about an edit that the back end took, and did not store as it was made.
import {
  applyChanges,
  holdsFor,
  ifUnchanged,
  isSameRecord,
  leavesOf,
  mergeValues,
  numberAt,
  onlyChanges,
  overlaps,
  sumAt,
} from '../../model/internal';
import { pathsOf } from '../device/disputes';
import type { Draft } from '../device/draft';
import { applyEdit, changesNothing, incrementsOf, type LocalEdit, overlay } from '../device/edits';
import { type Entry, idsOf, toDiscarded, toSources } from '../device/entries';
import { correctLater } from '../device/queue';
import { createRebase } from '../device/rebase';
import { deriveId } from '../protocol/id-lists';
import type { EditResult, Row } from '../protocol/messages';
import { unknownField } from './waits';

/**
 * An imported increment that had arrived already may have shown twice: in the pulled record, and on top of it. If the
 * record has been deleted since, a later edit must not bring it back with that number.
 */
export function planUncount(draft: Draft, stored: Entry, edit: LocalEdit): void {
  const less = incrementsOf(edit)?.map(({ path, by }) => ({ path, by: -by }));
  if (!less) return;
  const lower = (record: Row): Row =>
    mergeValues(edit.before, edit.after, record, (leaf) =>
      leaf.remote === undefined ? undefined : (sumAt(leaf, less) ?? leaf.remote),
    ) as Row;
  let isSameLife = true;
  correctLater(draft, stored, edit, (later, entry) => {
    if (!later.before || !later.after) isSameLife = false;
    if (!isSameLife || entry?.sent) return later;
    const before = lower(later.before as Row);
    return { ...later, before, after: overlay(before, later) };
  });
}

/**
 * An item or an object that someone else had added too is taken out of a later edit's base. One that the edit adds to
 * must stay there, or the sum would be sent in place of the increment.
 */
function keepIncrements(edit: LocalEdit, rebased: LocalEdit, remote: Row | undefined): LocalEdit {
  const lost = incrementsOf(edit)?.filter(
    (addition) => !holdsFor(addition, rebased.before, rebased.after) && numberAt(remote, addition.path) !== undefined,
  );
  if (!lost?.length || !edit.before || !rebased.before) return rebased;
  const holders = pathsOf(leavesOf(rebased.before, edit.before)).filter((holder) =>
    lost.some(({ path }) => overlaps(holder, path)),
  );
  const before = onlyChanges(rebased.before, edit.before, holders);
  return { ...rebased, before, after: overlay(before, edit) };
}

/** Corrects the record's later edits, and keeps what was left out: in the queue, or among the discarded. */
export function planAdjustments(draft: Draft, stored: Entry, entry: Entry, index: number, result: EditResult): void {
  const { adjusted = [], unknown = [], dropped = [], assignedKey } = result;
  const edit = entry.edits[index] as LocalEdit;
  if (!edit.after || adjusted.length + unknown.length + dropped.length === 0) return;
  // For a record that has gone since, only the unknown fields are reported.
  const taken = applyChanges(applyChanges(edit.after, adjusted), unknown, 'from');
  const leftOut: LocalEdit = {
    ...edit,
    key: String(assignedKey ?? edit.key),
    before: taken,
    after: applyChanges(taken, [...unknown, ...dropped]),
  };
  if (dropped.length > 0) draft.append(toDiscarded('not-stored', [leftOut], idsOf(entry)));
  const rebase = createRebase(edit.after, taken);
  if (unknown.length === 0) {
    correctLater(draft, stored, edit, (later) => keepIncrements(later, rebase(later), result.record ?? undefined));
    return;
  }
  // The unknown fields go to the end of the queue, as the edits before that place leave them.
  const rebaseWithUnknown = createRebase(edit.after, leftOut.after);
  const follow = (later: LocalEdit): LocalEdit => {
    const { before, after } = leftOut;
    const edit = rebaseWithUnknown(later);
    if (after && edit.before && edit.after) {
      // Only an edit that starts from a value takes its place.
      leftOut.after = applyEdit(after, { ...edit, after: edit.after }, ifUnchanged);
      leftOut.before = overlay(before, { before: after, after: leftOut.after });
    } else if (isSameRecord(edit.before, after)) leftOut.after = before;
    return rebase(later);
  };
  correctLater(draft, stored, edit, follow, rebaseWithUnknown);
  // Another device that holds the edit may have brought the fields in since this answer was first given.
  const record = result.record ?? undefined;
  const hasArrived = !incrementsOf(leftOut) && record && isSameRecord(record, overlay(record, leftOut));
  if (changesNothing(leftOut) || hasArrived) return;
  draft.append({
    id: result.open ? entry.id : deriveId('unknown', [`${entry.id} ${index}`]),
    edits: [leftOut],
    sources: entry.waits && result.open ? entry.sources : toSources(idsOf(entry)),
    waits: unknownField(leftOut),
  });
}
