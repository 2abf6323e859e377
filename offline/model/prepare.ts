import { toTerm } from '../../model/internal';
import { isBlank } from '../../runtime/internal';
import { toKey } from '../protocol/ids';
import type { Row } from '../protocol/messages';
import { ALIASES, rekeyRecord } from './rekey';
import { holds, type Table } from './table';

/** A record that is being written, with the keys that are current and with the generated values that are stored. */
export function prepare(table: Table, input: Row, beforeOf: (key: string) => Row | undefined): Row {
  const { keyField, generated } = table.model;
  const record = rekeyRecord(table, input, ALIASES);
  const key = toKey(record[keyField]);
  if (generated.size === 0 || key === undefined) return record;
  const source = beforeOf(key) ?? (mayBeRestored(table, key, record) ? record : {});
  const prepared = { ...record };
  for (const field of generated.keys()) {
    if (field === keyField) continue;
    if (source === record ? isBlank(record[field]) : source[field] === undefined) delete prepared[field];
    else prepared[field] = source[field];
  }
  return prepared;
}

/** A deleted record that is put back may keep its number. A copy of another record has no claim to it. */
function mayBeRestored(table: Table, key: string, record: Row): boolean {
  const isAnothers = (field: string): boolean => {
    const term = toTerm(record[field]);
    return [...table.candidates(field, term)].some(
      (other) => other !== key && holds(table.records.current(other), field, term),
    );
  };
  const { keyField, generated } = table.model;
  const numbers = [...generated].filter(([field, kind]) => kind === 'sequence' && field !== keyField);
  return !table.isProvisional(key) && !numbers.some(([field]) => !isBlank(record[field]) && isAnothers(field));
}
