import type { Addition, Path } from '../../model/internal';
import { filesAwaited, planArrival, planSuperseded } from '../device/arrivals';
import { exceptFieldsOf, followItems, listsMet } from '../device/disputed-items';
import type { Draft, RecordList } from '../device/draft';
import { addressOf, type LocalEdit, overlay } from '../device/edits';
import { type Entry, idsOf, toDiscarded, toSources } from '../device/entries';
import type { Segment } from '../device/layout';
import { correctLater } from '../device/queue';
import { deriveId } from '../protocol/id-lists';
import { createId } from '../protocol/ids';
import { type EditResult, isTransaction, type Outcome, type Row } from '../protocol/messages';
import { planAdjustments, planUncount } from './adjustments';
import { createRekey } from './assigned-keys';
import { absorbLater, exceptStarts, isWhole, nextConflict, refusedPart } from './conflicts';
import { addedBy, recount } from './recount';
import { planRefusal, planUnmoved, supersedes } from './refusals';
import type { Transport } from './transport';
import { mergeWholeLists } from './whole-lists';

interface Confirmed {
  collection: string;
  version: number;
  records: RecordList;
  moved?: Segment['moved'];
  added?: Segment['added'];
}

/**
 * Plans storing what the server answered. An entry leaves the outbox in the same transaction that stores its result:
 * the confirmed record, and a conflict or a rejection if there is one.
 */
export function planOutcomes(
  draft: Draft,
  answered: [Entry, Outcome][],
  references: Transport['references'],
  mark: string | undefined,
): void {
  const { memory } = draft;
  const confirmed = new Map<string, Confirmed>();
  const arrivals = new Map<string, LocalEdit>();
  const conflicts = new Map<string, Entry>();
  const rejections = new Map<string, Entry[]>();
  /** Records as they will be once the lists that the device has merged are sent. */
  const expected = new Map<string, Row | undefined>();
  for (const entry of memory.storedProblems()) {
    const address = addressOf(entry.edits[0] as LocalEdit);
    if (entry.problem === 'conflict') conflicts.set(address, entry);
    else if (!entry.discarded) rejections.set(address, [...(rejections.get(address) ?? []), entry]);
  }
  /** The conflicts as they were before these answers, each of which may store one anew behind the queued edits. */
  const standing = new Map(conflicts);

  /** Where the server's record has files that the device lacks, it waits for them, and only the edit itself is shown. */
  function withoutArrival(edit: LocalEdit, record: Row | null): Row | null {
    const { collection, key, version } = edit;
    if (memory.arrivals.size > 0) planSuperseded(draft, edit);
    if (draft.collection(collection).budget !== undefined || filesAwaited(draft.packer.files, record).length === 0)
      return record;
    const shown = overlay(
      arrivals.get(addressOf(edit))?.before ?? memory.collection(collection).confirmed.get(key),
      edit,
    );
    if (filesAwaited(draft.packer.files, record, { shown, edit }).length === 0) return record;
    arrivals.set(addressOf(edit), { collection, key, version, before: shown, after: record as Row });
    return shown ?? null;
  }

  function confirm(edit: LocalEdit, { record: stored, assignedKey }: EditResult, added: Addition[]): void {
    const { collection, key, version } = edit;
    const record = withoutArrival(edit, stored);
    const group = confirmed.get(`${version} ${collection}`) ?? { collection, version, records: [] };
    confirmed.set(`${version} ${collection}`, group);
    group.records.push([String(assignedKey ?? key), record]);
    if (added.length > 0) {
      group.added ??= [];
      group.added.push([String(assignedKey ?? key), added]);
    }
    if (String(assignedKey ?? key) !== key) group.moved = [...(group.moved ?? []), [key, String(assignedKey)]];
  }

  /** Returns the paths that are in dispute still. */
  function mergeLists(stored: Entry, entry: Entry, edit: LocalEdit, { record, conflicts = [] }: EditResult): Path[] {
    if (conflicts.length === 0 || entry.edits.length > 1) return conflicts;
    const merged = mergeWholeLists(edit, conflicts, expected.get(addressOf(edit)) ?? record ?? undefined);
    if (merged.again) {
      expected.set(addressOf(edit), merged.again.after);
      const sources = toSources(idsOf(entry));
      draft.replace(stored, { id: deriveId('merge', [entry.id]), edits: [merged.again], sources });
    }
    return merged.conflicts;
  }

  function dispute(stored: Entry, entry: Entry, edit: LocalEdit, paths: Path[], remote: Row | undefined): void {
    const [earlier, refused] = [conflicts.get(addressOf(edit)), refusedPart(edit, paths)];
    if (!refused && (!earlier || entry.restoring)) return;
    const [fresh, absorbed] = refused ? absorbLater(draft, stored, refused, remote) : [];
    // Only an edit that was made after the conflict started from the server's list.
    const isLater = earlier && (memory.rowOf(stored) as number) > (memory.rowOf(earlier) as number);
    const open = earlier && followItems(earlier.edits[0] as LocalEdit, isLater ? earlier.met : undefined, edit.before);
    const shown = isLater ? edit.before : standing.get(addressOf(edit))?.met;
    const { conflict, displaced } = open
      ? nextConflict(open, edit, fresh, shown)
      : { conflict: fresh, displaced: undefined };
    if (conflict === open) return;
    const ids = earlier ? idsOf(earlier) : [];
    if (displaced) draft.append(toDiscarded('superseded', [displaced], ids));
    if (earlier) draft.remove(earlier);
    conflicts.delete(addressOf(edit));
    if (!conflict) return;
    const sources = toSources(fresh ? [...ids, ...idsOf(entry), ...(absorbed ?? [])] : ids);
    // A fresh dispute was met in `remote` itself.
    const met = open === earlier?.edits[0] ? earlier?.met : listsMet(conflict, edit.before);
    const followed = followItems(conflict, fresh ? exceptFieldsOf(fresh, met) : met, remote);
    const next: Entry = {
      id: createId(),
      edits: [followed],
      problem: 'conflict',
      sources,
      met: listsMet(followed, remote),
    };
    conflicts.set(addressOf(edit), next);
    draft.append(next);
  }

  function endSuperseded(stored: Entry, edit: LocalEdit, paths: Path[]): void {
    for (const rejected of rejections.get(addressOf(edit)) ?? []) {
      const isLater = (memory.rowOf(stored) as number) > (memory.rowOf(rejected) as number);
      if (!draft.latest(rejected) || !supersedes(edit, paths, rejected, isLater)) continue;
      draft.remove(rejected);
      draft.append(toDiscarded('superseded', rejected.edits, idsOf(rejected)));
    }
  }

  for (const [stored, outcome] of answered) {
    if ('refusal' in outcome) {
      planRefusal(draft, stored, outcome.refusal);
      continue;
    }
    // An earlier conflict may have taken it in.
    const entry = draft.latest(stored);
    draft.remove(stored);
    outcome.results.forEach((result, index) => {
      const edit = (entry ?? stored).edits[index] as LocalEdit;
      confirm(edit, result, addedBy(entry ?? stored, edit, result.conflicts ?? []));
      if (!entry) return;
      const remote = result.record ?? undefined;
      const paths = mergeLists(stored, entry, edit, result);
      const refused = isTransaction(entry) ? paths : exceptStarts(draft, stored, edit, paths, remote);
      dispute(stored, entry, ...recount(entry, edit, refused, result), remote);
      if (paths.length > 0) planUnmoved(draft, stored, edit, remote);
      if (entry.sent && !result.record && paths.length === 0) planUncount(draft, stored, edit);
      planAdjustments(draft, stored, entry, index, result);
      if (rejections.size > 0 && !entry.sources && !isWhole(paths)) endSuperseded(stored, edit, paths);
      if (result.assignedKey !== undefined && ![...memory.rules].some((rules) => rules.covers(edit.collection)))
        correctLater(draft, stored, undefined, createRekey(edit, result.assignedKey, references));
    });
  }
  for (const arrival of arrivals.values()) planArrival(draft, arrival);
  for (const { collection, version, records, moved, added } of confirmed.values())
    draft.addSegments(collection, version, records, { moved, mark, added });
  for (const rules of memory.rules) rules.planAnswers(draft, answered, mark);
}
