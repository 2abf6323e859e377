// Plans for a queued entry that cannot go as it is, where later edits have replaced what holds it up.
import { diff, isIdentical, isSameRecord } from '../../model/internal';
import { filesIn } from '../protocol/attachments';
import { MAX_LISTED_IDS, packIds } from '../protocol/id-lists';
import { isTransaction, type Row } from '../protocol/messages';
import { Dependencies } from './dependencies';
import type { Draft } from './draft';
import { combine, filesAddedBy, incrementsOf, type LocalEdit, overlay } from './edits';
import { type Entry, partsOf } from './entries';
import { laterThan } from './queue';

/** Whether an edit, with later ones folded in, has lost what held it up. */
type IsReplaced = (edit: LocalEdit, folded: LocalEdit) => boolean;

/** Folds in the later edits that replace one of the `wanted` files, or delete its record. */
export function planReplacedFiles(draft: Draft, stored: Entry, wanted: readonly string[]): boolean {
  return planReplaced(draft, stored, false, (edit, folded) => {
    const left = filesIn(folded.after);
    return [...filesAddedBy(edit).keys()].some((id) => wanted.includes(id) && !left.has(id));
  });
}

/** Folds in the later edits that change a field which the entry sets, or delete its record. */
export function planCorrected(draft: Draft, stored: Entry): boolean {
  return planReplaced(draft, stored, true, ({ before = {}, after }, folded) => {
    const own = after ? fieldsOf(before, after) : [];
    return after !== undefined && (!folded.after || fieldsOf(after, folded.after).some((field) => own.includes(field)));
  });
}

function fieldsOf(from: Row, to: Row | undefined): unknown[] {
  return diff(from, to ?? {}, isIdentical).map(({ path }) => path[0]);
}

/** The fold keeps the entry's place. */
function planReplaced(draft: Draft, stored: Entry, isBlocked: boolean, isReplaced: IsReplaced): boolean {
  for (const edit of stored.edits) {
    const run = findRun(draft, stored, edit, isReplaced);
    if (!run) continue;
    const parts = [stored, ...run.entries].flatMap(partsOf);
    if (parts.length > MAX_LISTED_IDS) continue;
    const { folded } = run;
    // A record that is made and deleted is still sent as a deletion, so that a rescue file cannot make it again.
    const removal = { ...folded, before: run.entries.at(-1)?.edits[0]?.before };
    const instead = folded.before || folded.after ? [folded] : stored.edits.length > 1 ? [] : [removal];
    const edits = stored.edits.flatMap((each) => (each === edit ? instead : each));
    const atomic = (isTransaction(stored) && edits.length === 1 && edits[0] !== removal) || undefined;
    for (const entry of run.entries) draft.remove(entry);
    const blank = (isBlocked && edits[0] === removal) || undefined;
    draft.replace(stored, {
      ...stored,
      id: parts.at(-1) as string,
      folds: packIds(parts.slice(0, -1)),
      edits,
      atomic,
      blank,
    });
    draft.sweep();
    return true;
  }
  return false;
}

function findRun(
  draft: Draft,
  stored: Entry,
  edit: LocalEdit,
  isReplaced: IsReplaced,
): { entries: Entry[]; folded: LocalEdit } | undefined {
  if (stored.edits.filter(({ collection, key }) => collection === edit.collection && key === edit.key).length > 1)
    return;
  const entries: Entry[] = [];
  let folded: LocalEdit | undefined = edit;
  for (const entry of laterThan(draft, stored, edit)) {
    if (isTransaction(entry) || entry.sources || entry.waits) return;
    folded = join(folded, entry.edits[0] as LocalEdit);
    if (!folded) return;
    entries.push(entry);
    if (isReplaced(edit, folded)) return overtakesNothing(draft, stored, entries) ? { entries, folded } : undefined;
  }
}

function join(first: LocalEdit, next: LocalEdit): LocalEdit | undefined {
  if (isSameRecord(first.after, next.before)) return combine([first, next]);
  if (!first.before || !next.before || incrementsOf(first)) return;
  const own = fieldsOf(first.before, first.after);
  // The later edit may be from a tab that had yet to hear of the first.
  if (!first.after || fieldsOf(first.after, next.before).some((field) => own.includes(field))) return;
  // A pull came between the two, and the person has seen what it brought.
  return { ...next, before: overlay(first.before, { before: first.after, after: next.before }) };
}

/** Whether the run can move up to `stored`, past the other records' edits between them. */
function overtakesNothing({ memory }: Draft, stored: Entry, run: Entry[]): boolean {
  const queue = [...memory.stored()].filter(({ problem }) => !problem);
  const passed = new Dependencies(memory.rules);
  for (const entry of queue.slice(queue.indexOf(stored) + 1, queue.indexOf(run.at(-1) as Entry) + 1)) {
    if (!run.includes(entry)) passed.add(entry);
    else if (passed.holdsUp(entry)) return false;
  }
  return true;
}
