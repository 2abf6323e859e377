import type { LocalEdit } from './edits';
import type { Entry } from './entries';
import type { Memory } from './memory';

export type Correction = (edit: LocalEdit, entry?: Entry) => LocalEdit;

/** An entry's edits with a correction applied to those of one record, or `undefined` if that changes none. */
export function correctEdits(
  entry: Entry,
  record: LocalEdit | undefined,
  correct: Correction,
): LocalEdit[] | undefined {
  const applies = (edit: LocalEdit): boolean =>
    !record || (edit.collection === record.collection && edit.key === record.key);
  const edits = entry.edits.map((edit) => (applies(edit) ? correct(edit, entry) : edit));
  return edits.some((edit, index) => edit !== entry.edits[index]) ? edits : undefined;
}

/** Corrects the entries that are not stored yet: their edits of one record or, with none given, all. */
export function correctStaged(memory: Memory, record: LocalEdit | undefined, correct: Correction): void {
  for (const entry of memory.staged) {
    const edits = correctEdits(entry, record, correct);
    if (edits) memory.restage(entry, edits);
  }
}
