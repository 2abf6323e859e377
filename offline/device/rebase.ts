import { ifUnchanged, isSameRecord, mergeValues } from '../../model/internal';
import { isTransaction, type Row } from '../protocol/messages';
import type { Correction } from './corrections';
import { type LocalEdit, overlay } from './edits';

/**
 * Later edits to a record assume that an earlier one came out as it was made. When it was refused or adjusted
 * instead, they would conflict with the device's own work. This returns the function that corrects them: call it on
 * each, oldest first.
 */
export function createRebase(assumed: Row | undefined, actual: Row | undefined): (edit: LocalEdit) => LocalEdit {
  let [from, to] = [assumed, actual];
  return (edit) => {
    if (isSameRecord(from, to)) return edit;
    if (!from || !to) {
      // An edit that did not count on it either, such as a retry or one from another tab, stays as it is.
      if (!edit.before !== !from) return edit;
      // A creation or a deletion did not happen, so this edit takes its place.
      from = to;
      return { ...edit, before: to };
    }
    const before = edit.before && (mergeValues(from, to, edit.before, ifUnchanged) as Row);
    // A field that this edit sets is its own from here on.
    [from, to] = [overlay(from, edit), overlay(to, edit)];
    return before === edit.before ? edit : { ...edit, before, after: overlay(before, edit) };
  };
}

/** The same for an edit that does not happen at all. A transaction may have counted on it, so its updates keep their base. */
export function createWithdrawal({ before, after }: LocalEdit): Correction {
  const rebase = createRebase(after, before);
  return (edit, entry) => {
    const rebased = rebase(edit);
    return entry && isTransaction(entry) && edit.before && edit.after && rebased.before ? edit : rebased;
  };
}
