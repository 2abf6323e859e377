import { deepEqual } from '../../runtime/internal';
import type { LocalEdit } from '../device/entries';
import { type Change, diff, overlaps, type Path, withValue } from '../protocol/changes';
import type { Row } from '../protocol/messages';

function changesOf({ before, after }: LocalEdit): Change[] {
  return after ? diff(before ?? {}, after) : [{ path: [], from: before }];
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
  const write = (record: unknown, list: Change[], side: 'from' | 'to'): Row | undefined =>
    list.reduce((result, change) => withValue(result, change.path, change[side]), record) as Row | undefined;
  const after = write(edit.after, kept, 'to');
  // A field in dispute twice over keeps the base of the first time, unless the person went back to that very value.
  const again = old.filter(({ path, from }) =>
    added.some((change) => String(change.path) === String(path) && !deepEqual(change.to, from)),
  );
  return { ...edit, before: write(after, [...added, ...kept, ...again], 'from'), after };
}
