import { encodeWithFiles } from '../protocol/attachments';
import { createId } from '../protocol/ids';
import type { Row } from '../protocol/messages';
import { toSearchText } from '../protocol/search';
import { isAttachmentOf, storeAttachments } from './attachments/blobs';
import type { Collection } from './collections';
import type { Query } from './database';
import { CHANNEL } from './events';
import { toJsonb, toStoredText } from './jsonb';
import type { StoredRules } from './rules/in-force';
import type { Space, Stored } from './space';
import { RECORD_TEXT } from './tables';
import type { Valid } from './vet';
import { Counters } from './writing/counters';
import { Trail } from './writing/trail';

/** An attachment counts for this fraction of its bytes in a page, since a device downloads them with the page. */
const FILE_WEIGHT = 1 / 16;
const ROWS_PER_STATEMENT = 2000;

export interface Address {
  collection: string;
  key: string;
}

export function addressOf({ collection, key }: Address): string {
  return `${collection}\0${key}`;
}

/**
 * Runs a write to a space. The space's counter stays locked until the commit, so versions are committed in order and
 * a pull cannot pass over a row that has yet to appear.
 */
export async function writeTo<T>(space: Space, write: (ledger: Ledger) => Promise<T>): Promise<T> {
  const { database } = space.backend;
  const trail = new Trail(space);
  const result = await database.transaction(async (query) => {
    const [row] = await query<{ version: string; fences?: string | null; rules?: string | null }>(
      `INSERT INTO haversack_spaces AS s (space) VALUES ($1)
       ON CONFLICT (space) DO UPDATE SET version = s.version
       RETURNING version, (SELECT json_object_agg(collection, fence)::text FROM haversack_shapes WHERE fence > 0) AS fences,
         (SELECT json_object_agg(collection, rules)::text FROM haversack_shapes WHERE rules <> '{}') AS rules`,
      [space.name],
    );
    const start = Number(row?.version);
    const ledger = new Ledger(
      space,
      query,
      start,
      trail,
      JSON.parse(row?.fences ?? '{}'),
      JSON.parse(row?.rules ?? '{}'),
    );
    // A permission check that looks up another record must find what the same push has just written.
    const flushFirst: Query = (sql, params) => ledger.flush().then(() => query(sql, params));
    const result = await database.whileJoined(flushFirst, async () => {
      const written = await write(ledger);
      await ledger.storeFiles();
      return written;
    });
    await ledger.flush();
    await ledger.counters.store();
    await trail.store(query);
    if (ledger.version > start) {
      await query(
        `WITH counted AS (UPDATE haversack_spaces SET version = $2 WHERE space = $1),
              marked AS (INSERT INTO haversack_commits VALUES ($1, $2, $3))
         SELECT pg_notify('${CHANNEL}', $1)`,
        [space.name, ledger.version, ledger.token],
      );
    }
    return result;
  }, space.name);
  if (trail.owesCalls) space.backend.wake();
  return result;
}

type Write = Address & { version: number; valid: Valid | undefined; birth?: Row };

export interface Loaded extends Stored {
  bytes: number;
  /** Of a deleted record: the generated values that it gets back if it is restored. */
  birth?: Row;
}

const ABSENT: Loaded = { record: undefined, version: 0, bytes: 0 };

/** The records that one write reads and changes, held in memory so that they move in bulk. */
export class Ledger {
  readonly #records = new Map<string, Loaded>();
  readonly #unwritten = new Map<string, Write>();
  readonly #drafts = new Map<string, Write>();
  readonly #files = new Map<string, Blob>();
  /** Marks the commit, if anything is written. */
  readonly token = createId();
  readonly counters: Counters;
  version: number;
  #hasSavepoint = false;
  #flushing = Promise.resolve();

  constructor(
    readonly space: Space,
    readonly query: Query,
    readonly start: number,
    readonly trail: Trail,
    /** The versions that collections have been migrated to. */
    readonly fences: Record<string, number>,
    readonly rules: StoredRules,
  ) {
    this.counters = new Counters(space.name, query);
    this.version = start;
  }

  /** The mark of the commit that leaves the records as they are now. */
  async mark(): Promise<string> {
    if (this.version > this.start) return `${this.version}.${this.token}`;
    const sql = 'SELECT token FROM haversack_commits WHERE space = $1 AND version = $2';
    const [row] = await this.query<{ token: string }>(sql, [this.space.name, this.version]);
    return `${this.version}.${row?.token ?? ''}`;
  }

  /** Fetches records, so that `get` knows them. */
  async load(addresses: readonly Address[]): Promise<void> {
    const unknown = addresses.filter((address) => !this.#records.has(addressOf(address)));
    const distinct = [...new Map(unknown.map((address) => [addressOf(address), address])).values()];
    if (distinct.length === 0) return;
    const rows = await this.query<Address & { data: string | null; version: string; birth?: string | null }>(
      `SELECT r.collection, r.key, r.version, r.birth, ${RECORD_TEXT} AS data FROM unnest($2::text[], $3::text[]) AS a (collection, key),
       LATERAL (SELECT * FROM haversack_records WHERE space = $1 AND collection = a.collection AND key = a.key LIMIT 1) r`,
      [this.space.name, distinct.map(({ collection }) => collection), distinct.map(({ key }) => key)],
    );
    for (const row of rows) {
      const [record, birth] = [this.space.parse(row.data), row.data ? undefined : this.space.parse(row.birth ?? null)];
      this.#records.set(addressOf(row), { record, version: Number(row.version), bytes: row.data?.length ?? 0, birth });
    }
    for (const address of distinct.map(addressOf)) if (!this.#records.has(address)) this.#records.set(address, ABSENT);
  }

  get(address: Address): Loaded {
    return this.#records.get(addressOf(address)) ?? ABSENT;
  }

  /** Stores a record, or deletes it. */
  set({ collection, key }: Address, valid: Valid | undefined, birth?: Row): void {
    const address = { collection, key };
    const version = ++this.version;
    this.#records.set(addressOf(address), { record: valid?.record, version, bytes: valid?.bytes ?? 0, birth });
    this.#unwritten.set(addressOf(address), { collection, key, version, valid, birth });
    for (const [id, file] of valid?.files ?? []) {
      // What a user attaches has been uploaded. Server code may bring a stored file from another space.
      if (!this.space.session || !isAttachmentOf(this.space, file)) this.#files.set(id, file);
    }
  }

  /** Shows a write to the hooks that judge the rest of its mutation, until `dropDrafts`. */
  draft({ collection, key }: Address, valid: Valid | undefined): void {
    this.#drafts.set(addressOf({ collection, key }), { collection, key, version: this.version, valid });
  }

  async dropDrafts(): Promise<void> {
    this.#drafts.clear();
    await this.#flushing;
    if (!this.#hasSavepoint) return;
    this.#hasSavepoint = false;
    await this.query('ROLLBACK TO SAVEPOINT drafts');
    await this.query('RELEASE SAVEPOINT drafts');
  }

  /** A query that sees what has been set. It may or may not see the drafts. */
  async search<T>(sql: string, params: unknown[]): Promise<T[]> {
    await this.flush(false);
    return this.query<T>(sql, params);
  }

  /** Brings the table up to date. Calls take turns, since a hook may read several records at once. */
  flush(withDrafts = true): Promise<void> {
    this.#flushing = this.#flushing.then(async () => {
      await this.#write(this.#unwritten);
      if (!withDrafts || this.#drafts.size === 0) return;
      if (!this.#hasSavepoint) await this.query('SAVEPOINT drafts');
      this.#hasSavepoint = true;
      await this.#write(this.#drafts);
    });
    return this.#flushing;
  }

  /** Stores the bytes of the attachments that the space lacks. */
  storeFiles(): Promise<void> {
    return storeAttachments(this.space, this.#files);
  }

  async #write(waiting: Map<string, Write>): Promise<void> {
    const writes = [...waiting.values()];
    waiting.clear();
    const toShaped = (write: Write): object => toRow(write, this.space.collection(write.collection));
    for (let start = 0; start < writes.length; start += ROWS_PER_STATEMENT) {
      await this.query(
        `INSERT INTO haversack_records (space, collection, key, version, data, search, files, weight, text, text_version, shape, birth)
         SELECT $1, collection, key, version, data::jsonb, search, files, weight,
           data, version, shape, birth FROM json_to_recordset($2::text::json)
           AS r (collection text, key text, version bigint, data text, search text, files jsonb, weight integer,
             shape integer, birth text)
         ON CONFLICT (space, collection, key) DO UPDATE SET version = excluded.version, data = excluded.data,
           search = excluded.search, files = excluded.files, weight = excluded.weight,
           text = excluded.text, text_version = excluded.text_version, shape = excluded.shape, birth = excluded.birth,
           written_at = now()`,
        [this.space.name, JSON.stringify(writes.slice(start, start + ROWS_PER_STATEMENT).map(toShaped))],
      );
    }
  }
}

function toRow({ collection, key, version, valid, birth }: Write, model: Collection): object {
  const data = valid ? toJsonb(valid.json) : null;
  let weight = data?.length ?? 0;
  for (const file of valid?.files.values() ?? []) weight += Math.ceil(file.size * FILE_WEIGHT);
  const files = [...(valid?.files.keys() ?? [])];
  return {
    collection,
    key,
    version,
    data,
    search: toStoredText(toSearchText(valid?.json)),
    files,
    weight: Math.min(weight, 2 ** 30),
    shape: model.hasVersion ? model.version : null,
    birth: birth && toJsonb(encodeWithFiles(birth)),
  };
}
