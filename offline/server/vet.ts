import {
  deepEqual,
  describeFieldErrors,
  getOwn,
  isPlainObject,
  type Json,
  toFieldErrors,
} from '../../runtime/internal';
import { encodeWithFiles } from '../protocol/attachments';
import { MAX_KEY_LENGTH, toKey } from '../protocol/ids';
import type { Row } from '../protocol/messages';
import { RefusedError } from './errors';
import { assertFits, assertRecordFits } from './limits';
import type { Collection, Space } from './space';

/** A record that has passed the schema and the limits. */
export interface Valid {
  key: string;
  record: Row;
  json: Json;
  bytes: number;
  files: Map<string, Blob>;
}

/** Checks a record against its collection's schema and the limits. Given `key`, the record must have that one. */
export async function validate(space: Space, collection: Collection, input: unknown, key?: string): Promise<Valid> {
  const result = await collection.schema['~standard'].validate(input);
  if (result.issues) {
    const errors = toFieldErrors(result.issues);
    throw new RefusedError('sync/invalid', `The record is not valid. ${describeFieldErrors(errors)}`, errors);
  }
  const record = result.value;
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
  return { key: ownKey, record, json, bytes, files };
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
  return new RefusedError('sync/invalid', `The record is not valid. ${keyField}: ${problem}`, {
    [keyField]: [problem],
  });
}

function forbidden({ name }: Collection): RefusedError {
  return new RefusedError('sync/forbidden', `You may not make this change to "${name}".`);
}
