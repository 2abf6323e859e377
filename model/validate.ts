import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isPlainObject, setOwn } from '../runtime/internal';

type Result = StandardSchemaV1.Result<unknown>;

/**
 * Puts a record to its schema. A field that is `undefined` is one that is not there, so a schema that refuses it is
 * asked again without it. It gives a promise only if the schema does.
 */
export function validateRecord(schema: StandardSchemaV1, record: unknown): Result | Promise<Result> {
  const orWithout = (result: Result): Result | Promise<Result> => {
    const bare = result.issues ? withoutUndefined(record, 64) : record;
    return bare === record ? result : schema['~standard'].validate(bare);
  };
  const result = schema['~standard'].validate(record);
  return result instanceof Promise ? result.then(orWithout) : orWithout(result);
}

/** Returns the value itself if it has no such field. */
function withoutUndefined(value: unknown, levels: number): unknown {
  if (levels === 0 || !(Array.isArray(value) || isPlainObject(value))) return value;
  const copy = (Array.isArray(value) ? [...value] : {}) as Record<string, unknown>;
  let hasChanged = false;
  for (const [key, item] of Object.entries(value)) {
    const bare = withoutUndefined(item, levels - 1);
    if (bare !== undefined) setOwn(copy, key, bare);
    hasChanged ||= bare !== item || (bare === undefined && !Array.isArray(value));
  }
  return hasChanged ? copy : value;
}
