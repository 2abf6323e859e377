import type { StandardSchemaV1 } from '@standard-schema/spec';
import {
  type Addition,
  isSameRecord,
  keepUnknownFields,
  validateRecord,
  withoutFilled,
  withRevived,
} from '../../model/internal';
import { deepEqual, getOwn, isPlainObject, toFieldErrors } from '../../runtime/internal';
import { InvalidRecordError } from '../errors';
import { snapshot } from '../protocol/attachments';
import { MAX_KEY_LENGTH, toKey } from '../protocol/ids';
import type { Row } from '../protocol/messages';
import type { Collection } from './collection';
import { changesNothing, type LocalEdit, overlay, type Sides } from './edits';
import { exceptHidden } from './hidden';

/** An open store, as a write needs to know it. */
export interface Target {
  collection: Collection;
  schema: StandardSchemaV1 | undefined;
  keyField: string;
  version: number;
  /** Whether its edits go to a server. */
  isShared(): boolean;
  hidden(): readonly string[] | undefined;
  /** A model's say in a record, before the schema's. `beforeOf` gives the record that the write starts from. */
  prepare?(input: Row, beforeOf: (key: string) => Row | undefined): Row;
  /** The key that a record has by now. It may have changed while the write waited. */
  keyOf?(key: string): string;
  /** Settles when the stored records are in memory; `undefined` from then on. */
  opening: Promise<void> | undefined;
  /** Throws if the store cannot take a write. */
  assertWritable(): void;
}

/** A write that has not been checked yet: a whole record, or what to make of the record under a key. */
export type Intent = { target: Target } & (
  | { record: unknown; key?: undefined; base?: undefined }
  | {
      key: string;
      /** It lists the numbers that it adds to in `increments`. */
      derive: (current: Row | undefined, increments: Addition[]) => Row | undefined;
      /** The record to start from, where that is not the present one. The edit conflicts with what has changed since. */
      base?: (current: Row | undefined) => Row | undefined;
      /** Is told what the schema made of the derived record. */
      onChecked?: (schemaEdit: Sides) => void;
      /** Makes the record from stored values alone. Their fields are kept, also those that the schema does not know. */
      restore?: (current: Row | undefined) => Row | undefined;
    }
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

export function copyPatch(patch: Row): Row {
  return Object.fromEntries(Object.entries({ ...patch }).map(([field, value]) => [field, copyOf(value)]));
}

/** What goes to the schema, with the record that it was made from. */
interface Given {
  input: unknown;
  before?: Row;
  increments?: Addition[];
}

function derive(intent: Intent, currentOf: (key: string) => Row | undefined): Given {
  const { prepare, keyOf } = intent.target;
  const prepared = (input: unknown, beforeOf: typeof currentOf): unknown =>
    prepare && isPlainObject(input) ? prepare(input, beforeOf) : input;
  if (intent.key === undefined) return { input: prepared(intent.record, currentOf) };
  if (keyOf) intent.key = keyOf(intent.key);
  const before = intent.base ? intent.base(currentOf(intent.key)) : currentOf(intent.key);
  const increments: Addition[] = [];
  return { input: prepared(intent.derive(before, increments), () => before), before, increments };
}

/** What an intent is likely to make of the record that is seen now. */
export function guess(intent: Intent): unknown {
  const { collection } = intent.target;
  const { input, before, increments } = derive(intent, (key) => collection.seen(key));
  if (intent.key === undefined) return input;
  return overlay(collection.seen(intent.key), { before, after: input as Row | undefined, increments });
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

  function accept(intent: Intent, given: Given, result?: StandardSchemaV1.Result<unknown>): void | Promise<void> {
    const { target, key: fixedKey } = intent;
    const { collection, schema, version } = target;
    const output = result && toRecord(target, exceptHidden(result, given.input, target.hidden()));
    const key = output ? keyOf(target, output, fixedKey) : (fixedKey as string);
    const { input, increments } = given;
    const before = fixedKey ? given.before : currentOf(collection, key);
    const add = (after: Row | undefined): void => {
      const edit: LocalEdit = { collection: collection.name, key, version, before, after };
      if (increments?.length) edit.increments = increments;
      if (intent.key !== undefined) intent.onChecked?.({ before: input as Row | undefined, after });
      // A schema that only puts keys in its own order has changed nothing.
      if (changesNothing(edit) || (before && deepEqual(before, after) && isSameRecord(before, input as Row))) return;
      edits.push(edit);
      if (intents.length === 1) return;
      if (!drafted.has(collection)) drafted.set(collection, new Map());
      drafted.get(collection)?.set(key, intent.base ? overlay(currentOf(collection, key), edit) : after);
    };
    const known =
      schema && ((intent.key !== undefined && intent.restore?.(before)) || withUndone(collection, key, before, output));
    const after =
      schema && known && output
        ? keepUnknownFields(schema, { before: known, input, output, isInputWhole: false })
        : output;
    // Sent as a change, a default would meet what someone else has typed there.
    const asTyped = (record: Row | undefined): Row | undefined | Promise<Row> =>
      schema && before && record && target.isShared() ? withoutFilled(schema, before, record, input) : record;
    const typed = after instanceof Promise ? after.then(asTyped) : asTyped(after);
    return typed instanceof Promise ? typed.then(add) : add(typed);
  }

  function from(start: number): LocalEdit[] | Promise<LocalEdit[]> {
    for (let index = start; index < intents.length; index++) {
      const intent = intents[index] as Intent;
      const { collection, schema } = intent.target;
      const given = derive(intent, (key) => currentOf(collection, key));
      const isRemoval = intent.key !== undefined && given.input === undefined;
      const result = isRemoval ? undefined : schema ? validateRecord(schema, given.input) : { value: given.input };
      const accepted =
        result instanceof Promise
          ? result.then((settled) => accept(intent, given, settled))
          : accept(intent, given, result);
      if (accepted) return accepted.then(() => from(index + 1));
    }
    return edits;
  }

  return from(0);
}

/** The record that a write starts from, with what the write brings back of a recent state. */
function withUndone(
  collection: Collection,
  key: string,
  before: Row | undefined,
  output: Row | undefined,
): Row | undefined {
  const earlier = [collection.confirmed.get(key), before && collection.history.previous(key)];
  return earlier.reduce((known, state) => withRevived(known, state, output) as Row | undefined, before);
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
