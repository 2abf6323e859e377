// A person moves a record out of a cascade's way, and then deletes. That deletion stands only if the move does.
import type { Draft } from '../device/draft';
import { addressOf, type LocalEdit } from '../device/edits';
import type { Entry } from '../device/entries';
import type { Memory } from '../device/memory';
import { laterThan } from '../device/queue';

/** The addresses of the records whose deletion would cascade to an edit's record, but for that edit. */
export function sparedFrom({ rules }: Memory, edit: LocalEdit): string[] {
  return [...rules].flatMap((each) => each.sparedFrom(edit));
}

export function deletesAny({ edits }: Entry, addresses: ReadonlySet<string>): boolean {
  return addresses.size > 0 && edits.some((edit) => !edit.after && addresses.has(addressOf(edit)));
}

/**
 * The queued deletions that would take an edit's record with them, now that the server has not made the edit.
 * @param addresses what the edit was to spare it from
 */
export function findEndangering(draft: Draft, stored: Entry, edit: LocalEdit, addresses: string[]): Entry[] {
  if (addresses.length === 0) return [];
  const { memory } = draft;
  const [open, later] = [new Set(addresses), new Set(laterThan(draft, stored, edit))];
  const queue = [...memory.stored()];
  return queue.slice(queue.indexOf(stored) + 1).filter((each) => {
    const entry = draft.latest(each);
    if (!entry || entry.problem) return false;
    // A later move of the record takes this one's place.
    for (const other of later.has(each) ? entry.edits : [])
      if (addressOf(other) === addressOf(edit)) for (const address of sparedFrom(memory, other)) open.delete(address);
    return deletesAny(entry, open);
  });
}
