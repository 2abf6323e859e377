import { type Correction, correctEdits, correctStaged } from '../device/corrections';
import type { Draft, RecordList } from '../device/draft';
import type { Entry, LocalEdit } from '../device/entries';
import type { Segment } from '../device/layout';
import { createRebase } from '../device/rebase';
import { applyChanges } from '../protocol/changes';
import { createId } from '../protocol/ids';
import type { EditResult, Outcome, Row } from '../protocol/messages';
import { createRekey } from './assigned-keys';
import { nextConflict } from './conflicts';
import type { Transport } from './transport';

interface Confirmed {
  collection: string;
  version: number;
  records: RecordList;
  moved?: Segment['moved'];
}

/**
 * Plans storing what the server answered. An entry leaves the outbox in the same transaction that stores its result:
 * the confirmed record, and a conflict or a rejection if there is one.
 */
export function planOutcomes(draft: Draft, answered: [Entry, Outcome][], references: Transport['references']): void {
  const { memory } = draft;
  const confirmed = new Map<string, Confirmed>();
  const addressOf = ({ collection, key }: LocalEdit): string => `${collection}\0${key}`;
  const conflicts = new Map<string, Entry>();
  for (const entry of memory.storedProblems()) {
    if (entry.problem === 'conflict') conflicts.set(addressOf(entry.edits[0] as LocalEdit), entry);
  }

  /** Corrects the later edits of one record or, with none given, all. */
  function correct(record: LocalEdit | undefined, correction: Correction): void {
    for (const stored of record
      ? (memory.collection(record.collection).queued.get(record.key) ?? [])
      : memory.stored()) {
      const entry = memory.staged.has(stored) ? undefined : draft.latest(stored);
      const edits = entry && correctEdits(entry, record, correction);
      if (edits) draft.replace(stored, { ...entry, edits });
    }
    draft.onStored.push(() => correctStaged(memory, record, correction));
  }

  function confirm(edit: LocalEdit, { record, conflicts: paths = [], adjusted = [], assignedKey }: EditResult): void {
    const { collection, key, version } = edit;
    const group = confirmed.get(`${version} ${collection}`) ?? { collection, version, records: [] };
    confirmed.set(`${version} ${collection}`, group);
    group.records.push([String(assignedKey ?? key), record]);
    if (adjusted.length > 0 && edit.after)
      correct(edit, createRebase(edit.after, applyChanges(edit.after as Row, adjusted)));
    if (assignedKey !== undefined) {
      group.moved = [...(group.moved ?? []), [key, String(assignedKey)]];
      correct(undefined, createRekey(edit, assignedKey, references));
    }
    const earlier = conflicts.get(addressOf(edit));
    const next = nextConflict(earlier?.edits[0], edit, paths);
    if (next === earlier?.edits[0]) return;
    if (earlier) draft.remove(earlier);
    conflicts.delete(addressOf(edit));
    if (!next) return;
    const entry: Entry = { id: createId(), edits: [next], problem: 'conflict' };
    conflicts.set(addressOf(edit), entry);
    draft.append(entry);
  }

  for (const [stored, outcome] of answered) {
    const entry = draft.latest(stored) as Entry;
    draft.remove(stored);
    if ('refusal' in outcome) {
      draft.append({ ...entry, problem: outcome.refusal });
      for (const edit of entry.edits.toReversed()) correct(edit, createRebase(edit.after, edit.before));
    } else entry.edits.forEach((edit, index) => void confirm(edit, outcome.results[index] as EditResult));
  }
  for (const { collection, version, records, moved } of confirmed.values())
    draft.addSegments(collection, version, records, moved);
}
