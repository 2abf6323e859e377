import { type Correction, correctEdits, correctStaged } from '../device/corrections';
import type { Draft, RecordList } from '../device/draft';
import type { Entry, LocalEdit } from '../device/entries';
import type { Segment } from '../device/layout';
import { createRebase } from '../device/rebase';
import { applyChanges } from '../protocol/changes';
import { createId } from '../protocol/ids';
import type { EditResult, Outcome, Refusal, Row } from '../protocol/messages';
import { createRekey } from './assigned-keys';
import { nextConflict } from './conflicts';
import type { Transport } from './transport';

const DEPENDENT: Refusal = {
  code: 'offline/depends-on-rejected',
  message: 'The record was made by a transaction that the server refused. Settle that first.',
};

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

  /** The stored entries that come after `entry` and edit this record. */
  function laterThan(entry: Entry, { collection, key }: LocalEdit): Entry[] {
    const queued = memory.collection(collection).queued.get(key) ?? [];
    return queued.slice(queued.indexOf(entry) + 1).filter((each) => !memory.staged.has(each));
  }

  /** Corrects the edits that come after `source`: those of one record or, with none given, all. */
  function correct(source: Entry, record: LocalEdit | undefined, correction: Correction): void {
    for (const stored of record ? laterThan(source, record) : memory.stored()) {
      const entry = draft.latest(stored);
      const edits = entry && correctEdits(entry, record, correction);
      if (edits) draft.replace(stored, { ...entry, edits });
    }
    draft.onStored.push(() => correctStaged(memory, record, correction));
  }

  function confirm(
    source: Entry,
    edit: LocalEdit,
    { record, conflicts: paths = [], adjusted = [], assignedKey }: EditResult,
  ): void {
    const { collection, key, version } = edit;
    const group = confirmed.get(`${version} ${collection}`) ?? { collection, version, records: [] };
    confirmed.set(`${version} ${collection}`, group);
    group.records.push([String(assignedKey ?? key), record]);
    if (adjusted.length > 0 && edit.after)
      correct(source, edit, createRebase(edit.after, applyChanges(edit.after as Row, adjusted)));
    if (assignedKey !== undefined) {
      group.moved = [...(group.moved ?? []), [key, String(assignedKey)]];
      correct(source, undefined, createRekey(edit, assignedKey, references));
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

  /** Sets an entry aside. `isBound` says that it is part of a transaction, or rests on one. */
  function reject(stored: Entry, problem: Refusal, isBound: boolean): void {
    const entry = draft.latest(stored);
    if (!entry) return;
    draft.remove(stored);
    draft.append({ ...entry, problem });
    for (const edit of entry.edits.toReversed()) {
      // A later edit would make the record by itself, and so let a part of the transaction through.
      if (isBound && !edit.before) for (const later of laterThan(stored, edit)) reject(later, DEPENDENT, true);
      correct(stored, edit, createRebase(edit.after, edit.before));
    }
  }

  for (const [stored, outcome] of answered) {
    if ('refusal' in outcome) reject(stored, outcome.refusal, stored.edits.length > 1);
    else {
      const entry = draft.latest(stored);
      draft.remove(stored);
      entry?.edits.forEach((edit, index) => void confirm(stored, edit, outcome.results[index] as EditResult));
    }
  }
  for (const { collection, version, records, moved } of confirmed.values())
    draft.addSegments(collection, version, records, moved);
}
