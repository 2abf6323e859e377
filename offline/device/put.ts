import { applyChanges, isMove, isSameRecord, leavesOf } from '../../model/internal';
import { deepEqual, getOwn } from '../../runtime/internal';
import type { Row } from '../protocol/messages';
import type { Intent, Target } from './check';
import { deepCopy, forgetCopy, originOf } from './copies';
import type { Update } from './disputes';
import { type LocalEdit, overlay } from './edits';
import type { Entry } from './entries';
import { submit } from './transact';
import type { Writer } from './writer';

/**
 * Adds or replaces records. One that was read from the store and changed in place writes only those changes, so that
 * it does not undo what has arrived since it was read, and conflicts with that where they meet.
 */
export function putRecords(writer: Writer, target: Target, records: Iterable<Row>): Promise<void> {
  const { collection, keyField } = target;
  const onFailure: (() => void)[] = [];

  function toIntent(given: Row): Intent {
    // A record that was read before the server replaced its key is still the same record.
    const movedTo = collection.aliases.size > 0 ? collection.aliases.get(String(given?.[keyField])) : undefined;
    const moved = movedTo === undefined ? undefined : collection.seen(movedTo);
    const record = moved ? { ...given, [keyField]: moved[keyField] } : given;
    const origin = originOf(given);
    // An untouched one replaces the record, as for an undo.
    if (origin?.owner !== collection || (!origin.isPut && isSameRecord(origin.record, given)))
      return { target, record };
    const [before, after] = [origin.record, deepCopy(given)];
    if (getOwn(before, keyField) !== getOwn(after, keyField)) return { target, record };
    Object.assign(origin, { record: after, isPut: true });
    onFailure.unshift(() => Object.assign(origin, { record: before }));
    const key = movedTo ?? String(after[keyField]);
    // The record that it was read from shows again if the edits over it are refused, and must not show these changes.
    if (collection.seen(key) !== before) forgetCopy(before);
    // Worked out late, since an earlier put of the same object may still be waiting for its check.
    const edit = (): Update => ({ before: origin.seen, after: overlay(origin.seen, { before, after }) as Row });
    return {
      target,
      key,
      base: (current) => (current ? asSeen(current, edit()) : wasNeverTaken(key) ? undefined : origin.seen),
      derive: (start) => overlay(start, edit()),
      onChecked(schemaEdit) {
        const { before: seen, after: made } = edit();
        origin.seen = overlay(made, schemaEdit) as Row;
        onFailure.unshift(() => Object.assign(origin, { seen }));
      },
    };
  }

  /** Whether a record is missing because this device made it and the server never took it. */
  function wasNeverTaken(key: string): boolean {
    const makes = (edit: LocalEdit): boolean => edit.collection === collection.name && edit.key === key && !edit.before;
    const isUnmade = ({ problem, discarded, edits }: Entry): boolean =>
      (typeof problem === 'object' || discarded?.reason === 'cancelled') && edits.some(makes);
    return writer.replica.memory.problems.peek().some(isUnmade);
  }

  const write = submit(writer, Array.from(records, toIntent));
  if (onFailure.length > 0) write.catch(() => onFailure.forEach((undo) => void undo()));
  return write;
}

/** The present record, with what the person saw in each field where their change meets another. */
function asSeen(current: Row, { before, after }: Update): Row {
  const met = leavesOf(before, after, current).filter((leaf) => !isMove(leaf) && !deepEqual(leaf.remote, leaf.base));
  const fields = new Set(met.map(({ path }) => path[0] as string));
  return applyChanges(
    current,
    [...fields].map((field) => ({ path: [field], to: getOwn(before, field) })),
  );
}
