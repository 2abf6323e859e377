import { isSameRecord } from '../../model/internal';
import { getOwn } from '../../runtime/internal';
import type { Row } from '../protocol/messages';
import type { Intent, Target } from './check';
import { deepCopy, originOf } from './copies';
import { overlay } from './edits';
import { submit } from './transact';
import type { Writer } from './writer';

/**
 * Adds or replaces records. One that was read from the store and changed in place writes only those changes, so that
 * it does not undo what has arrived since it was read.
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
    onFailure.push(() => Object.assign(origin, { record: before }));
    return {
      target,
      key: movedTo ?? String(after[keyField]),
      derive: (current) => overlay(current, { before, after }),
    };
  }

  const write = submit(writer, Array.from(records, toIntent));
  if (onFailure.length > 0) write.catch(() => onFailure.forEach((undo) => void undo()));
  return write;
}
