// A schema drops the fields that it does not know, such as one that newer code has added to the record.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { deepEqual, getOwn, isPlainObject, setOwn } from '../runtime/internal';
import type { Change, Path, Row } from './changes';
import { idOf, likeness, pairItems } from './pair-items';

/** One write to a record, as it was given to the schema and as it came out. */
export interface Validated {
  before: Row;
  input: unknown;
  output: Row;
  /** Whether `input` was made from all of `before`, so that a field which it lacks was removed on purpose. */
  isInputWhole: boolean;
}

/**
 * Puts back into `output` the stored fields that the schema does not know, or an edit would remove them for everyone.
 * They are those that it drops from the unedited record too. It gives a promise only if the schema does.
 */
export function keepUnknownFields(schema: StandardSchemaV1, write: Validated): Row | Promise<Row> {
  const { before, input, output, isInputWhole } = write;
  if (!mayHaveDropped(before, output)) return output;

  /** `known` is `was` as the schema sees it, if it accepts it. Otherwise only what `given` has unchanged is kept. */
  function restore(was: unknown, known: unknown, given: unknown, now: unknown): unknown {
    if (Array.isArray(was) && Array.isArray(now)) {
      const [seen, items] = [alignedWith(was, known), alignedWith(now, given)];
      const [byKnown, byGiven] = [pairItems(seen ?? was, now), items && pairItems(was, items)];
      return now.map((item, index) => {
        // An item that was given with its unknown fields is best told by them.
        const isGivenWhole = findDropped(items?.[index], item).length > 0;
        const origin = (isGivenWhole ? byGiven : byKnown)?.[index];
        if (origin === undefined || isAnother(was[origin], isGivenWhole ? items?.[index] : item)) return item;
        return restore(was[origin], seen?.[origin], items?.[index], item);
      });
    }
    if (!isPlainObject(was) || !isPlainObject(now)) return now;
    const fieldOf = (object: unknown, key: string): unknown =>
      isPlainObject(object) ? getOwn(object, key) : undefined;
    const restored = { ...now };
    for (const [key, value] of Object.entries(was)) {
      const offered = fieldOf(given, key);
      const isUnknown = isPlainObject(known) ? !Object.hasOwn(known, key) : deepEqual(offered, value);
      if (Object.hasOwn(now, key)) setOwn(restored, key, restore(value, fieldOf(known, key), offered, now[key]));
      else if (isUnknown && (offered !== undefined || !isInputWhole)) setOwn(restored, key, value);
    }
    return restored;
  }

  const finish = (known: StandardSchemaV1.Result<unknown>): Row =>
    restore(before, known.issues ? undefined : known.value, input, output) as Row;
  const known = schema['~standard'].validate(before);
  return known instanceof Promise ? known.then(finish) : finish(known);
}

/** An item that says something else, and has nothing in common with the one whose place it takes, is a new one. */
function isAnother(was: unknown, now: unknown): boolean {
  if (!isPlainObject(was) || !isPlainObject(now) || idOf(now) !== undefined) return false;
  const isRetyped = (key: string): boolean => typeof now[key] === 'string' && Boolean(getOwn(was, key));
  return Object.keys(now).some(isRetyped) && likeness(was, now) === 0;
}

function alignedWith(list: unknown[], other: unknown): unknown[] | undefined {
  return Array.isArray(other) && other.length === list.length ? other : undefined;
}

/** Spares the usual write a second run of its schema. */
function mayHaveDropped(was: unknown, now: unknown): boolean {
  if (Array.isArray(was) && Array.isArray(now))
    return was.some((item) => typeof item === 'object') && !deepEqual(was, now);
  if (!isPlainObject(was) || !isPlainObject(now)) return false;
  return Object.keys(was).some((key) => !Object.hasOwn(now, key) || mayHaveDropped(was[key], now[key]));
}

/**
 * The fields of `input` that `output` lacks, with their values in `to`. An item in a path goes by its index. One that
 * `output` has as `undefined` was read and emptied, and is not among them.
 */
export function findDropped(input: unknown, output: unknown, path: Path = []): Change[] {
  const isList = Array.isArray(input) && alignedWith(input, output);
  if (!isList && !(isPlainObject(input) && isPlainObject(output))) return [];
  return Object.entries(input as Row).flatMap(([key, to]) => {
    if (Object.hasOwn(output as Row, key)) return findDropped(to, (output as Row)[key], [...path, key]);
    return to === undefined ? [] : { path: [...path, key], to };
  });
}

/** `output` with what `findDropped` found. */
export function withDropped<T>(output: T, dropped: readonly Change[]): T {
  const write = (target: unknown, [key, ...rest]: Path, value: unknown): unknown => {
    if (key === undefined) return value;
    const copy = (Array.isArray(target) ? [...target] : { ...(target as Row) }) as Row;
    setOwn(copy, key, write(getOwn(copy, key), rest, value));
    return copy;
  };
  return dropped.reduce((result, { path, to }) => write(result, path, to) as T, output);
}

/** Whether a schema pays no heed to a field, as opposed to reading it and leaving it out: it then takes any value there. */
export async function isIgnored(schema: StandardSchemaV1, input: Row, path: Path): Promise<boolean> {
  try {
    return !(await schema['~standard'].validate(withDropped(input, [{ path, to: Symbol() }]))).issues;
  } catch {
    return false;
  }
}
