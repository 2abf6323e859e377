// The REST face: plain HTTP on the same collections, for office apps and other programs.
import { isPlainObject, type Json } from '../../../runtime/internal';
import { HIDDEN_HEADER, type Row } from '../../protocol/messages';
import { readHistory } from '../audit/record-history';
import type { Collection } from '../collections';
import { notFound, RefusedError } from '../errors';
import { decodeSent, json, readJson } from '../http';
import { assertRecordFits } from '../limits';
import { list } from '../queries/list';
import { readFields, readListQuery, readPage } from '../queries/read-query';
import { totals } from '../queries/totals';
import type { Space, Stored } from '../space';
import { openReceipt } from './idempotency';
import { toPlainJson } from './plain-json';
import { applyWrites, type RestResult, type RestWrite } from './writes';

export async function listRecords(space: Space, collection: Collection, request: Request): Promise<Response> {
  const query = readListQuery(new URL(request.url).searchParams, space.backend.limits.pageRecords);
  const { items, total, estimated } = await list(space, collection, query, space.backend.limits.replyBytes);
  const { hidden } = await space.view(collection);
  const body = { items: items.map(toPlainJson), total, estimated, page: query.page, pageSize: query.limit };
  return json(hidden.length > 0 ? { ...body, hidden } : body, { headers: await describeView(space, collection) });
}

export async function getTotals(space: Space, collection: Collection, request: Request): Promise<Response> {
  const { searchParams } = new URL(request.url);
  const query = readListQuery(searchParams, space.backend.limits.pageRecords);
  const groups = await totals(
    space,
    collection,
    query,
    readFields(searchParams, 'groupBy'),
    readFields(searchParams, 'sum'),
  );
  return json({ items: groups.map(toPlainJson) });
}

export async function getRecord(space: Space, collection: Collection, key: string): Promise<Response> {
  const found = await space.find(collection, key);
  if (!found) throw notFound(collection, key);
  return respond(space, collection, found);
}

export async function getHistory(
  space: Space,
  collection: Collection,
  key: string,
  request: Request,
): Promise<Response> {
  const { page, limit, offset } = readPage(new URL(request.url).searchParams, space.backend.limits.pageRecords);
  const entries = await readHistory(space, collection, key, offset, limit + 1);
  if (!entries) throw notFound(collection, key);
  return json({ items: entries.slice(0, limit).map(toPlainJson), page, pageSize: limit, more: entries.length > limit });
}

export async function createRecord(space: Space, collection: Collection, request: Request): Promise<Response> {
  const body = await readJson(space, request);
  const receipt = openReceipt(space, request, [collection.name, body]);
  const [stored] = (await applyWrites(
    space,
    [{ op: 'create', collection, record: toRecord(space, body) }],
    receipt,
  )) as [RestResult];
  const location = `${new URL(request.url).pathname.replace(/\/$/, '')}/${encodeURIComponent(stored.key)}`;
  return respond(space, collection, stored, 201, { location });
}

/** PATCH sets the fields that it is given, PUT replaces the record, DELETE removes it. */
export async function changeRecord(
  space: Space,
  collection: Collection,
  key: string,
  request: Request,
): Promise<Response> {
  const target = { collection, key, ifMatch: request.headers.get('if-match') ?? undefined };
  const write: RestWrite =
    request.method === 'DELETE'
      ? { ...target, op: 'delete' }
      : {
          ...target,
          op: request.method === 'PATCH' ? 'update' : 'replace',
          record: toRecord(space, await readJson(space, request)),
        };
  const [stored] = (await applyWrites(space, [write], undefined)) as [RestResult];
  return respond(space, collection, stored);
}

export function toRecord(space: Space, body: Json | undefined): Row {
  assertRecordFits(body, space.backend.limits);
  const record = isPlainObject(body) && decodeSent(space, body);
  if (!isPlainObject(record)) throw new RefusedError('sync/bad-request', 'The body is not a record.');
  return record;
}

async function describeView(space: Space, collection: Collection): Promise<Record<string, string>> {
  const { hidden } = await space.view(collection);
  return hidden.length > 0 ? { [HIDDEN_HEADER]: encodeURIComponent(JSON.stringify(hidden)) } : {};
}

async function respond(
  space: Space,
  collection: Collection,
  { record, version }: Stored,
  status = 200,
  headers = {},
): Promise<Response> {
  if (!record) return new Response(null, { status: status === 200 ? 204 : status, headers });
  return json(toPlainJson(record), {
    status,
    headers: { ...headers, ...(await describeView(space, collection)), etag: `"${version}"` },
  });
}
