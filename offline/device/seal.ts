// An entry that may have reached the server is sealed: it is never folded, since the server knows it by its id.
import type { Draft } from './draft';
import { addsToNumbers, type Entry } from './entries';
import type { State } from './layout';
import type { Memory } from './memory';

export function isSealed(entry: Entry, memory: Memory, { collections }: State): boolean {
  const sentUpTo = collections.get(entry.edits[0]?.collection as string)?.sentUpTo ?? 0;
  return entry.sent === true || Math.floor(memory.rowOf(entry) ?? Number.POSITIVE_INFINITY) <= sentUpTo;
}

/** Whether it has increments, and has never left the device. */
export function isUntried(entry: Entry): boolean {
  return entry.tried === undefined && !entry.sent && !entry.problem && addsToNumbers(entry);
}

/** Seals these stored entries, and with them the earlier ones of their collections. */
export function planSeal(draft: Draft, entries: Iterable<Entry>): boolean {
  let hasChanged = false;
  for (const entry of entries) {
    const row = draft.memory.rowOf(entry);
    if (row === undefined) continue;
    const info = draft.collection(entry.edits[0]?.collection as string);
    if (isUntried(entry)) {
      draft.replace(entry, { ...entry, tried: draft.state.remotes.get(info.remote as string)?.mark ?? '' });
      hasChanged = true;
    }
    if (isSealed(entry, draft.memory, draft.state)) continue;
    info.sentUpTo = Math.floor(row);
    hasChanged = true;
  }
  return hasChanged;
}
