import { additionAt, ifUnchanged, isMove, type Leaf, mergeValues } from '../../model/internal';
import { computed, type ReadonlySignal } from '../../runtime/index';
import type { Draft } from '../device/draft';
import { changesNothing, type LocalEdit } from '../device/edits';
import { type Entry, idsOf, partsOf, toDiscarded, type Wait } from '../device/entries';
import { laterThan, setAside } from '../device/queue';
import { isSealed } from '../device/seal';
import { alreadySettled } from '../device/writer';
import type { Row } from '../protocol/messages';
import { isUnapplied } from '../sync/holds';
import type { Desk, Listed } from './desk';

/** An edit that the server has yet to acknowledge. */
export interface Queued<T> extends Listed<T> {
  /** Whether it has been sent, or put in a rescue file. Cancelling does not take it back from a server that has it. */
  mayHaveArrived: boolean;
  /** Why it stays behind while other edits go. */
  waits?: Wait;
}

export interface Queue {
  queued: ReadonlySignal<Queued<Row>[]>;
  cancel(entry: { id: string }): Promise<void>;
}

/** A fold has the id of its last part, and must not be cancelled in that part's name. */
function listedId(entry: Entry): string {
  return entry.folds ? `${entry.id}+${partsOf(entry).length}` : entry.id;
}

/** The changes of an entry that change nothing now that it starts from another record. */
function lapsedIn(entry: Entry, rebased: Entry | undefined): LocalEdit[] {
  return entry.edits.flatMap((edit, index) => {
    const after = rebased?.edits[index]?.before;
    if (!after || !edit.before || !edit.after) return [];
    const isSet = ({ path }: Leaf): boolean => additionAt(edit.increments, path) === undefined;
    const before = mergeValues(edit.after, edit.before, after, (leaf) =>
      isSet(leaf) && !isMove(leaf) ? ifUnchanged(leaf) : leaf.remote,
    ) as Row;
    const lapsed = { ...edit, before, after, increments: undefined };
    return rebased?.edits[index] === edit || changesNothing(lapsed) ? [] : lapsed;
  });
}

export function createQueue(
  desk: Desk,
  isLocal: () => boolean,
  held: () => ReadonlyMap<string, Wait> | undefined,
): Queue {
  const { writer, target } = desk;
  const { replica } = writer;
  const { memory } = replica;
  const items = new WeakMap<Entry['edits'], Queued<Row>>();

  function toQueued(entry: Entry): Queued<Row> {
    const { edits, id, sent } = entry;
    const waits = entry.waits ?? held()?.get(id);
    const mayHaveArrived =
      !entry.waits && (sent === true || !isUnapplied(waits)) && isSealed(entry, memory, replica.state());
    const known = items.get(edits);
    if (known?.mayHaveArrived === mayHaveArrived && known.waits?.message === waits?.message) return known;
    const item = { ...desk.list(entry), id: listedId(entry), mayHaveArrived, ...(waits && { waits }) };
    items.set(edits, item);
    return item;
  }

  function planCancel(draft: Draft, id: string): boolean {
    const { remote } = draft.collection(target.collection.name);
    const stored = [...memory.stored()].find((entry) => !entry.problem && listedId(entry) === id);
    if (!stored || remote === null) throw alreadySettled();
    const convert = (entry: Entry): Entry => ({
      ...toDiscarded('cancelled', entry.edits, idsOf(entry)),
      atomic: entry.atomic,
    });
    const later = new Set(stored.edits.flatMap((edit) => laterThan(draft, stored, edit)));
    setAside(draft, stored, convert, convert);
    // If it has arrived after all, a later edit that took it back is wanted still.
    if (!stored.waits && isSealed(stored, memory, draft.state)) {
      const lapsed = [...later].flatMap((entry) => lapsedIn(entry, draft.latest(entry)));
      for (const edit of lapsed) draft.append(toDiscarded('cancelled', [edit]));
    }
    return true;
  }

  return {
    queued: computed(() => {
      memory.clock();
      if (!desk.isOpen() || isLocal()) return [];
      return [...memory.stored(), ...memory.staged]
        .filter((entry) => !entry.problem && desk.editOf(entry))
        .map(toQueued);
    }),
    async cancel({ id }) {
      target.assertWritable();
      await target.opening;
      await writer.idle();
      await replica.inTurn(() => replica.commit((draft) => planCancel(draft, id)));
    },
  };
}
