// A row that a query has joined can be written back: each record in it becomes its key again.
import { pairItems, shapeOfField, toTerm } from '../../../model/internal';
import { getOwn, isPlainObject } from '../../../runtime/internal';
import type { Row } from '../../protocol/messages';
import type { Table } from '../table';
import { isList } from './field';

/**
 * Returns the same object if it includes nothing.
 * @param stored has the keys of the records that are not on the device, for which a row has `undefined`
 * @param isWhole is false for a patch, in which a field that is `undefined` is one to remove
 */
export function unjoin(table: Table, given: Row, stored: Row | undefined, isWhole: boolean): Row {
  const { references, referrers, schema } = table.model;
  let row = given;
  for (const { field, to } of references) {
    const other = table.other(to);
    const isLacking = (key: unknown): boolean =>
      key !== undefined && key !== null && !isList(key) && !other.records.seen(toTerm(key));

    const toKeys = (held: unknown, was: unknown): unknown => {
      if (isPlainObject(held)) return getOwn(held, other.model.keyField) ?? held;
      if (!Array.isArray(held)) return held === undefined && isLacking(was) ? was : held;
      const lacking = isList(was) ? [...was].filter(isLacking) : [];
      const keys = held.map((item) => toKeys(item, item === undefined ? lacking.shift() : undefined));
      if (was instanceof Set) return new Set(keys);
      return keys.every((key, at) => key === held[at]) ? held : keys;
    };

    const visit = (value: unknown, was: unknown, path: string[]): unknown => {
      const [name, ...rest] = path;
      if (name === undefined) return toKeys(value, was);
      if (Array.isArray(value)) {
        const keyed = value.map((item) => visit(item, undefined, path));
        const pairs = Array.isArray(was) ? pairItems(was, keyed) : [];
        const items = keyed.map((item, at) => visit(item, (was as unknown[] | undefined)?.[pairs[at] ?? -1], path));
        return items.every((item, at) => item === value[at]) ? value : items;
      }
      if (!isPlainObject(value) || !Object.hasOwn(value, name)) return value;
      const next = visit(value[name], isPlainObject(was) ? getOwn(was, name) : undefined, rest);
      return next === value[name] ? value : { ...value, [name]: next };
    };

    if (isWhole || field.includes('.') || row[field] !== undefined) row = visit(row, stored, field.split('.')) as Row;
  }
  for (const { from } of referrers) {
    if (!Array.isArray(getOwn(row, from)) || shapeOfField(schema, from) !== false || getOwn(stored ?? {}, from))
      continue;
    row = { ...row };
    delete row[from];
  }
  return row;
}
