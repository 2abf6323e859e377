// What becomes of an entry that the server refuses, and of a rejection that a later edit makes pointless.
import { exceptChanges, leavesOf, overlaps, type Path } from '../../model/internal';
import { changesOf, isOvertaken } from '../device/disputes';
import type { Draft } from '../device/draft';
import { changesNothing, type LocalEdit } from '../device/edits';
import { type Entry, idsOf, toSources } from '../device/entries';
import { setAside } from '../device/queue';
import { deriveId } from '../protocol/id-lists';
import { isTransaction, type Refusal } from '../protocol/messages';

const DEPENDENT: Refusal = {
  code: 'offline/depends-on-rejected',
  message: 'The record was made by a transaction that the server refused. Settle that first.',
};

function toRejected(entry: Entry, problem: Refusal): Entry {
  return { id: entry.id, edits: entry.edits, atomic: entry.atomic, problem, sources: toSources(idsOf(entry)) };
}

/** The id under which the rest of a refused fold goes again. */
export function restOf(id: string): string {
  return deriveId('rest', [id]);
}

export function planRefusal(draft: Draft, stored: Entry, refusal: Refusal): void {
  const entry = draft.latest(stored);
  if (!entry) return;
  const [rest, refused] = splitFold(entry, refusal) ?? [];
  if (refused) draft.replace(stored, { ...entry, edits: [refused] });
  // A later edit would make a transaction's record by itself, and so let a part of the transaction through.
  const convertDependent = entry.edits.length > 1 ? (later: Entry) => toRejected(later, DEPENDENT) : undefined;
  setAside(draft, stored, (each) => toRejected(each, refusal), convertDependent);
  if (rest) draft.replace(stored, { id: restOf(entry.id), edits: [rest] });
}

/** Folded edits did not stand or fall together, so the fields that the server found no fault with go again. */
function splitFold(entry: Entry, { errors = {} }: Refusal): [rest: LocalEdit, refused: LocalEdit] | undefined {
  const edit = entry.edits[0] as LocalEdit;
  if (!entry.folds || isTransaction(entry) || !edit.before || !edit.after) return;
  const fields = Object.keys(errors).map((field) => field.split('.', 1));
  const between = exceptChanges(edit.before, edit.after, fields);
  const parts: [LocalEdit, LocalEdit] = [
    { ...edit, after: between },
    { ...edit, before: between },
  ];
  return parts.some(changesNothing) ? undefined : parts;
}

/**
 * Whether an edit that the server has taken does all that a rejected entry was to do.
 * @param conflicts the paths of `edit` that it did not take
 * @param isLater whether the edit was made after the refusal. One from before is no answer to a refused update.
 */
export function supersedes(edit: LocalEdit, conflicts: readonly Path[], rejected: Entry, isLater: boolean): boolean {
  const { before, after } = rejected.edits[0] as LocalEdit;
  if (isTransaction(rejected) || !before !== !edit.before || !after !== !edit.after) return false;
  if (!before || !after || !edit.before || !edit.after) return true;
  const taken = changesOf({ ...edit, before: edit.before, after: edit.after }).filter(
    ({ path }) => !conflicts.some((refused) => overlaps(refused, path)),
  );
  return isLater && leavesOf(before, after, edit.before).every((leaf) => isOvertaken(leaf, taken));
}
