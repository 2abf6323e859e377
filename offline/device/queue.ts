// Plans that take an entry out of the queue, or change it, and keep the later edits of its records in step.
import { type Correction, correctEdits, correctStaged } from './corrections';
import type { Draft } from './draft';
import type { LocalEdit } from './edits';
import type { Entry } from './entries';
import { createWithdrawal } from './rebase';

/** The stored entries that come after `entry` and edit this record. */
export function laterThan({ memory }: Draft, entry: Entry, { collection, key }: LocalEdit): Entry[] {
  const queued = memory.collection(collection).queued.get(key) ?? [];
  return queued.slice(queued.indexOf(entry) + 1).filter((each) => !memory.staged.has(each));
}

/**
 * Corrects the edits that come after `source`: those of one record or, with none given, all.
 * @param forStaged corrects those that are not stored yet, and so come after whatever the draft appends
 */
export function correctLater(
  draft: Draft,
  source: Entry,
  record: LocalEdit | undefined,
  correction: Correction,
  forStaged = correction,
): void {
  for (const stored of record ? laterThan(draft, source, record) : draft.memory.stored()) {
    const entry = draft.latest(stored);
    const edits = entry && correctEdits(entry, record, correction);
    if (edits) draft.replace(stored, { ...entry, edits });
  }
  draft.onStored.push(() => correctStaged(draft.memory, record, forStaged));
}

/**
 * Moves a queued entry to a person's lists, as `convert` makes it. The later edits of its records no longer rest on it.
 * @param convertDependent takes along the later edits of a record that it made. Otherwise the next of them makes it.
 */
export function setAside(
  draft: Draft,
  stored: Entry,
  convert: (entry: Entry, stored: Entry) => Entry,
  convertDependent?: (entry: Entry, stored: Entry) => Entry,
): void {
  const entry = draft.latest(stored);
  if (!entry) return;
  draft.remove(stored);
  draft.append(convert(entry, stored));
  for (const edit of entry.edits.toReversed()) {
    if (convertDependent && !edit.before)
      for (const later of laterThan(draft, stored, edit)) setAside(draft, later, convertDependent, convertDependent);
    correctLater(draft, stored, edit, createWithdrawal(edit));
  }
}
