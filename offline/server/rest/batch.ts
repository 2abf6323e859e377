import { isPlainObject, type Json } from '../../../runtime/internal';
import { toKey } from '../../protocol/ids';
import { RefusedError } from '../errors';
import { json, readJson } from '../http';
import type { Space } from '../space';
import { openReceipt } from './idempotency';
import { toPlainJson } from './plain-json';
import { toRecord } from './records';
import { applyWrites, type RestWrite } from './writes';

export const MAX_WRITES = 1000;

/** Applies writes to any collections, all or none. An error says in `index` which write it is about. */
export async function writeBatch(space: Space, request: Request): Promise<Response> {
  const { writes } = await readJson(space, request);
  if (!Array.isArray(writes)) throw new RefusedError('sync/bad-request', 'A batch needs a list in "writes".');
  if (writes.length > MAX_WRITES)
    throw new RefusedError('sync/too-large', `A batch may have ${MAX_WRITES} writes at most.`);
  const orders = writes.map((given, index) => {
    try {
      return readWrite(space, given);
    } catch (error) {
      throw Object.assign(error as Error, { index });
    }
  });
  const results = await applyWrites(space, orders, openReceipt(space, request, writes), true);
  return json({
    results: results.map(({ key, record, version }) =>
      record ? { key, record: toPlainJson(record), etag: `"${version}"` } : { key, record: null },
    ),
  });
}

function readWrite(space: Space, given: Json): RestWrite {
  const {
    op,
    collection: name,
    key: id,
    record,
    ifMatch,
  } = isPlainObject(given) ? given : ({} as Record<string, undefined>);
  const key = toKey(id);
  if (typeof name === 'string' && (ifMatch === undefined || typeof ifMatch === 'string')) {
    const collection = space.collection(name);
    if (op === 'create') return { op, collection, record: toRecord(space, record) };
    if (key && op === 'delete') return { op, collection, key, ifMatch };
    if (key && (op === 'update' || op === 'replace'))
      return { op, collection, key, ifMatch, record: toRecord(space, record) };
  }
  throw new RefusedError(
    'sync/bad-request',
    'A write needs "collection", an "op" of create, update, replace or delete, and a "key" unless it creates.',
  );
}
