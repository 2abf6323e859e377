// An arrival is a record from the server that cannot be shown yet. It waits in the outbox, while what came with it goes on.
import { isDeferredFile } from '../../model/index';
import { type FileRef, filesIn, refOf } from '../protocol/attachments';
import { createId } from '../protocol/ids';
import type { Row } from '../protocol/messages';
import type { Draft } from './draft';
import { addressOf, type LocalEdit } from './edits';
import type { Entry } from './entries';
import type { Files } from './files';

/** The files of a record that the device lacks, other than those of the version that is shown already. */
export function filesAwaited(files: Files, record: unknown, shown?: Row): FileRef[] {
  const lacking = [...filesIn(record)].filter(([id, file]) => isDeferredFile(file) && !files.get(id));
  const excused = lacking.length > 0 ? filesIn(shown) : undefined;
  return lacking.flatMap(([id, file]) => (excused?.has(id) ? [] : refOf(file)));
}

/** `before` is set where the shown record's files need not be waited for. */
export function planArrival(draft: Draft, edit: LocalEdit): void {
  planSuperseded(draft, edit);
  draft.append({ id: createId(), edits: [edit], problem: 'arriving' });
}

/** Drops a record's arrival, since a newer version has come. */
export function planSuperseded(draft: Draft, address: Pick<LocalEdit, 'collection' | 'key'>): boolean {
  const entry = draft.memory.arrivals.get(addressOf(address));
  if (entry) draft.remove(entry);
  return entry !== undefined;
}

/** A collection's arrivals, as the draft leaves them. */
export function arrivalsOf(draft: Draft, name: string): Entry[] {
  return [...draft.memory.arrivals.values()].filter(
    (entry) => entry.edits[0]?.collection === name && draft.latest(entry),
  );
}

/** What an arrival still waits for. */
export function filesOfArrival(files: Files, entry: Entry, isOnDemand: (name: string) => boolean): FileRef[] {
  const { collection, before, after } = entry.edits[0] as LocalEdit;
  return isOnDemand(collection) ? [] : filesAwaited(files, after, before);
}

/** Confirms the arrivals of one back end that wait no longer. */
export function planArrived(draft: Draft, remote: string, isInDoubt: (edit: LocalEdit) => boolean): boolean {
  const isOnDemand = (name: string): boolean => draft.collection(name).budget !== undefined;
  const ready = [...draft.memory.arrivals.values()].filter((entry) => {
    const edit = entry.edits[0] as LocalEdit;
    if (draft.collection(edit.collection).remote !== remote) return false;
    return filesOfArrival(draft.packer.files, entry, isOnDemand).length === 0 && !isInDoubt(edit);
  });
  for (const entry of ready) {
    const { collection, version, key, after } = entry.edits[0] as LocalEdit;
    draft.remove(entry);
    // No later reply has had the record, so it stands as of the last.
    draft.addSegments(collection, version, [[key, after ?? null]], { mark: draft.state.remotes.get(remote)?.mark });
  }
  return ready.length > 0;
}
