import type { StandardSchemaV1 } from '@standard-schema/spec';
import { deepEqual, getOwn, isPlainObject } from '../../runtime/internal';
import { applyChanges, diff, valueAt } from '../protocol/changes';
import type { Row } from '../protocol/messages';

/** Whether `to` is `from` with, at most, fields left out. */
function isPartOf(to: unknown, from: unknown): boolean {
  if (Array.isArray(to) && Array.isArray(from))
    return to.length === from.length && to.every((item, index) => isPartOf(item, from[index]));
  if (isPlainObject(to) && isPlainObject(from))
    return Object.keys(to).every((key) => isPartOf(to[key], getOwn(from, key)));
  return to === undefined || deepEqual(to, from);
}

/**
 * A schema drops the fields that it does not know, such as one that newer code has added to the record. This puts them
 * back, or an edit would remove them for everyone. They are those that the schema drops from the unedited record too.
 */
export function keepUnknownFields(schema: StandardSchemaV1, before: Row, after: Row): Row | Promise<Row> {
  const dropped = diff(before, after).filter(({ from, to }) => isPartOf(to, from));
  if (dropped.length === 0) return after;
  const restore = (known: StandardSchemaV1.Result<unknown>): Row => {
    if (known.issues) return after;
    const unknown = dropped.filter(({ path, to }) => deepEqual(valueAt(known.value, path), to));
    return applyChanges(after, unknown, 'from');
  };
  const known = schema['~standard'].validate(before);
  return known instanceof Promise ? known.then(restore) : restore(known);
}
