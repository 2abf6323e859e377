import type { FieldErrors } from '../../runtime/index';
import { getOwn, isPlainObject } from '../../runtime/internal';
import { encodeWithFiles } from '../protocol/attachments';
import { diff } from '../protocol/changes';
import { toKey } from '../protocol/ids';
import { merge } from '../protocol/merge';
import type { Edit, EditResult, Refusal, Row } from '../protocol/messages';
import { isListOf } from '../protocol/shapes';
import { badReply, type Call, type HttpOptions, isOk, type Reply, readProblem, request, toSyncError } from './request';
import type { Transport } from './transport';

export interface RestTransportOptions extends HttpOptions {
  /** The path of a collection under `url`. Its name by default. */
  path?: (collection: string) => string;
  /** The field that holds a record's key. `'id'` by default. */
  keyField?: string;
  /** Set to `false` to leave the device's key out of a POST, for an API that refuses one. */
  sendKey?: boolean;
  /** Finds the records in a list's body. By default the body itself, or its `items` or `data`. */
  items?: (body: unknown) => unknown;
  /** Gives the path of a list's next page under `url`. By default, the `next` of a Link header. */
  nextPage?: (body: unknown, headers: Headers) => string | undefined | null;
  /** Turns a record from the API into the store's form, as for dates, which JSON carries as text. */
  revive?: (record: Row, collection: string) => Row;
  references?: Transport['references'];
}

/** Statuses that say "not now" rather than "never". */
const PASSING = /^(401|407|408|425|429|[^4]..)$/;
/** How often a write is tried again when the record changes between its read and its write. */
const STALE_RETRIES = 3;

/**
 * Syncs with a plain REST API: `GET` and `POST` on `url/collection`, and `GET`, `PATCH`, `PUT` and `DELETE` on
 * `url/collection/key`. It has weaker guarantees than the sync server; the manual lists them.
 * @example createOfflineStore('sites', { sync: { transport: restTransport({ url: '/api' }) } });
 */
export function restTransport(options: RestTransportOptions): Transport {
  const { keyField = 'id', path = encodeURIComponent, revive = (record) => record, references } = options;
  const base = options.url.replace(/\/+$/, '');

  async function readRecord(reply: Reply, collection: string): Promise<Row> {
    if (!isOk(reply)) throw await toSyncError(reply);
    return toRecord(await reply.json(), collection);
  }

  function toRecord(json: unknown, collection: string): Row {
    if (!isPlainObject(json) || toKey(json[keyField]) === undefined) throw badReply();
    return revive(json, collection);
  }

  /** Returns the reply itself where the API refuses the edit. */
  async function apply(edit: Edit, id: string, signal: AbortSignal): Promise<EditResult | Reply> {
    const { collection } = edit;
    const send = (to: string, call: Partial<Call>): Promise<Reply> => request(options, to, { ...call, signal });
    const address = `${path(collection)}/${encodeURIComponent(edit.key)}`;
    for (let attempt = 0; ; attempt++) {
      // Also before a create: an API that keeps the device's key then shows a resend to be one.
      const found = edit.op === 'create' && options.sendKey === false ? undefined : await send(address, {});
      const isMissing = !found || [404, 410].includes(found.status) || (edit.op === 'create' && isRefusal(found));
      if (!isMissing && isRefusal(found)) return found;
      const current = isMissing ? undefined : await readRecord(found, collection);
      const { record, conflicts } = merge(current, edit);
      if (record === current) return { record: current ?? null, conflicts };

      const etag = current && found?.headers.get('etag');
      // A weak tag never matches in If-Match.
      const headers = {
        'idempotency-key': attempt ? `${id}.${attempt}` : id,
        ...(etag?.startsWith('"') && { 'if-match': etag }),
      };
      const reply = await send(current ? address : path(collection), { ...toWrite(current, record), headers });
      if (reply.status === 412 && attempt < STALE_RETRIES) continue;
      if (isRefusal(reply) && (record || reply.status !== 404)) return reply;
      if (!record) {
        if (!isOk(reply) && reply.status !== 404) throw await toSyncError(reply);
        if (isOk(reply) && reply.bytes.size > 0 && (await reply.json()) === undefined) throw badReply();
        return { record: null };
      }
      const stored =
        isOk(reply) && reply.bytes.size === 0 ? await readBack(reply) : await readRecord(reply, collection);
      const assignedKey = toKey(stored[keyField]) === edit.key ? undefined : (stored[keyField] as string | number);
      return { record: stored, conflicts, adjusted: diff(record, stored), assignedKey };
    }

    async function readBack({ headers }: Reply): Promise<Row> {
      const key = headers.get('location')?.split('/').pop();
      return readRecord(await send(key ? `${path(collection)}/${key}` : address, {}), collection);
    }
  }

  function toWrite(current: Row | undefined, record: Row | undefined): Partial<Call> {
    if (!record) return { method: 'DELETE' };
    if (!current)
      return {
        method: 'POST',
        body: JSON.stringify(options.sendKey === false ? { ...record, [keyField]: undefined } : record),
      };
    const fields = diff(current, record).map(({ path: [field] }) => [field, getOwn(record, field as string)]);
    // PATCH has no agreed way to remove a field.
    if (fields.some(([, value]) => value === undefined)) return { method: 'PUT', body: JSON.stringify(record) };
    return { method: 'PATCH', body: JSON.stringify(Object.fromEntries(fields)) };
  }

  function nextPage(body: unknown, headers: Headers): string | undefined | null {
    if (options.nextPage) return options.nextPage(body, headers);
    const link = /<([^>]*)>\s*;[^,]*rel="?next\b/.exec(headers.get('link') ?? '')?.[1];
    if (!link) return;
    // Only its path and query are taken, so that the request's headers go nowhere but to `url`.
    const root = new URL(`${base}/`, 'http://host');
    const { pathname, search } = new URL(link, root);
    return pathname.slice(root.pathname.length) + search;
  }

  return {
    name: `rest ${base}`,
    references,
    async push([mutation], { signal }) {
      if (!mutation) return [];
      const { id, edits } = mutation;
      if (/"\$(file|map|set|bigint|number)":/.test(JSON.stringify(encodeWithFiles(edits)))) {
        return [
          {
            id,
            refusal: { code: 'offline/unsupported', message: 'A REST API takes only what JSON can hold, and dates.' },
          },
        ];
      }
      const results: EditResult[] = [];
      for (const [index, edit] of edits.entries()) {
        const result = await apply(edit, `${id}-${index}`, signal);
        if ('status' in result) return [{ id, refusal: await toRefusal(result) }];
        results.push(result);
      }
      return [{ id, results }];
    },
    async pull({ collection }, { signal }) {
      const records: [string, Row][] = [];
      const visited = new Set<string>();
      for (let next: string | undefined | null = path(collection); next && !visited.has(next); ) {
        visited.add(next);
        const reply = await request(options, next, { signal });
        if (!isOk(reply)) throw await toSyncError(reply);
        const body = await reply.json();
        const items = options.items ? options.items(body) : isPlainObject(body) ? (body.items ?? body.data) : body;
        if (!isListOf(items, isPlainObject)) throw badReply();
        for (const item of items) records.push([toKey(item[keyField]) as string, toRecord(item, collection)]);
        next = nextPage(body, reply.headers);
      }
      // There is no way to ask what changed, so each pull is the whole collection.
      return { records, cursor: '', reset: true, more: false };
    },
  };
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
