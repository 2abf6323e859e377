import type { StandardSchemaV1 } from '@standard-schema/spec';
import { deepEqual, getOwn, isPlainObject, toFieldErrors } from '../../runtime/internal';
import { InvalidRecordError } from '../errors';
import { snapshot } from '../protocol/attachments';
import { MAX_KEY_LENGTH, toKey } from '../protocol/ids';
import type { Row } from '../protocol/messages';
import type { Collection } from './collection';
import type { LocalEdit } from './entries';
import { keepUnknownFields } from './unknown-fields';

/** An open store, as a write needs to know it. */
export interface Target {
  collection: Collection;
  schema: StandardSchemaV1 | undefined;
  keyField: string;
  version: number;
  /** Settles when the stored records are in memory; `undefined` from then on. */
  opening: Promise<void> | undefined;
  /** Throws if the store cannot take a write. */
  assertWritable(): void;
}

/** A write that has not been checked yet: a whole record, or what to make of the record under a key. */
export type Intent = { target: Target } & (
  | { record: unknown; key?: undefined }
  | { key: string; derive: (current: Row | undefined) => Row | undefined }
);

/** Keeps a write that must wait for its check from seeing what the caller does to its record meanwhile. */
export function detach(intent: Intent): Intent {
  if (intent.key === undefined) intent.record = copyOf(intent.record);
  return intent;
}

/** A deep copy of a value that has yet to be checked, or the value itself if it needs none or allows none. */
export function copyOf(value: unknown): unknown {
  if (typeof value !== 'object') return value;
  try {
    return snapshot(value);
  } catch {
    // It cannot be stored as it is, but the schema may yet turn it into something that can.
    return value;
  }
}

/**
 * Works out and validates the edits for a list of intents, each building on those before it, and leaves out those
 * that change nothing. It gives a promise only if a schema does.
 */
export function check(intents: readonly Intent[]): LocalEdit[] | Promise<LocalEdit[]> {
  const edits: LocalEdit[] = [];
  const drafted = new Map<Collection, Map<string, Row | undefined>>();
  const currentOf = (collection: Collection, key: string): Row | undefined => {
    const own = drafted.get(collection);
    return own?.has(key) ? own.get(key) : collection.current(key);
  };

  function accept(
    { target, key: fixedKey }: Intent,
    earlier: Row | undefined,
    result?: StandardSchemaV1.Result<unknown>,
  ): void | Promise<void> {
    const { collection, schema } = target;
    const parsed = result && toRecord(target, result);
    const key = parsed ? keyOf(target, parsed, fixedKey) : (fixedKey as string);
    const before = fixedKey ? earlier : currentOf(collection, key);
    const after = schema && before && parsed ? keepUnknownFields(schema, before, parsed) : parsed;
    if (after instanceof Promise) return after.then((settled) => add(target, key, before, settled));
    add(target, key, before, after);
  }

  function add({ collection, version }: Target, key: string, before: Row | undefined, after: Row | undefined): void {
    if (before ? deepEqual(before, after) : !after) return;
    edits.push({ collection: collection.name, key, version, before, after });
    if (intents.length === 1) return;
    if (!drafted.has(collection)) drafted.set(collection, new Map());
    drafted.get(collection)?.set(key, after);
  }

  function from(start: number): LocalEdit[] | Promise<LocalEdit[]> {
    for (let index = start; index < intents.length; index++) {
      const intent = intents[index] as Intent;
      const { collection, schema } = intent.target;
      const before = intent.key === undefined ? undefined : currentOf(collection, intent.key);
      const value = intent.key === undefined ? intent.record : intent.derive(before);
      const isRemoval = intent.key !== undefined && value === undefined;
      const result = isRemoval ? undefined : (schema?.['~standard'].validate(value) ?? { value });
      const accepted =
        result instanceof Promise
          ? result.then((settled) => accept(intent, before, settled))
          : accept(intent, before, result);
      if (accepted) return accepted.then(() => from(index + 1));
    }
    return edits;
  }

  return from(0);
}

function toRecord({ collection }: Target, result: StandardSchemaV1.Result<unknown>): Row {
  if (result.issues) throw new InvalidRecordError(collection.name, toFieldErrors(result.issues));
  if (!isPlainObject(result.value))
    throw new InvalidRecordError(collection.name, { '': ['A record must be a plain object'] });
  // A copy, so that what the caller does to its object afterwards changes nothing.
  return snapshot(result.value);
}

function keyOf({ collection, keyField }: Target, record: Row, expected: string | undefined): string {
  const key = toKey(getOwn(record, keyField));
  if (key !== undefined && (expected ?? key) === key) return key;
  const problem = key ? 'Cannot be changed' : `Must be a number, or text of 1 to ${MAX_KEY_LENGTH} characters`;
  throw new InvalidRecordError(collection.name, { [keyField]: [problem] });
}
