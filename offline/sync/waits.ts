// An edit that cannot go yet waits in the queue, and holds up only what builds on it.
import { leavesOf } from '../../model/internal';
import { Dependencies, type References } from '../device/dependencies';
import type { LocalEdit } from '../device/edits';
import type { Entry, Wait } from '../device/entries';
import type { Memory } from '../device/memory';
import { SyncError } from '../errors';

export const OUTDATED_SERVER: Wait = {
  code: 'offline/outdated-server',
  message: 'The server cannot apply increment(). The edit is kept on this device until the server is upgraded.',
};

export function unknownField({ collection, before = {}, after = {} }: LocalEdit): Wait {
  const fields = leavesOf(before, after).map(({ path }) => `"${path.join('.')}"`);
  return {
    code: 'offline/unknown-field',
    message: `The server does not know ${fields.slice(0, 5).join(', ')} in "${collection}" yet. The value is kept on this device until it does.`,
  };
}

export function toError({ code, message }: Wait): SyncError {
  return new SyncError(code, message, { status: 409 });
}

export interface Selection {
  /** An entry that needs no sending, and holds up nothing. */
  isDone(entry: Entry): boolean;
  /** An entry that stays behind, with those that depend on it. */
  stays(entry: Entry): boolean;
  /** Whether an entry of fields that the server did not know is tried again. */
  retriesUnknown(entry: Entry): boolean;
  references: References | undefined;
}

/** The queued entries that can go now. */
export function* sendable(queued: Iterable<Entry>, memory: Memory, selection: Selection): Generator<Entry> {
  const behind = new Dependencies(memory.rules, selection.references);
  for (const entry of queued) {
    if (selection.isDone(entry)) continue;
    if (behind.holdsUp(entry) || selection.stays(entry)) {
      behind.add(entry);
      continue;
    }
    const { waits, edits } = entry;
    const rests = waits !== undefined && !selection.retriesUnknown(entry);
    // Unknown fields hold nothing up. They go before the record's later edits, and come back behind them.
    const { collection, key } = edits[0] as LocalEdit;
    if (!rests || memory.collection(collection).queued.get(key)?.slice(1).some(isAfter(entry, memory))) yield entry;
  }
}

function isAfter(entry: Entry, memory: Memory): (other: Entry) => boolean {
  return (other) => !other.waits && (memory.rowOf(other) ?? 0) > (memory.rowOf(entry) ?? 0);
}
