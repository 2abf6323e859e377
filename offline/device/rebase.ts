import { deepEqual } from '../../runtime/internal';
import { applyChanges, type Change, diff, valueAt } from '../protocol/changes';
import type { Row } from '../protocol/messages';
import type { LocalEdit } from './entries';

/**
 * Later edits to a record assume that an earlier one came out as it was made. When it was refused or adjusted
 * instead, they would conflict with the device's own work. This returns the function that corrects them: call it on
 * each, oldest first.
 */
export function createRebase(assumed: Row | undefined, actual: Row | undefined): (edit: LocalEdit) => LocalEdit {
  if (!assumed || !actual) {
    // A creation or a deletion did not happen, so the next edit takes its place.
    let done = false;
    return (edit) => {
      const rebased = done ? edit : { ...edit, before: actual };
      done = true;
      return rebased;
    };
  }
  let corrections = diff(assumed, actual);
  const stillAssumed = (record: Row | undefined): Change[] =>
    record ? corrections.filter(({ path, from }) => deepEqual(valueAt(record, path), from)) : [];
  return (edit) => {
    corrections = stillAssumed(edit.before);
    if (corrections.length === 0) return edit;
    const before = applyChanges(edit.before as Row, corrections);
    // A field that this edit sets is its own from here on.
    corrections = stillAssumed(edit.after);
    return { ...edit, before, after: edit.after && applyChanges(edit.after, corrections) };
  };
}
