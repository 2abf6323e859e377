// The REST face: plain HTTP on the same collections, for office apps and other programs.
import { getOwn, isPlainObject } from '../../runtime/internal';
import { createId } from '../protocol/ids';
import type { Row } from '../protocol/messages';
import { RefusedError } from './errors';
import { decodeSent, json, readJson } from './http';
import { assertRecordFits } from './limits';
import { list } from './list';
import { toPlainJson, validatePlain } from './plain-json';
import { notFound, rewrite } from './records';
import { readListQuery } from './rest-query';
import type { Collection, Space, Stored } from './space';
import { assertVisible, assertWritable } from './vet';

export async function listRecords(space: Space, collection: Collection, request: Request): Promise<Response> {
  const query = readListQuery(new URL(request.url).searchParams, space.backend.limits.pageRecords);
  const { items, total } = await list(space, collection, query);
  return json({ items: items.map(toPlainJson), total, page: query.page, pageSize: query.limit });
}

export async function getRecord(space: Space, collection: Collection, key: string): Promise<Response> {
  const found = await space.find(collection, key);
  if (!found) throw notFound(collection, key);
  return respond(space, collection, found);
}

export async function createRecord(space: Space, collection: Collection, request: Request): Promise<Response> {
  const input = await readRecord(space, request);
  const { keyField } = collection;
  const valid = await validatePlain(space, collection, input).catch((error) => {
    if (getOwn(input, keyField) !== undefined || !(error instanceof RefusedError && error.errors?.[keyField]))
      throw error;
    // Neither the sender nor the schema gave a key.
    return validatePlain(space, collection, { ...input, [keyField]: createId() });
  });
  const stored = await rewrite(space, collection, valid.key, async ({ record }) => {
    if (!record) return valid;
    await assertWritable(space, collection, undefined, valid.record);
    await assertVisible(space, collection, record);
    throw new RefusedError('sync/conflict', `"${collection.name}" already has a record "${valid.key}".`, {
      [keyField]: ['Already in use'],
    });
  });
  const location = `${new URL(request.url).pathname.replace(/\/$/, '')}/${encodeURIComponent(valid.key)}`;
  return respond(space, collection, stored, 201, { location });
}

/** PATCH sets the fields that it is given, PUT replaces the record, DELETE removes it. */
export async function changeRecord(
  space: Space,
  collection: Collection,
  key: string,
  request: Request,
): Promise<Response> {
  const input = request.method === 'DELETE' ? undefined : await readRecord(space, request);
  const stored = await rewrite(space, collection, key, async ({ record, version }) => {
    if (!record || !(await space.canRead(collection, record))) throw notFound(collection, key);
    assertFresh(request, version);
    const kept = request.method === 'PATCH' ? record : { [collection.keyField]: record[collection.keyField] };
    return input && validatePlain(space, collection, { ...kept, ...input }, key, record);
  });
  return respond(space, collection, stored);
}

async function readRecord(space: Space, request: Request): Promise<Row> {
  const body = await readJson(space, request);
  assertRecordFits(body, space.backend.limits);
  const record = decodeSent(space, body);
  if (!isPlainObject(record)) throw new RefusedError('sync/bad-request', 'The body is not a record.');
  return record;
}

function assertFresh(request: Request, version: number): void {
  // A proxy that compresses replies marks their tags as weak.
  const tags = request.headers
    .get('if-match')
    ?.split(',')
    .map((tag) => tag.trim().replace(/^W\//, ''));
  if (tags && !tags.includes('*') && !tags.includes(`"${version}"`)) {
    throw new RefusedError('sync/stale', 'Someone else changed the record since you read it.');
  }
}

async function respond(
  space: Space,
  collection: Collection,
  { record, version }: Stored,
  status = 200,
  headers = {},
): Promise<Response> {
  if (!record || !(await space.canRead(collection, record))) {
    return new Response(null, { status: status === 200 ? 204 : status, headers });
  }
  return json(toPlainJson(record), { status, headers: { ...headers, etag: `"${version}"` } });
}
