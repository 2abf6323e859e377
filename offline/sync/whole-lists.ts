// A server of format 1 takes a list for one value, and calls any two changes to it a conflict. The device merges them.
import { onlyChanges, type Path, valueAt } from '../../model/internal';
import { changesNothing, type LocalEdit, toOperation } from '../device/edits';
import { merge } from '../protocol/merge';
import type { Row } from '../protocol/messages';

export interface ListMerge {
  /** What is in dispute still. */
  conflicts: Path[];
  /** The merged lists, as an edit to send. */
  again?: LocalEdit;
}

/** @param remote the server's record, with what is to be sent again before this */
export function mergeWholeLists(edit: LocalEdit, conflicts: Path[], remote: Row | undefined): ListMerge {
  const { before = {}, after } = edit;
  const lists = conflicts.filter((path) => [after, remote].every((record) => Array.isArray(valueAt(record, path))));
  if (lists.length === 0 || !after) return { conflicts };
  const merged = merge(remote, toOperation({ before, after: onlyChanges(before, after, lists) }));
  const again = { ...edit, before: remote, after: merged.record };
  return {
    conflicts: [...conflicts.filter((path) => !lists.includes(path)), ...merged.conflicts],
    again: changesNothing(again) ? undefined : again,
  };
}
