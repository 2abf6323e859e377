import {
  applyChanges,
  findDropped,
  isIgnored,
  keepUnknownFields,
  validateRecord,
  withDropped,
  withoutFilled,
} from '../../model/internal';
import { deepEqual, getOwn, isPlainObject, type Json, toFieldErrors } from '../../runtime/internal';
import { encodeWithFiles } from '../protocol/attachments';
import { MAX_KEY_LENGTH, toKey } from '../protocol/ids';
import { type Merged, merge } from '../protocol/merge';
import type { Edit, Row } from '../protocol/messages';
import { isOlder } from './access/view';
import type { Collection } from './collections';
import { inTime } from './deadline';
import { forbidden, invalid, type RefusedError } from './errors';
import { assertFits, assertRecordFits } from './limits';
import type { Space } from './space';

/** A record that has passed the schema and the limits. */
export interface Valid {
  key: string;
  record: Row;
  /** The record as the schema gave it, before its unknown fields were put back. */
  output: unknown;
  json: Json;
  bytes: number;
  files: Map<string, Blob>;
}

/** How many dropped fields of one write are put to the schema. Any others are taken to be unknown. */
const MAX_PROBES = 16;

/**
 * Checks a record against its collection's schema and the limits. Given `key`, the record must have that one.
 * @param before the stored record that `input` is an edit of. It keeps the fields that the schema does not know.
 */
export async function validate(
  space: Space,
  collection: Collection,
  input: unknown,
  key?: string,
  before?: Row,
): Promise<Valid> {
  const result = await inTime(
    validateRecord(collection.schema, input),
    `The schema of "${collection.name}"`,
    space.backend.limits,
  );
  if (result.issues) throw invalid(toFieldErrors(result.issues));
  const output = result.value;
  const record =
    before && isPlainObject(output)
      ? await keepUnknownFields(collection.schema, { before, input, output, isInputWhole: true })
      : output;
  const { keyField } = collection;
  const ownKey = isPlainObject(record) ? toKey(getOwn(record, keyField)) : undefined;
  if (!ownKey) throw badKey(keyField, `Must be a number, or text of 1 to ${MAX_KEY_LENGTH} characters`);
  if (key !== undefined && ownKey !== key) throw badKey(keyField, 'Cannot be changed');
  // A URL drops these segments however they are escaped, so no device could download the record's attachments.
  if (ownKey === '.' || ownKey === '..') throw badKey(keyField, 'Cannot be "." or ".."');
  const { limits } = space.backend;
  const files = new Map<string, Blob>();
  const json = encodeWithFiles(record, files);
  const bytes = assertRecordFits(json, limits);
  for (const file of files.values()) assertFits('An attachment', file.size, limits.attachmentBytes);
  return { key: ownKey, record: record as Row, output, json, bytes, files };
}

/** The record to store, with the values of `input` that were left out only because the schema does not know their fields. */
export async function withUnknownFields(
  { schema }: Collection,
  input: Row,
  { record: stored, output }: Valid,
): Promise<Row> {
  const verdicts = new Map<string, boolean>();
  const unknown = [];
  for (const change of findDropped(input, output)) {
    // A stored value was kept, and the edit has left it as it is.
    if (
      deepEqual(
        change.path.reduce<unknown>((value, key) => getOwn(Object(value), key), stored),
        change.to,
      )
    )
      continue;
    // The items of a list share a schema.
    const kind = JSON.stringify(change.path.map((key) => key.replace(/^\d+$/, '')));
    if (!verdicts.has(kind))
      verdicts.set(kind, verdicts.size >= MAX_PROBES || (await isIgnored(schema, input, change.path)));
    if (verdicts.get(kind)) unknown.push(change);
  }
  return withDropped(stored, unknown);
}

/** Merges an edit. A default that another write has filled in since is nobody's change, and no cause for a conflict. */
export async function mergeOverDefaults(
  collection: Collection,
  current: Row | undefined,
  edit: Edit,
  isTransaction: boolean,
): Promise<Merged> {
  const merged = merge(current, edit, isTransaction);
  if (merged.conflicts.length === 0 || !current || edit.op === 'create' || isOlder(collection, edit.version))
    return merged;
  const base = edit.op === 'delete' ? edit.record : applyChanges(current, edit.changes, 'from');
  let bare: Row;
  try {
    bare = await withoutFilled(collection.schema, base, current);
  } catch {
    // The base is the device's word, and may be nothing that the schema can read.
    return merged;
  }
  const again = bare === current ? merged : merge(bare, edit, isTransaction);
  return again.conflicts.length < merged.conflicts.length ? again : merged;
}

/** Refuses any write to a stored record that the user may not see, before a reply could give its content away. */
export async function assertVisible(space: Space, collection: Collection, stored: Row | undefined): Promise<void> {
  if (stored && !(await space.canRead(collection, stored))) throw forbidden(collection);
}

export async function assertWritable(space: Space, collection: Collection, before?: Row, after?: Row): Promise<void> {
  if (!space.session || !collection.canWrite) return;
  for (const record of deepEqual(before, after) ? [before] : [before, after]) {
    if (record && !(await collection.canWrite(record, space.session, { before, after }))) throw forbidden(collection);
  }
}

function badKey(keyField: string, problem: string): RefusedError {
  return invalid({ [keyField]: [problem] });
}
