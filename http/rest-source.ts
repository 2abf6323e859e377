import type { StandardSchemaV1 } from '@standard-schema/spec';
import { sourceSchemas, unparsedRecords } from '../model/internal';
import { HaversackError } from '../runtime/index';
import { isPlainObject, toFieldErrors } from '../runtime/internal';
import type { HttpClient, RequestOptions } from './client-types';
import { createKeyKeeper } from './create-keys';
import { SchemaError } from './errors';
import type { Params } from './url';

type Key = string | number;
type Value = Exclude<Params, URLSearchParams>[string];
type Bounds = { readonly [Test in 'gt' | 'gte' | 'lt' | 'lte' | 'ne' | 'contains']?: Value };

export interface ListQuery {
  search?: string;
  /** Fields, each with `-` in front to sort downwards. */
  sort?: readonly string[];
  /** Values that fields must have. A list means any of them, and an object gives bounds, as `{ gte: 5 }` does. */
  filters?: Readonly<Record<string, Value | Bounds>>;
  /** From 1. */
  page?: number;
  pageSize?: number;
}

export interface RestSourceOptions<T> {
  /** Checks each record that comes back. */
  schema?: StandardSchemaV1<unknown, T>;
  /** `'id'` by default. */
  keyField?: string;
  /** Spells a list's query. By default, as the sync server's REST face reads it. */
  query?(query: ListQuery): Params;
  /** Finds a list's records and their total. By default, in the body or its `items`, and in its `total` or `X-Total-Count`. */
  read?(body: unknown, headers: Headers): { items: unknown; total?: unknown; estimated?: unknown };
  /** Whether a create carries an `Idempotency-Key`. By default it does, unless another origin's CORS rules may refuse it. */
  idempotencyKeys?: boolean;
}

export interface RestCall {
  signal?: AbortSignal;
  /** The ETag that the record must still have; `false` for none. By default, the last that this source saw for it. */
  ifMatch?: string | false;
}

export interface RestSource<T> {
  list(query?: ListQuery, call?: RestCall): Promise<{ items: T[]; total: number; estimated?: true }>;
  get(key: Key, call?: RestCall): Promise<T>;
  /** After a failure that leaves the outcome open, creating the same record again sends the same `Idempotency-Key`. */
  create(record: Partial<T>, call?: RestCall): Promise<T>;
  /** Sends a PATCH. A field that is `undefined` is sent as `null`. A stale record gives an `HttpError` with status 412. */
  update(key: Key, patch: Partial<T>, call?: RestCall): Promise<T>;
  remove(key: Key, call?: RestCall): Promise<void>;
  etagOf(key: Key): string | undefined;
  /** The fields that the sync server last said it keeps from this user. `undefined` until a sync server has answered. */
  hidden?(): readonly string[] | undefined;
}

export function spellQuery({ search, sort, filters = {}, page, pageSize }: ListQuery): Params {
  const named = Object.entries(filters).flatMap(([field, value]) =>
    isPlainObject(value)
      ? Object.entries(value).map(([test, bound]) => [`filter[${field}][${test}]`, bound])
      : [[`filter[${field}]`, value]],
  );
  return { q: search || undefined, sort: sort?.join() || undefined, page, pageSize, ...Object.fromEntries(named) };
}

function readList(body: unknown, headers: Headers): { items: unknown; total?: unknown; estimated?: unknown } {
  return { total: headers.get('x-total-count'), items: body, ...(isPlainObject(body) && body) };
}

function notingInput<T>(schema: StandardSchemaV1<unknown, T>): StandardSchemaV1<unknown, T> {
  async function validate(sent: unknown): Promise<StandardSchemaV1.Result<T>> {
    const result = await schema['~standard'].validate(sent);
    if (!result.issues && isPlainObject(result.value)) unparsedRecords.set(result.value, sent);
    return result;
  }
  return { '~standard': { version: 1, vendor: 'haversack', validate } };
}

/** What each source was made from, so that `withAttachments` can make its like. */
export const restSourceSettings: WeakMap<
  object,
  { client: HttpClient; path: string; options: RestSourceOptions<unknown> }
> = /* @__PURE__ */ new WeakMap();

/**
 * The five calls of a REST collection.
 * @example const airports = createRestSource(http, 'airports', { schema: Airport, keyField: 'iata' });
 */
export function createRestSource<T = Record<string, unknown>>(
  client: HttpClient,
  path: string,
  options: RestSourceOptions<T> = {},
): RestSource<T> {
  const { keyField = 'id', query: spell = spellQuery, read = readList } = options;
  const schema = options.schema && notingInput(options.schema);
  const etags = new Map<string, string | undefined>();
  const withKey = createKeyKeeper();
  let hidden: readonly string[] | undefined;

  /** A reply that holds no record need not name what is hidden. */
  function noteHidden({ status, headers }: Response, listed?: unknown): void {
    if (!headers.has('haversack-format')) return;
    const named = headers.get('haversack-hidden');
    const known = status === 200 ? [] : (hidden ?? []);
    hidden = Array.isArray(listed) ? listed : named ? JSON.parse(decodeURIComponent(named)) : known;
  }

  function address(key: Key): string {
    // No escape keeps a URL from reading these as the collection or its parent.
    if (/^\.{0,2}$/.test(String(key ?? '')))
      throw new HaversackError('http/invalid-url', `"${key}" cannot be a record's key.`);
    return `${path.replace(/\/+$/, '')}/${encodeURIComponent(key)}`;
  }

  async function send<R>(
    call: (options: RequestOptions<R>) => Promise<R>,
    { signal, ifMatch }: RestCall = {},
    key?: Key,
  ): Promise<R> {
    const expected = key !== undefined && (ifMatch ?? etags.get(String(key)));
    let etag: string | null | undefined;
    const onResponse = (response: Response): void => {
      etag = response.headers.get('etag');
      noteHidden(response);
    };
    const record = await call({ signal, onResponse, headers: expected ? { 'if-match': expected } : {} });
    // A weak tag never matches in If-Match.
    etags.set(
      String((record as Record<string, unknown> | undefined)?.[keyField] ?? key),
      etag?.startsWith('"') ? etag : undefined,
    );
    return record;
  }

  const source: RestSource<T> = {
    async list(query = {}, { signal } = {}) {
      let exchange!: [Response, Request];
      const onResponse = (...pair: typeof exchange): void => {
        exchange = pair;
        if (!pair[0].ok) noteHidden(pair[0]);
      };
      const body = await client.get(path, { params: spell(query), signal, onResponse });
      noteHidden(exchange[0], isPlainObject(body) && body.hidden);
      const { items, total, estimated } = read(body, exchange[0].headers);
      if (!Array.isArray(items)) throw new SchemaError(exchange[1], { '': ['It is not a list.'] }, body);
      const results = await Promise.all(
        items.map((value) => schema?.['~standard'].validate(value) ?? { value, issues: undefined }),
      );
      const issues = results.flatMap(
        (result, index) => result.issues?.map((issue) => ({ ...issue, path: [index, ...(issue.path ?? [])] })) ?? [],
      );
      if (issues.length > 0) throw new SchemaError(exchange[1], toFieldErrors(issues), body);
      return {
        items: results.map((result) => (result as { value: T }).value),
        total: Number(total ?? items.length),
        ...(estimated === true && { estimated }),
      };
    },
    get: (key, call) => send<T>((more) => client.get(address(key), { ...more, schema }), call),
    create: (record, call) =>
      withKey(record, (key) => {
        const { idempotencyKeys = hidden && true } = options;
        const keyed = idempotencyKeys === false ? {} : { 'idempotency-key': key };
        const own = { [idempotencyKeys ? 'headers' : 'sameOriginHeaders']: keyed };
        return send<T>((more) => client.post(path, record, { ...more, ...own, schema }), call);
      }),
    update(key, patch, call) {
      const body = Object.fromEntries(Object.entries(patch).map(([field, value]) => [field, value ?? null]));
      return send<T>((more) => client.patch(address(key), body, { ...more, schema }), call, key);
    },
    remove: async (key, call) => void (await send((more) => client.delete(address(key), more), call, key)),
    etagOf: (key) => etags.get(String(key)),
    hidden: () => hidden,
  };
  restSourceSettings.set(source, { client, path, options });
  sourceSchemas.set(source, options.schema);
  return source;
}
