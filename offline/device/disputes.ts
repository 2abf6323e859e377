// A conflict is kept as an edit that holds just the changes in dispute.
import {
  type Addition,
  additionAt,
  type Leaf,
  leavesOf,
  mergeValues,
  overlaps,
  type Path,
  sumAt,
} from '../../model/internal';
import { deepEqual } from '../../runtime/internal';
import type { Row } from '../protocol/messages';
import { incrementsOf, type Sides } from './edits';

/** An edit of a record that exists before and after. A creation counts as one from an empty record. */
export interface Update extends Sides {
  before: Row;
  after: Row;
}

export interface Made extends Leaf {
  isIncrement: boolean;
}

/** @param record one that has a new object or item gives the changes inside it, and not it as a whole */
export function changesOf(update: Update, record = update.before): Made[] {
  const increments = incrementsOf(update);
  return leavesOf(update.before, update.after, record).map((leaf) => ({
    ...leaf,
    isIncrement: additionAt(increments, leaf.path) !== undefined,
  }));
}

/**
 * Whether a change, found with the indexes of the record that `later` starts from, has had its place taken by one of
 * those. Adding to a number does not take the number's place.
 */
export function isOvertaken({ at }: Leaf, later: readonly Made[]): boolean {
  return later.some(({ path, isIncrement }) => overlaps(path, at) && !(isIncrement && path.length === at.length));
}

export function pathsOf(leaves: readonly Leaf[]): Path[] {
  return leaves.map(({ path }) => path);
}

/** A conflict with later increments added to the numbers that it sets or removes, since those count whichever side is chosen. */
export function withIncrements<Edit extends Sides>(conflict: Edit, increments: readonly Addition[] | undefined): Edit {
  const { before, after } = conflict;
  if (!increments || !before || !after) return conflict;
  const set = pathsOf(
    changesOf({ ...conflict, before, after }, after).filter(
      ({ base, local, isIncrement }) => typeof (local === undefined ? base : local) === 'number' && !isIncrement,
    ),
  );
  const added = increments.filter(({ path }) => set.some((each) => deepEqual(each, path)));
  if (added.length === 0) return conflict;
  const shift = (record: Row): Row =>
    mergeValues(before, after, record, (leaf) => sumAt(leaf, added) ?? leaf.remote) as Row;
  return { ...conflict, before: shift(before), after: shift(after) };
}
