// An item without an id is known by its content, and the server's content of a disputed one is not that of the base.
// So a conflict keeps the server's lists as it met them, and finds the item in later ones from there.
import { applyChanges, type Change, isIdentical, isIndex, isSameRecord, leavesOf } from '../../model/internal';
import { deepEqual, getOwn } from '../../runtime/internal';
import { filesIn } from '../protocol/attachments';
import type { Row } from '../protocol/messages';
import { overlay, type Sides } from './edits';

/** The fields of the server's record in which such an item is in dispute. One with files is left out, to let them go. */
export function listsMet({ before, after }: Sides, remote: Row | undefined): Row | undefined {
  if (!before || !after || !remote) return;
  const items = leavesOf(before, after, remote).filter(({ path, base }) => isIndex(path.at(-1)) && base !== undefined);
  const fields = [...new Set(items.map(({ path }) => path[0] as string))]
    .map((field) => [field, getOwn(remote, field)] as const)
    .filter(([, value]) => filesIn(value).size === 0);
  return fields.length > 0 ? Object.fromEntries(fields) : undefined;
}

/** Those of the fields that an edit leaves alone. */
export function exceptFieldsOf({ before = {}, after = {} }: Sides, met: Row | undefined): Row | undefined {
  const isLeft = ([field]: [string, unknown]): boolean => isIdentical(getOwn(before, field), getOwn(after, field));
  return met && Object.fromEntries(Object.entries(met).filter(isLeft));
}

/** A conflict whose items are found in `record`. Where the base would mislead, it is given the neighbours of now. */
export function followItems<Edit extends Sides>(conflict: Edit, met: Row | undefined, record: Row | undefined): Edit {
  const { before, after } = conflict;
  if (!met || !record || !before || !after) return conflict;
  const changes = Object.keys(met).flatMap((field): Change | [] => {
    if (isIdentical(met[field], getOwn(record, field))) return [];
    const only = (row: Row): Row => ({ [field]: getOwn(row, field) });
    const carry = (side: Row | undefined): Row => overlay(only(record), { before: only(met), after: side }) as Row;
    const own = { before: only(before), after: only(after) };
    // A record that has either side's own value does not come of `met`, and needs no following.
    const found = leavesOf(own.before, own.after, only(record));
    if (found.some((leaf) => deepEqual(leaf.remote, leaf.base) || deepEqual(leaf.remote, leaf.local))) return [];
    const local = overlay(only(met), own);
    if (isSameRecord(carry(local), overlay(only(record), own))) return [];
    const base = overlay(local, { before: own.after, after: own.before });
    const [from, to] = [getOwn(carry(base), field), getOwn(carry(local), field)];
    return isIdentical(from, to) ? [] : { path: [field], from, to };
  });
  if (changes.length === 0) return conflict;
  return { ...conflict, before: applyChanges(before, changes, 'from'), after: applyChanges(after, changes) };
}
