// What follows from a push's answers beyond the records in them.
import { correctEdits, correctStaged } from '../../device/corrections';
import type { Draft } from '../../device/draft';
import type { LocalEdit } from '../../device/edits';
import type { Entry } from '../../device/entries';
import { filesIn, refOf } from '../../protocol/attachments';
import type { EditResult, Outcome, Row } from '../../protocol/messages';
import { type Moves, rekeyEdit } from '../rekey';
import type { Table, Tables } from '../table';
import { type Address, Sketch } from './sketch';

type Answered = readonly [Entry, Outcome][];

function resultsOf(tables: Tables, [{ edits }, outcome]: Answered[number]): [Table, LocalEdit, EditResult][] {
  return ('results' in outcome ? outcome.results : []).flatMap((result, at): [Table, LocalEdit, EditResult][] => {
    const edit = edits[at] as LocalEdit;
    const table = tables.get(edit.collection);
    return table ? [[table, edit, result]] : [];
  });
}

/** Rekeys the whole outbox: what is queued, and the conflicts, rejected and discarded entries. Returns false if none needs it. */
export function planRekey(draft: Draft, tables: Tables, moves: Moves): boolean {
  const correct = (edit: LocalEdit): LocalEdit => rekeyEdit(tables, edit, moves);
  let hasChanged = false;
  for (const stored of draft.memory.stored()) {
    const entry = draft.latest(stored);
    const edits = entry && correctEdits(entry, undefined, correct);
    if (edits) draft.replace(stored, { ...entry, edits });
    hasChanged ||= edits !== undefined;
  }
  for (const entry of draft.appended) entry.edits = entry.edits.map(correct);
  draft.onStored.push(() => correctStaged(draft.memory, undefined, correct));
  return hasChanged;
}

export function planAssignedKeys(draft: Draft, tables: Tables, answered: Answered): void {
  const moves = new Map<Table, Map<string, string>>();
  for (const [table, { key }, { assignedKey = key, record }] of answered.flatMap((each) => resultsOf(tables, each))) {
    if (String(assignedKey) === key) continue;
    moves.set(table, (moves.get(table) ?? new Map()).set(key, String(assignedKey)));
    const { pinned } = draft.collection(table.name);
    if (pinned?.delete(key)) pinned.set(String(assignedKey), [...filesIn(record).values()].map(refOf));
  }
  if (moves.size > 0) planRekey(draft, tables, (table) => moves.get(table));
}

/** The server has cascaded by now, and says so only in the next pull. Until then the records must not come back. */
export function planCascades(draft: Draft, tables: Tables, answered: Answered, mark: string | undefined): void {
  if (!answered.some(([{ edits }]) => edits.some(({ after }) => !after))) return;
  const sketch = new Sketch((table, key) => table.records.confirmed.get(key));
  const affected = new Map<Table, Map<string, Row | null>>();
  for (const each of answered) {
    const deleted: Address[] = [];
    for (const [table, edit, { record, conflicts, assignedKey = edit.key }] of resultsOf(tables, each)) {
      const key = String(assignedKey);
      sketch.set(table, key, record ?? undefined);
      affected.get(table)?.delete(key);
      if (!edit.after && !conflicts?.length) deleted.push({ table, key });
    }
    for (const { table, key, after } of sketch.follow(deleted.filter(({ table, key }) => !sketch.get(table, key))))
      affected.set(table, (affected.get(table) ?? new Map()).set(key, after ?? null));
  }
  for (const [{ name, model }, records] of affected) {
    if (draft.collection(name)?.version === model.version)
      draft.addSegments(name, model.version, [...records], { mark });
  }
}
