// An increment that a restore undid comes back as the number that it made. Finding that number on the server proves
// nothing: someone may have put it back, or have added as much since.
import {
  type Addition,
  applyChanges,
  mergeValues,
  numberAt,
  onlyChanges,
  overlaps,
  type Path,
  sumAt,
} from '../../model/internal';
import { incrementsOf, type LocalEdit } from '../device/edits';
import type { Entry } from '../device/entries';
import type { EditResult, Row } from '../protocol/messages';

/** What an edit has added to the server's numbers, given the paths that were not taken. */
export function addedBy(entry: Entry, edit: LocalEdit, refused: readonly Path[]): Addition[] {
  const additions = incrementsOf(edit) ?? entry.counted ?? [];
  return additions.filter(({ path }) => !refused.some((each) => overlaps(each, path)));
}

/** Where a number that is put back was there already, disputes it with the one that has the increments on top. */
export function recount(
  { counted }: Entry,
  edit: LocalEdit,
  refused: Path[],
  { adjusted }: EditResult,
): [edit: LocalEdit, refused: Path[]] {
  const { before, after } = edit;
  if (!counted || !adjusted || !before || !after) return [edit, refused];
  const taken = applyChanges(after, adjusted);
  const found = counted.filter(
    ({ path }) => numberAt(taken, path) === numberAt(before, path) && numberAt(after, path) !== numberAt(before, path),
  );
  const raised = mergeValues(before, after, after, (leaf) => sumAt(leaf, found) ?? leaf.remote) as Row;
  const paths = found.map(({ path }) => path);
  // It starts from the server's number, so that a strategy which adds up both sides' differences counts it once.
  return [{ ...edit, before: onlyChanges(before, after, paths), after: raised }, [...refused, ...paths]];
}
