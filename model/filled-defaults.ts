// A record from before its schema had a default gains that at its next write. Nobody typed it, so it is no change.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { deepEqual, isPlainObject } from '../runtime/internal';
import type { Row } from './changes';
import { ifUnchanged, mergeValues } from './merge-values';
import { exceptChanges, leavesOf } from './select-changes';
import { findDropped, withDropped } from './unknown-fields';

/**
 * `record` without the values that the schema adds to `base` as it is. It gives a promise only if the schema does.
 * @param typed what the schema made `record` of. The values that it has stay.
 */
export function withoutFilled(schema: StandardSchemaV1, base: Row, record: Row, typed?: unknown): Row | Promise<Row> {
  if (typed !== undefined && findDropped(record, typed).length === 0) return record;
  const finish = (result: StandardSchemaV1.Result<unknown>): Row => {
    if (result.issues) return record;
    const filled = withDropped(base, findDropped(result.value, base));
    const given = isPlainObject(typed) ? leavesOf(filled, base, typed) : [];
    const kept = given.filter((leaf) => deepEqual(leaf.remote, leaf.base)).map(({ path }) => path);
    return mergeValues(filled, exceptChanges(filled, base, kept), record, ifUnchanged) as Row;
  };
  const result = schema['~standard'].validate(base);
  return result instanceof Promise ? result.then(finish) : finish(result);
}
