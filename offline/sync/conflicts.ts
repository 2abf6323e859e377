// Works out what is in dispute once the server has answered an edit. A record has one conflict at most.
import {
  additionAt,
  applyChanges,
  exceptChanges,
  ifUnchanged,
  isIdentical,
  isIndex,
  isMove,
  isSameRecord,
  type Leaf,
  leavesOf,
  mergeValues,
  numberAt,
  onlyChanges,
  overlaps,
  type Path,
} from '../../model/internal';
import { deepEqual, getOwn } from '../../runtime/internal';
import { changesOf, isOvertaken, pathsOf, withIncrements } from '../device/disputes';
import type { Draft } from '../device/draft';
import {
  addressOf,
  applyEdit,
  changesNothing,
  incrementsOf,
  type LocalEdit,
  overlay,
  sumIncrements,
} from '../device/edits';
import { type Entry, idsOf } from '../device/entries';
import { correctLater, laterThan } from '../device/queue';
import { createRebase } from '../device/rebase';
import { isTransaction, type Row } from '../protocol/messages';

export function isWhole(paths: readonly Path[]): boolean {
  return paths.some((path) => path.length === 0);
}

/** The changes of an edit at the paths that the server did not take. */
export function refusedPart(edit: LocalEdit, paths: readonly Path[]): LocalEdit | undefined {
  if (paths.length === 0 || changesNothing(edit)) return;
  if (isWhole(paths) || !edit.after) return edit;
  const refused = { ...edit, before: exceptChanges(edit.before ?? {}, edit.after, paths) };
  return changesNothing(refused) ? undefined : refused;
}

/**
 * The refused paths without those of counters that the edit only started. A missing number counts as 0, so a 0 that
 * queued edits go on to add to says nothing against the number that someone else has there.
 */
export function exceptStarts(
  draft: Draft,
  source: Entry,
  edit: LocalEdit,
  paths: Path[],
  remote: Row | undefined,
): Path[] {
  if (paths.length === 0 || !edit.after || !remote) return paths;
  const added = laterThan(draft, source, edit)
    .flatMap((stored) => draft.latest(stored)?.edits ?? [])
    .flatMap((later) => (addressOf(later) === addressOf(edit) && incrementsOf(later)) || []);
  const isStart = (path: Path): boolean =>
    numberAt(edit.before, path) === undefined &&
    numberAt(edit.after, path) === 0 &&
    numberAt(remote, path) !== undefined;
  return paths.filter((path) => additionAt(added, path) === undefined || !isStart(path));
}

/** Whether a record has the disputed values. The base of a retry, or of an edit from another tab or device, may not. */
function holds({ before = {}, after }: LocalEdit, record: Row | undefined): boolean {
  if (!after || !record) return after === record;
  return leavesOf(before, after, record).every((leaf) => isMove(leaf) || deepEqual(leaf.local, leaf.remote));
}

/**
 * What is left of a later edit once the changes that build on a conflict are taken out, if that can be done.
 * @param standIn has values for the disputed fields that the conflict's base lacks
 */
function undisputedPart({ before, after }: LocalEdit, later: LocalEdit, standIn: Row): LocalEdit | undefined {
  if (!before || !after || !later.before || !later.after) return;
  const theirs = Object.entries(standIn).filter(
    ([field]) => Object.hasOwn(after, field) && !Object.hasOwn(before, field),
  );
  const start = mergeValues(after, { ...before, ...Object.fromEntries(theirs) }, later.before, ifUnchanged) as Row;
  return { ...later, before: start, after: applyEdit(start, { ...later, after: later.after }, ifUnchanged) };
}

/** Whether an edit adds to a number that is in dispute, or whose item is. Only the server can say if that counts. */
function addsToDisputed(conflict: LocalEdit, edit: LocalEdit, remote: Row): boolean {
  const increments = incrementsOf(edit);
  if (!increments || !conflict.after) return false;
  if (withIncrements(conflict, increments) !== conflict) return true;
  return leavesOf(conflict.before ?? {}, conflict.after, remote).some((leaf) =>
    increments.some(({ path }) => path.length > leaf.path.length && overlaps(path, leaf.path)),
  );
}

/** Whether an edit sets a value back to what `start` has. */
function takesBack(edit: LocalEdit, start: Row): boolean {
  return leavesOf(edit.before as Row, edit.after as Row, start).some(
    (leaf) =>
      !isMove(leaf) && deepEqual(leaf.local, leaf.remote) && additionAt(edit.increments, leaf.path) === undefined,
  );
}

/** A conflict's base, with what a later edit started from besides. Otherwise a change back to the old base would not show. */
function baseWith({ before, after }: LocalEdit, later: LocalEdit): Row | undefined {
  return before && after && later.before ? (mergeValues(after, later.before, before, ifUnchanged) as Row) : before;
}

/**
 * Takes into a new conflict what the record's queued edits have since made of the disputed values. Sent as they are,
 * those changes could only conflict again. Returns the conflict, if any is left, and the ids of what it took.
 * @param remote the server's record
 */
export function absorbLater(
  draft: Draft,
  source: Entry,
  conflict: LocalEdit,
  remote: Row | undefined,
): [conflict: LocalEdit | undefined, ids: string[]] {
  const ids: string[] = [];
  let [latest, last] = [conflict, source];
  // A creation's base lacks the disputed fields, and a later edit's record must be whole in case it has to be made again.
  const isCreation = !isTransaction(source) && !source.edits[0]?.before;
  for (const stored of laterThan(draft, source, conflict)) {
    const entry = draft.latest(stored);
    if (!entry) continue;
    // A transaction is not taken apart. If it builds on the conflict, the server refuses it. And only the server
    // knows whether an imported edit has been applied.
    if (isTransaction(entry) || entry.sent || (changesNothing(latest) && ids.length > 0)) break;
    const later = entry.edits[0] as LocalEdit;
    if (!holds(latest, later.before) || (remote && addsToDisputed(latest, later, remote))) break;
    const rest = remote && undisputedPart(latest, later, isCreation ? remote : {});
    const hasTaken =
      !rest || !isSameRecord(rest.after, overlay(rest.before, later)) || takesBack(later, rest.before as Row);
    if (entry.waits && hasTaken) break;
    last = stored;
    if (!hasTaken) continue;
    latest = {
      ...latest,
      before: rest ? overlay(latest.before, rest) : baseWith(latest, later),
      after: overlay(latest.after, later),
      increments: rest ? latest.increments : sumIncrements([latest, later]),
    };
    ids.push(...idsOf(entry));
    if (rest && !changesNothing(rest)) draft.replace(stored, { ...entry, edits: [rest] });
    else draft.remove(stored);
  }
  const open = withoutAgreed(latest, remote);
  // A change that someone else has made too is not for the edits that are left to take back.
  if (latest.before && latest.after && remote)
    correctLater(draft, last, latest, createRebase(open?.before ?? latest.after, latest.before), (edit) => edit);
  return [ids.length > 0 ? open : latest, ids];
}

/** A person who has gone on to make the change that the other side made has nothing left to choose. */
function withoutAgreed(conflict: LocalEdit, remote: Row | undefined): LocalEdit | undefined {
  const { before = {}, after } = conflict;
  if (changesNothing(conflict) || (!after && !remote)) return;
  if (!after || !remote) return conflict;
  const open = leavesOf(before, after, remote).filter((leaf) => isMove(leaf) || !deepEqual(leaf.local, leaf.remote));
  return refusedPart(conflict, pathsOf(open));
}

export interface NextConflict {
  conflict: LocalEdit | undefined;
  /** The earlier conflict's values that the edit has taken the place of. */
  displaced?: LocalEdit;
}

/**
 * A record's conflict after another edit of it has been answered.
 * @param fresh the part of `edit` that is in dispute now
 * @param shown the server's lists, as far as `edit` can have started from them and not from the device's own
 */
export function nextConflict(
  conflict: LocalEdit,
  edit: LocalEdit,
  fresh: LocalEdit | undefined,
  shown: Row | undefined,
): NextConflict {
  const held = (fresh && incrementsOf(fresh)) ?? [];
  const applied = incrementsOf(edit)?.filter(({ path }) => additionAt(held, path) === undefined);
  const earlier = withIncrements(conflict, applied);
  const { before = {}, after } = earlier;
  if (!edit.before || !edit.after || !after) {
    if (changesNothing(edit)) return { conflict: earlier };
    return { conflict: fresh, displaced: isSameRecord(after, edit.after) ? undefined : earlier };
  }
  const only = (leaves: Leaf[]): Row => onlyChanges(before, after, pathsOf(leaves));
  const [builtOn, lost, overtaken]: [Leaf[], Leaf[], Leaf[]] = [[], [], []];
  const theirs = shown ? leavesOf(before, after, { ...before, ...shown }) : [];
  const isTheirs = ({ path, remote }: Leaf): boolean =>
    theirs.some((leaf) => deepEqual(leaf.path, path) && deepEqual(leaf.remote, remote));
  // The new conflict may have taken in later edits too.
  for (const update of [edit, fresh]) {
    if (!update?.before || !update.after) continue;
    const changes = changesOf({ ...update, before: update.before, after: update.after });
    for (const leaf of leavesOf(before, after, update.before)) {
      // Where the device's own list has another item in its place, that is a new one and no change of this one.
      const isOther = isIndex(leaf.path.at(-1)) && ![leaf.base, leaf.local].some((it) => deepEqual(it, leaf.remote));
      if (isOther && leaf.local === undefined && (update !== edit || !isTheirs(leaf))) continue;
      const over = changes.filter((set) => isOvertaken(leaf, [set]));
      if (over.length === 0 || overtaken.some(({ path }) => deepEqual(path, leaf.path))) continue;
      overtaken.push(leaf);
      // Someone who types over their own value, or types it again, has given nothing up.
      if (update === edit && deepEqual(leaf.local, leaf.remote)) builtOn.push(leaf);
      else if (!over.some(({ path, local }) => path.length <= leaf.at.length && deepEqual(local, leaf.local)))
        lost.push(leaf);
    }
  }
  const displaced = lost.length > 0 ? { ...earlier, before, after: only(lost) } : undefined;
  const kept =
    overtaken.length > 0 ? { ...earlier, before, after: exceptChanges(before, after, pathsOf(overtaken)) } : earlier;
  if (!fresh) return { conflict: changesNothing(kept) ? undefined : kept, displaced };
  if (!fresh.after) return { conflict: fresh, displaced: earlier };
  // A field in dispute twice over keeps the base of the first time.
  const start = mergeValues(only(builtOn), before, fresh.before, ifUnchanged) as Row;
  // The edit has some of the conflict's items already. Without an id, one that is changed again could show twice.
  // They are looked for from the conflict's own list, where their content tells them though their neighbours have gone.
  const present = leavesOf(kept.after as Row, before, edit.before).filter(
    (leaf) => isIndex(leaf.path.at(-1)) && leaf.base !== undefined && deepEqual(leaf.base, leaf.remote),
  );
  const withPresent = exceptChanges(kept.after as Row, before, pathsOf(present));
  const merged = {
    before: overlay(start, { before: kept.after, after: before }),
    after: overlay(overlay(fresh.before, { before: withPresent, after: kept.after }), fresh),
  };
  // A field that only the earlier conflict has is carried over as it is, since items without ids can pair up wrongly.
  const isEarlierOnly = (field: string): boolean =>
    !isIdentical(getOwn(before, field), getOwn(kept.after as Row, field)) &&
    isIdentical(getOwn(fresh.before ?? {}, field), getOwn(fresh.after as Row, field));
  const carried = Object.keys({ ...before, ...kept.after })
    .filter(isEarlierOnly)
    .map((field) => ({ path: [field], from: getOwn(before, field), to: getOwn(kept.after as Row, field) }));
  const both = {
    ...fresh,
    before: applyChanges(merged.before, carried, 'from'),
    after: applyChanges(merged.after, carried),
    increments: sumIncrements([kept, fresh]),
  };
  return { conflict: changesNothing(both) ? undefined : both, displaced };
}
