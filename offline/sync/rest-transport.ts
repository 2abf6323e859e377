import { isIdentical } from '../../model/internal';
import type { FieldErrors } from '../../runtime/index';
import { getOwn, isPlainObject } from '../../runtime/internal';
import { describeAdjustments } from '../protocol/adjustments';
import { encodeWithFiles } from '../protocol/attachments';
import { toKey } from '../protocol/ids';
import type { Edit, EditResult, Refusal, Row } from '../protocol/messages';
import { rekeyEdit } from './assigned-keys';
import { badReply, type Call, isOk, type Reply, readProblem, request, toSyncError } from './request';
import { Attempt } from './rest-attempt';
import { type ListOptions, readList, readPage } from './rest-list';
import { withStripped } from './stripped-fields';
import type { Transport } from './transport';

export interface RestTransportOptions extends ListOptions {
  /** The path of a collection under `url`. Its name by default. */
  path?: (collection: string) => string;
  /** The field that holds a record's key. `'id'` by default. */
  keyField?: string;
  /** Set to `false` to leave the device's key out of a POST, for an API that refuses one. */
  sendKey?: boolean;
  /** Parameters for a list's first request, such as a page size or a filter. */
  listQuery?: (collection: string) => Record<string, string>;
  /** Turns a record from the API into the store's form, as for dates, which JSON carries as text. */
  revive?: (record: Row, collection: string) => Row;
  /** Fields that hold other records' keys, as `{ collection: { field: otherCollection } }`. */
  references?: Transport['references'];
}

/** Statuses that say "not now" rather than "never". */
const PASSING = /^(401|407|408|425|429|[^4]..)$/;
/** How often a write is tried again when the record changes between its read and its write. */
const STALE_RETRIES = 3;

const MAY_HAVE_COUNTED: Refusal = {
  code: 'sync/conflict',
  message:
    'This change is in a rescue file too, and its number has moved on, so another device may have sent it. Check the number, and try again if it lacks the change.',
};

/**
 * Syncs with a plain REST API: `GET` and `POST` on `url/collection`, and `GET`, `PATCH`, `PUT` and `DELETE` on
 * `url/collection/key`. It has weaker guarantees than the sync server; the manual lists them.
 * @example createOfflineStore('sites', { sync: { transport: restTransport({ url: '/api' }) } });
 */
export function restTransport(options: RestTransportOptions): Transport {
  const { keyField = 'id', path = encodeURIComponent, revive = (record) => record, references } = options;
  const base = options.url.replace(/\/+$/, '');

  /** The mutations that have had their answer, and so need their notes no longer than until the next. */
  const answered = new Set<string>();

  async function readRecord(reply: Reply, collection: string): Promise<Row> {
    if (!isOk(reply)) throw await toSyncError(reply);
    const body = await reply.json();
    return toRecord(isPlainObject(body) && body[keyField] === undefined ? body.data : body, collection);
  }

  function listPath(collection: string): string {
    const query = String(new URLSearchParams(options.listQuery?.(collection)));
    return query ? `${path(collection)}?${query}` : path(collection);
  }

  function toRecord(json: unknown, collection: string): Row {
    if (!isPlainObject(json) || toKey(json[keyField]) === undefined) throw badReply();
    return revive(json, collection);
  }

  /** Returns the reply itself where the API refuses the edit. */
  async function apply(
    edit: Edit,
    index: number,
    writes: Attempt,
    signal: AbortSignal,
  ): Promise<EditResult | Reply | Refusal> {
    const { collection } = edit;
    const id = `${writes.mutation.id}-${index}`;
    const address = `${path(collection)}/${encodeURIComponent(edit.key)}`;
    for (let attempt = 0; ; attempt++) {
      // Also before a create: an API that keeps the device's key then shows a resend to be one.
      const found = edit.op === 'create' && options.sendKey === false ? undefined : await send(address, {});
      const isMissing = !found || isGone(found) || (edit.op === 'create' && isRefusal(found));
      if (!isMissing && isRefusal(found)) return found;
      const current = isMissing ? undefined : await readRecord(found, collection);
      if (writes.mayHaveCounted(index, edit, current)) return MAY_HAVE_COUNTED;
      const merged = writes.merge(index, edit, current);
      const { record, conflicts } = merged;
      if (record === current)
        return { record: current ?? null, conflicts, ...describeAdjustments(edit, merged, current) };
      await writes.note(index, edit, current, merged);

      const etag = current && found?.headers.get('etag');
      // A weak tag never matches in If-Match.
      const headers = {
        'idempotency-key': attempt ? `${id}.${attempt}` : id,
        ...(etag?.startsWith('"') && { 'if-match': etag }),
      };
      const reply = await send(current ? address : path(collection), { ...toWrite(current, record), headers });
      if (reply.status === 412 || (current && record && isGone(reply))) {
        await writes.forget(index);
        if (attempt < STALE_RETRIES) continue;
        if (reply.status === 412) throw await toSyncError(reply);
      }
      if (!record && isGone(reply)) return { record: null };
      if (isRefusal(reply)) return reply;
      if (!isOk(reply)) throw await toSyncError(reply);
      if (!record) {
        if (!reply.isEmpty && (await reply.json()) === undefined) throw badReply();
        return { record: null };
      }
      const answer = reply.isEmpty ? await readBack(reply) : reply;
      // Written, but not to be found: it has left the user's view, or the next pull will bring it under its new key.
      if (isRefusal(answer)) return { record: null, conflicts };
      const stored = await readRecord(answer, collection);
      const assignedKey = toKey(stored[keyField]) === edit.key ? undefined : (stored[keyField] as string | number);
      const { adjusted, unknown } = describeAdjustments(edit, merged, stored, withStripped(record, stored));
      return { record: stored, conflicts, adjusted, dropped: unknown, assignedKey };
    }

    async function send(to: string, call: Partial<Call>): Promise<Reply> {
      const reply = await request(options, to, { ...call, signal });
      // A 403 or a 404 that is not JSON may be a portal's or a proxy's. It counts only if the API itself is in reach.
      if (isRefusal(reply) && (await reply.json()) === undefined) await readPage(options, listPath(collection), signal);
      return reply;
    }

    function readBack({ headers }: Reply): Promise<Reply> {
      const key = /([^/?#]+)\/?(?:[?#].*)?$/.exec(headers.get('location') ?? '')?.[1];
      return send(key ? `${path(collection)}/${key}` : address, {});
    }
  }

  function toWrite(current: Row | undefined, record: Row | undefined): Partial<Call> {
    if (!record) return { method: 'DELETE' };
    if (!current)
      return {
        method: 'POST',
        body: JSON.stringify(options.sendKey === false ? { ...record, [keyField]: undefined } : record),
      };
    const fields = Object.keys({ ...current, ...record })
      .filter((field) => !isIdentical(getOwn(current, field), getOwn(record, field)))
      .map((field) => [field, getOwn(record, field)]);
    // PATCH has no agreed way to remove a field.
    if (fields.some(([, value]) => value === undefined)) return { method: 'PUT', body: JSON.stringify(record) };
    return { method: 'PATCH', body: JSON.stringify(Object.fromEntries(fields)) };
  }

  return {
    name: `rest ${base}`,
    references,
    increments: true,
    probe: (collection, { signal }) => readPage(options, listPath(collection), signal),
    async push([mutation], context) {
      if (!mutation) return [];
      const { id, edits } = mutation;
      const message = whyUnsupported(edits);
      if (message) return [{ id, refusal: { code: 'offline/unsupported', message } }];
      const writes = await Attempt.begin(mutation, context, answered);
      const results: EditResult[] = [];
      // The later edits of a transaction follow a key that was assigned within it.
      let latest = edits;
      for (const [index, { key }] of edits.entries()) {
        const edit = latest[index] as Edit;
        const result = await apply(edit, index, writes, context.signal);
        if (!('record' in result)) {
          answered.add(id);
          return [{ id, refusal: 'status' in result ? await toRefusal(result) : result }];
        }
        const { assignedKey } = result;
        if (assignedKey !== undefined)
          latest = latest.map((each) => rekeyEdit(each, edit, assignedKey, keyField, references));
        const moved = results.findLast((each) => toKey(each.assignedKey) === edit.key)?.assignedKey;
        results.push(edit.key === key ? result : { ...result, assignedKey: assignedKey ?? moved });
      }
      answered.add(id);
      return [{ id, results }];
    },
    async pull({ collection }, { signal }) {
      const toEntry = (item: Row): [string, Row] => [toKey(item[keyField]) as string, toRecord(item, collection)];
      const records = await readList(options, listPath(collection), toEntry, signal);
      // There is no way to ask what changed, so each pull is the whole collection.
      return { records, cursor: '', reset: true, more: false };
    },
  };
}

function whyUnsupported(edits: Edit[]): string | undefined {
  // In a URL these would name the collection or its parent, however they were escaped.
  if (edits.some(({ key }) => key === '.' || key === '..')) return 'A REST API cannot have "." or ".." as a key.';
  if (/"\$(file|map|set|bigint|number)":/.test(JSON.stringify(encodeWithFiles(edits))))
    return 'A REST API takes only what JSON can hold, and dates.';
}

function isGone({ status }: Reply): boolean {
  return status === 404 || status === 410;
}

function isRefusal({ status }: Reply): boolean {
  return !PASSING.test(String(status));
}

async function toRefusal(reply: Reply): Promise<Refusal> {
  const { code = 'offline/http', message, errors } = await readProblem(reply);
  const byField = Object.entries(isPlainObject(errors) ? errors : {}).map(([field, texts]) => [
    field,
    [texts].flat().map(String),
  ]);
  return { code, message, errors: Object.fromEntries(byField) as FieldErrors };
}
