import { diff, isIdentical, overlaps } from '../../model/internal';
import { computed, effect, HaversackError, runWithOwner } from '../../runtime/index';
import { type Entry, idsOf } from '../device/entries';
import { receiptOf } from '../device/receipts';
import type { Row } from '../protocol/messages';
import { restOf } from '../sync/refusals';
import type { Conflict } from './conflicts';
import type { Desk } from './desk';
import type { Discarded } from './discarded';
import type { Rejected } from './rejected';

/** What became of a write. `unchanged` is one that changed nothing, and `local` one to a store with no sync. */
export type Verdict<T> =
  | { status: 'synced' | 'unchanged' | 'local' }
  | { status: 'conflict'; conflict: Conflict<T> }
  | { status: 'rejected'; entry: Rejected<T> }
  | { status: 'discarded'; entry: Discarded<T> };

export interface Lists {
  conflicts(): Conflict<Row>[];
  toRejected(entry: Entry): Rejected<Row>;
  toDiscarded(entry: Entry): Discarded<Row>;
  /** Why the store will never learn of a verdict. */
  ended(): Error | undefined;
}

export function createVerdicts(
  desk: Desk,
  lists: Lists,
): (write: Promise<unknown>, options?: { signal?: AbortSignal }) => Promise<Verdict<Row>> {
  const { memory, state } = desk.writer.replica;
  /** The entries that each write has come to, for all who are waiting. */
  const fates = computed(() => {
    memory.clock();
    const found = new Map<string, Entry[]>();
    for (const entry of [...memory.stored(), ...memory.staged]) {
      for (const id of idsOf(entry)) if (!found.get(id)?.push(entry)) found.set(id, [entry]);
    }
    return found;
  });

  /** What is left of a write. Of a fold that the server refused in part, the rest has an id of its own. */
  function follow(id: string): Entry[] {
    const entries = fates().get(id) ?? [];
    const isRefused = entries.some(({ problem }) => problem && problem !== 'conflict');
    const rests = isRefused ? entries.flatMap(idsOf).filter((each) => fates().has(restOf(each))) : [];
    return [...entries, ...rests.flatMap((each) => fates().get(restOf(each)) ?? [])];
  }

  function judge(writes: Entry[]): Verdict<Row> | undefined {
    if (writes.some(({ id }) => follow(id).some(({ problem }) => !problem))) return;
    const entries = writes.flatMap((write) => follow(write.id).filter((entry) => concerns(entry, write)));
    const rejected = entries.find(({ problem }) => typeof problem === 'object');
    if (rejected) return { status: 'rejected', entry: lists.toRejected(rejected) };
    const disputed = entries.find(({ problem }) => problem === 'conflict');
    // A conflict that is not listed is in a strategy's hands.
    const conflict = disputed && lists.conflicts().find(({ id }) => id === disputed.id);
    if (disputed) return conflict && { status: 'conflict', conflict };
    return entries[0] ? { status: 'discarded', entry: lists.toDiscarded(entries[0]) } : { status: 'synced' };
  }

  return async (write, { signal } = {}) => {
    const receipt = receiptOf(write);
    if (!receipt) throw notAWrite();
    await write;
    const { entries = [] } = receipt;
    if (entries.length === 0) return { status: 'unchanged' };
    const sent = entries.filter(({ edits }) => state.peek().collections.get(edits[0]?.collection as string)?.remote);
    if (sent.length === 0) return { status: 'local' };
    if (!sent.some((entry) => desk.editOf(entry))) throw notAWrite();
    signal?.throwIfAborted();
    let stop = (): void => {};
    return new Promise<Verdict<Row>>((resolve, reject) => {
      const abort = (): void => reject(signal?.reason);
      signal?.addEventListener('abort', abort);
      const dispose = runWithOwner(undefined, () =>
        effect(() => {
          const [ended, verdict] = [lists.ended(), judge(sent)];
          if (ended) reject(ended);
          else if (verdict) resolve(verdict);
        }),
      );
      stop = () => {
        dispose();
        signal?.removeEventListener('abort', abort);
      };
    }).finally(() => stop());
  };
}

/** Whether an entry has a field that a write changed. After a fold it may have only those of other writes. */
function concerns({ edits }: Entry, write: Entry): boolean {
  const [theirs, ours] = [edits, write.edits].map((each) =>
    each.flatMap(({ before, after }) => (before && after ? diff(before, after, isIdentical) : { path: [] })),
  );
  return theirs?.some(({ path }) => ours?.some((change) => overlaps(change.path, path))) === true;
}

function notAWrite(): HaversackError {
  return new HaversackError(
    'offline/not-a-write',
    'verdict() takes the very promise that a write to this store, or transact(), returned.',
  );
}
