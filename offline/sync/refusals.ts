// What becomes of an entry that the server refuses, and of a rejection that a later edit makes pointless.
import { exceptChanges, leavesOf, overlaps, type Path } from '../../model/internal';
import { changesOf, isOvertaken } from '../device/disputes';
import type { Draft } from '../device/draft';
import { changesNothing, type LocalEdit } from '../device/edits';
import { type Entry, idsOf, toSources } from '../device/entries';
import { setAside } from '../device/queue';
import { deriveId } from '../protocol/id-lists';
import { isTransaction, type Refusal, type Row } from '../protocol/messages';
import { findEndangering, sparedFrom } from './spared';

const DEPENDENT: Refusal = {
  code: 'offline/depends-on-rejected',
  message: 'The record was made by a transaction that the server refused. Settle that first.',
};

const ENDANGERING: Refusal = {
  code: DEPENDENT.code,
  message: 'This would also delete a record whose move elsewhere the server has not taken. Settle that first.',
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
  reject(draft, stored, refusal);
  if (rest) draft.replace(stored, { id: restOf(entry.id), edits: [rest] });
}

function reject(draft: Draft, stored: Entry, refusal: Refusal): void {
  const rejected: [stored: Entry, entry: Entry][] = [];
  const convert = (problem: Refusal) => (entry: Entry, place: Entry) => {
    rejected.push([place, entry]);
    return toRejected(entry, problem);
  };
  // A later edit would make a transaction's record by itself, and so let a part of the transaction through.
  const isOfSeveral = (draft.latest(stored)?.edits.length ?? 0) > 1;
  setAside(draft, stored, convert(refusal), isOfSeveral ? convert(DEPENDENT) : undefined);
  for (const [place, { edits }] of rejected)
    for (const edit of edits) rejectEndangering(draft, place, edit, sparedFrom(draft.memory, edit));
}

function rejectEndangering(draft: Draft, stored: Entry, edit: LocalEdit, addresses: string[]): void {
  for (const deletion of findEndangering(draft, stored, edit, addresses)) reject(draft, deletion, ENDANGERING);
}

/** Holds back the deletions that rest on a move which a conflict has kept from being made. */
export function planUnmoved(draft: Draft, stored: Entry, edit: LocalEdit, remote: Row | undefined): void {
  const left = sparedFrom(draft.memory, { ...edit, before: remote });
  const addresses = sparedFrom(draft.memory, edit).filter((address) => left.includes(address));
  rejectEndangering(draft, stored, edit, addresses);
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
