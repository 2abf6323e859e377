// A field's name in a query, which may go into nested objects, through lists and through references.
import type { Reference } from '../../../model/index';
import { isMomentText, shapeOfField } from '../../../model/internal';
import { HaversackError } from '../../../runtime/index';
import { getOwn, isPlainObject } from '../../../runtime/internal';
import type { Row } from '../../protocol/messages';
import type { Table } from '../table';

/** Finds a record, as it is now or as it was. */
export type LookUp = (table: Table, key: string) => Row | undefined;

export const SEEN: LookUp = (table, key) => table.records.seen(key);

export interface Field {
  name: string;
  table: Table;
  /** What the record itself holds: the value, or the key by which the name goes on. */
  own(record: Row): unknown;
  /** Where the name passes a list, it gives a list of the values. */
  read(record: Row, lookUp: LookUp): unknown;
  /** What a value is sorted by. */
  rank(value: unknown): unknown;
  link?: { reference: Reference; rest: Field };
  /** The collection whose keys it ends at. */
  keysOf?: Table;
}

export function refuse(message: string): never {
  throw new HaversackError('offline/bad-option', message);
}

/** @param mayBeUnknown lets a plain name through that the schema lacks, since a record may have more fields */
export function toField(table: Table, name: string, mayBeUnknown = false): Field {
  const { references, schema, keyField } = table.model;
  if (typeof name !== 'string') refuse(`A field's name must be text, not ${typeof name}.`);
  const reference = references.find(({ field }) => name.startsWith(`${field}.`));
  if (!reference) {
    if (shapeOfField(schema, name) === false && (name.includes('.') || !mayBeUnknown))
      refuse(`"${table.name}" has no field "${name}".`);
    const own = toReader(name);
    const to = references.find(({ field }) => field === name)?.to;
    const rank = isMomentText(schema, name) ? toInstant : (value: unknown) => value;
    return { name, table, own, read: own, rank, keysOf: to ? table.other(to) : name === keyField ? table : undefined };
  }
  const [own, to] = [toReader(reference.field), table.other(reference.to)];
  const rest = toField(to, name.slice(reference.field.length + 1));
  const follow = (key: unknown, lookUp: LookUp): unknown => {
    if (key === undefined || key === null) return undefined;
    if (isList(key)) return [...key].flatMap((each) => follow(each, lookUp) ?? []);
    const record = lookUp(to, String(key));
    return record && rest.read(record, lookUp);
  };
  const read: Field['read'] = (record, lookUp) => follow(own(record), lookUp);
  return { name, table, own, read, rank: rest.rank, link: { reference, rest }, keysOf: rest.keysOf };
}

export function isList(value: unknown): value is Iterable<unknown> {
  return Array.isArray(value) || value instanceof Set;
}

function toInstant(value: unknown): unknown {
  const instant = typeof value === 'string' ? Date.parse(value) : Number.NaN;
  return Number.isNaN(instant) ? value : instant;
}

function toReader(name: string): (record: Row) => unknown {
  const path = name.split('.');
  if (path.length === 1 && !(name in Object.prototype)) return (record) => record[name];
  const read = (value: unknown, depth: number): unknown => {
    if (depth === path.length) return value;
    if (isList(value)) return [...value].flatMap((item) => read(item, depth) ?? []);
    return isPlainObject(value) ? read(getOwn(value, path[depth] as string), depth + 1) : undefined;
  };
  return (record) => read(record, 0);
}
