import { deepEqual, isPlainObject } from '../../runtime/internal';
import type { LocalEdit } from '../device/entries';
import { applyChanges, type Change, diff, overlaps, type Path } from '../protocol/changes';

function changesOf({ before, after }: LocalEdit): Change[] {
  return after ? diff(before ?? {}, after).flatMap(toLeaves) : [{ path: [], from: before }];
}

/** A new nested object counts field by field, so that setting one of them again leaves the others in dispute. */
function toLeaves(change: Change): Change[] {
  const inner = change.from === undefined && isPlainObject(change.to) ? diff({}, change.to, change.path) : [];
  return inner.length > 0 ? inner.flatMap(toLeaves) : [change];
}

/**
 * A record has one conflict at most, kept as an edit that holds just the changes in dispute. This works out what is
 * in dispute after another edit of the record has been answered. A field that the person has set again is theirs no
 * longer at its earlier value.
 * @param paths the new edit's paths that the server did not take
 */
export function nextConflict(earlier: LocalEdit | undefined, edit: LocalEdit, paths: Path[]): LocalEdit | undefined {
  if (!earlier && paths.length === 0) return;
  const changes = changesOf(edit);
  const old = earlier ? changesOf(earlier) : [];
  const kept = old.filter(({ path }) => !changes.some((change) => overlaps(change.path, path)));
  const added = changes.filter(({ path }) => paths.some((refused) => overlaps(refused, path)));
  if (added.length === 0) {
    if (kept.length === old.length) return earlier;
    if (kept.length === 0) return;
  }
  const after = applyChanges(edit.after, kept, 'to');
  // A field in dispute twice over keeps the base of the first time, unless the person went back to that very value.
  const again = old.filter(({ path, from }) =>
    added.some((change) => String(change.path) === String(path) && !deepEqual(change.to, from)),
  );
  return { ...edit, before: applyChanges(after, [...added, ...kept, ...again], 'from'), after };
}
