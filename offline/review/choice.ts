// A conflict as a person sees it, and what each choice makes of the record.
import { exceptChanges, isIndex, type Leaf, leavesOf, onlyChanges, overlaps, type Path } from '../../model/internal';
import { HaversackError } from '../../runtime/index';
import { deepEqual } from '../../runtime/internal';
import { changesOf, isOvertaken, pathsOf } from '../device/disputes';
import { changesNothing, overlay, type Sides } from '../device/edits';
import type { Row } from '../protocol/messages';

export type Choice = 'local' | 'remote' | readonly string[] | Row;

export interface Standoff {
  /** The conflict's own edit. */
  edit: Sides;
  /** From the server's record to that with the queued edits. */
  queued: Sides;
}

export interface Disputed extends Leaf {
  /** Whether a queued edit has set it again. `local` is then that edit's value. */
  isSetAgain: boolean;
}

export function disputesOf({ edit: { before, after }, queued }: Standoff): Disputed[] {
  const { before: remote, after: current } = queued;
  if (!after) return [];
  const changes = remote && current ? changesOf({ ...queued, before: remote, after: current }) : [];
  return leavesOf(before ?? {}, after, remote ?? before ?? {})
    .filter((leaf) => before || !remote || !deepEqual(leaf.local, leaf.remote))
    .map((leaf) => ({
      ...leaf,
      local: (changes.find(({ path, isIncrement }) => !isIncrement && deepEqual(path, leaf.at)) ?? leaf).local,
      remote: remote && leaf.remote,
      isSetAgain: isOvertaken(leaf, changes),
    }));
}

/** Whether one side has no record, so that there is nothing to choose field by field. */
function isAllOrNothing({ edit, queued }: Standoff): boolean {
  return !edit.after || !queued.before || !queued.after;
}

/** The record that a choice leads to. */
export function choose(standoff: Standoff, choice: Choice): Row | undefined {
  const { edit, queued } = standoff;
  const disputes = disputesOf(standoff);
  const fieldOf = ({ path }: Leaf): string => path.join('.');
  const fields = Array.isArray(choice) ? (choice as string[]) : undefined;
  const stranger = fields?.find((field) => !disputes.some((leaf) => fieldOf(leaf) === field));
  if (stranger !== undefined || (typeof choice === 'object' ? !choice : choice !== 'local' && choice !== 'remote')) {
    const cause = stranger === undefined ? `"${String(choice)}" is no choice` : `"${stranger}" is not in dispute`;
    throw new HaversackError(
      'offline/bad-choice',
      `${cause}. Give 'local', 'remote', some of the conflict's fields, or a record.`,
    );
  }
  const record = typeof choice === 'object' && !fields ? (choice as Row) : undefined;
  if (isAllOrNothing(standoff)) {
    if (record)
      return edit.after || !queued.before ? record : overlay(queued.after, { before: queued.before, after: record });
    if (choice === 'remote' || fields?.length === 0) return queued.before && (queued.after ?? queued.before);
    return changesNothing(queued) ? edit.after : queued.after;
  }
  const [before, after, remote, current] = [edit.before ?? {}, edit.after, queued.before, queued.after] as [
    Row,
    Row,
    Row,
    Row,
  ];
  const isKept = (leaf: Leaf): boolean => choice === 'local' || fields?.includes(fieldOf(leaf)) === true;
  const givenUp = disputes.filter((leaf) => leaf.isSetAgain && !isKept(leaf)).map(({ at }) => at);
  const start = givenUp.length > 0 ? exceptChanges(remote, current, givenUp) : current;
  if (record)
    return overlay(start, { before: remote, after: onlyChanges(remote, record, disputedIn(remote, record, disputes)) });
  const kept = disputes.filter((leaf) => !leaf.isSetAgain && isKept(leaf));
  const only = (leaves: Leaf[]): Sides => ({ ...edit, before, after: onlyChanges(before, after, pathsOf(leaves)) });
  // An item without an id is looked for in the server's list, where it was shown. In a later one, a new item may be in its place.
  const items = kept.filter(({ path }) => isIndex(path.at(-1)));
  const withItems = overlay(start, {
    before: remote,
    after: overlay(remote, only(items)),
    increments: edit.increments,
  });
  return overlay(withItems, only(kept.filter((leaf) => !items.includes(leaf))));
}

/** Where `record` differs from the server's in what is disputed. An item that the server lacks has no index to go by. */
function disputedIn(remote: Row, record: Row, disputes: Disputed[]): Path[] {
  return leavesOf(remote, record).flatMap(({ path }) => {
    const place = path.map((segment) => (/^\+\d+$/.test(segment) ? '+' : segment));
    return disputes.filter(({ at }) => overlaps(at, place)).map(({ at }) => (at.length > path.length ? at : path));
  });
}

/** The conflict's values that queued edits have taken the place of. */
export function displacedIn(standoff: Standoff): Sides {
  const { edit, queued } = standoff;
  if (isAllOrNothing(standoff)) return changesNothing(queued) ? {} : edit;
  const before = edit.before ?? {};
  const paths = pathsOf(disputesOf(standoff).filter(({ isSetAgain }) => isSetAgain));
  return { before, after: onlyChanges(before, edit.after as Row, paths) };
}

/** What a record that was given as the choice has outside the dispute, and neither side had. */
export function ignoredIn(standoff: Standoff, record: Row, chosen: Row | undefined): Sides {
  if (isAllOrNothing(standoff) || !chosen) return {};
  const { edit, queued } = standoff;
  const known = [edit.after, queued.before, choose(standoff, 'local')].map((side) => leavesOf(chosen, side as Row));
  const isNew = ({ path, local }: Leaf): boolean =>
    local !== undefined && !known.flat().some((leaf) => deepEqual(leaf.path, path) && deepEqual(leaf.local, local));
  return { before: chosen, after: onlyChanges(chosen, record, pathsOf(leavesOf(chosen, record).filter(isNew))) };
}
