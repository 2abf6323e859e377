import { computed, type ReadonlySignal } from '../../runtime/index';
import { incrementsOf } from '../device/edits';
import { type DiscardReason, type Entry, idsOf, isOutstanding, toDiscarded } from '../device/entries';
import { isSpent } from '../device/upkeep';
import { alreadySettled } from '../device/writer';
import { isTransaction, type Row } from '../protocol/messages';
import { type Desk, fromItsBase, keepItems, type Listed, overPresent } from './desk';
import { byRecord } from './rejected';

/** Something that the device gave up, or that a restore took from the server. */
export interface Discarded<T> extends Listed<T> {
  reason: DiscardReason;
  at: Date;
}

export interface Discards {
  discarded: ReadonlySignal<Discarded<Row>[]>;
  toListed(entry: Entry): Discarded<Row>;
  discard(entry: { id: string }): Promise<void>;
  putBack(entry: { id: string }): Promise<void>;
}

export function createDiscards(desk: Desk): Discards {
  const { memory, loaded } = desk.writer.replica;
  const toListed = keepItems((entry): Discarded<Row> => {
    const { reason, at } = entry.discarded as NonNullable<Entry['discarded']>;
    return { ...desk.list(entry), reason, at: new Date(at) };
  });
  const isListed = (entry: Entry): boolean => {
    if (!entry.discarded) return false;
    for (const { collection, key } of entry.edits) memory.collection(collection).statusWatchers.follow(key);
    return !isSpent(entry, memory, (name) => loaded.has(name));
  };
  return {
    toListed,
    discarded: computed(() => desk.problems().filter(isListed).map(toListed).reverse(), {
      equals: (a, b) => a.length === b.length && a.every((item, index) => item === b[index]),
    }),
    discard: ({ id }) =>
      desk.settle(id, (entry) => {
        if (!isOutstanding(entry)) throw alreadySettled();
        return { discarded: [{ ...toDiscarded('discarded', entry.edits, idsOf(entry)), atomic: entry.atomic }] };
      }),
    putBack: ({ id }) =>
      desk.settle(id, (entry) => {
        const reason = entry.discarded?.reason;
        const again = reason === 'undone' ? fromItsBase : overPresent;
        const intents = byRecord(entry.edits).map((edit) => again(desk.targetOf(edit.collection), edit.key, edit));
        const details: Partial<Entry> = {};
        if (reason === 'undone') Object.assign(details, { restoring: true, counted: entry.counted });
        if (reason === 'discarded' && entry.sources?.length) details.sources = entry.sources;
        // An increment that was cancelled on its way may have counted. Under the same id, it cannot count twice.
        if (reason === 'cancelled' && entry.edits.some(incrementsOf))
          Object.assign(details, { id: idsOf(entry).at(-1), sent: true });
        return { intents, atomic: isTransaction(entry), details };
      }),
  };
}
